// A link holds the text in its fragment, which browsers do not send: deflated, then in base64url.

const PREFIX = "#text=";

/** A short link could otherwise unpack to gigabytes. */
const MAX_BYTES = 16 << 20;

/** Chromium opens no longer address. */
const MAX_LINK_LENGTH = 2 << 20;

/** A link to this page with the text, or `undefined` if such a link would be too large to open. */
export async function linkTo(text: string): Promise<string | undefined> {
  const utf8 = new Blob([text]);
  if (utf8.size > MAX_BYTES) {
    return undefined;
  }
  const link = location.href.split("#")[0] + (await fragmentOf(utf8));
  // Firefox has a lower limit, and does not parse a longer address.
  return link.length <= MAX_LINK_LENGTH && URL.canParse(link) ? link : undefined;
}

async function fragmentOf(utf8: Blob): Promise<string> {
  const packed = utf8.stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** `undefined` if the fragment is not ours. Throws if it is damaged or holds too much. */
export async function textOf(fragment: string): Promise<string | undefined> {
  if (!fragment.startsWith(PREFIX)) {
    return undefined;
  }
  const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw"));
  const [reader, chunks] = [unpacked.getReader(), [] as BlobPart[]];
  for (let size = 0; size <= MAX_BYTES; ) {
    const { value: chunk } = await reader.read();
    if (chunk === undefined) {
      return new Blob(chunks).text();
    }
    chunks.push(chunk);
    size += chunk.length;
  }
  throw new RangeError("the text is too long");
}
