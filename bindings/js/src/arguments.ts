// Checks the arguments of the public functions, and encodes them for the WebAssembly module.

const encoder = new TextEncoder();
const LONE_SURROGATE = /\p{Surrogate}/u;
let lastBytes: WeakRef<Uint8Array> | undefined;

/** The next text overwrites these bytes. So encode options first, whose getters could call us. */
export function encodeText(text: unknown): Uint8Array {
  if (typeof text !== "string") {
    throw new TypeError(`the text must be a string, not ${kindOf(text)}`);
  }
  const isWellFormed = text.isWellFormed?.() ?? !LONE_SURROGATE.test(text);
  return isWellFormed ? asUtf8(text) : asUtf16(text);
}

export function encodeBinary(binary: unknown): Uint8Array {
  // `instanceof` would refuse an array from another realm, such as a test runner's.
  if (kindOf(binary) !== "Uint8Array") {
    throw new TypeError(`the binary must be a Uint8Array, not ${kindOf(binary)}`);
  }
  return binary as Uint8Array;
}

export function encodeModule(module: unknown): Uint8Array {
  if (typeof module !== "string" && kindOf(module) !== "Uint8Array") {
    throw new TypeError(`the module must be a string or a Uint8Array, not ${kindOf(module)}`);
  }
  return typeof module === "string" ? encodeText(module) : encodeBinary(module);
}

/** The bytes of all files, one after another, and a list that says whose they are. */
export function encodeFiles(files: Record<string, unknown>) {
  const entries = Object.entries(expectObject(files, "files"));
  const encoded = entries.map(([, file]) => encodeModule(file).slice());
  const contents = new Uint8Array(encoded.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  const list = entries.map(([name, file], index) => {
    contents.set(encoded[index], end);
    end += encoded[index].length;
    return { name, length: encoded[index].length, isBinary: typeof file !== "string" };
  });
  return { list, contents };
}

export function expectObject<T>(value: T, what: string): T {
  if (kindOf(value) !== "Object") {
    throw new TypeError(`the ${what} must be an object, not ${kindOf(value)}`);
  }
  return value;
}

export function encodeOptions(options: unknown): string {
  return JSON.stringify(expectObject(options, "options"), (key, value) => {
    if (typeof value === "number" && !Number.isFinite(value)) {
      throw new TypeError(`the option \`${key}\` cannot be ${value}`);
    }
    return key === "features" && Array.isArray(value) ? value.join(",") : value;
  });
}

/** A new array for each text would cost several times as much as encoding it. */
function asUtf8(text: string): Uint8Array {
  let bytes = lastBytes?.deref();
  if (bytes === undefined || bytes.length < text.length) {
    bytes = new Uint8Array(text.length + (text.length >> 3));
    lastBytes = new WeakRef(bytes);
  }
  const { read, written } = encoder.encodeInto(text, bytes);
  return read === text.length ? bytes.subarray(0, written) : encoder.encode(text);
}

/** As UTF-8, half of a pair would silently become U+FFFD. As UTF-16, it gets a located error. */
function asUtf16(text: string): Uint8Array {
  const marked = text.startsWith("\uFEFF") ? text : `\uFEFF${text}`;
  const units = Uint16Array.from({ length: marked.length }, (_, at) => marked.charCodeAt(at));
  return new Uint8Array(units.buffer);
}

function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}
