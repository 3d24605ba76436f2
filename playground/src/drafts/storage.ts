// What the playground stores in the browser. Storage may be switched off or full. A failed write
// leaves the older value in place. Later versions must keep reading both formats:
//
// 1. `sessionStorage["wgc-playground"]` is the text of this browser tab, for a reload.
// 2. `localStorage["wgc-playground/draft/ID"]` is a draft, as the JSON `{ "edited", "text" }`.

const TAB_KEY = "wgc-playground";
const DRAFT_PREFIX = "wgc-playground/draft/";

/** An edited text, which stays after its browser tab closes. */
export interface Draft {
  key: string;
  /** The time of the last edit, in milliseconds since 1970. */
  edited: number;
  text: string;
}

/** The result of `access`, or `undefined` if it throws. */
function attempt<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}

function write(area: "sessionStorage" | "localStorage", key: string, value: string): boolean {
  try {
    window[area].setItem(key, value);
    return true;
  } catch {
    return false;
  }
}

export function readTabText(): string | undefined {
  return attempt(() => sessionStorage.getItem(TAB_KEY)) ?? undefined;
}

/** Returns whether the text was stored. */
export function writeTabText(text: string): boolean {
  return write("sessionStorage", TAB_KEY, text);
}

export function newDraftKey(): string {
  return DRAFT_PREFIX + crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
}

export function readDraft(key: string): Draft | undefined {
  const { edited, text } = attempt(() => JSON.parse(localStorage.getItem(key) ?? "")) ?? {};
  return typeof edited === "number" && typeof text === "string" ? { key, edited, text } : undefined;
}

/** Every draft, the last edited first. */
export function readDrafts(): Draft[] {
  return (attempt(() => Object.keys(localStorage)) ?? [])
    .filter((key) => key.startsWith(DRAFT_PREFIX))
    .flatMap((key) => readDraft(key) ?? [])
    .sort((a, b) => b.edited - a.edited);
}

/** Returns whether the draft was stored. */
export function writeDraft({ key, edited, text }: Draft): boolean {
  return write("localStorage", key, JSON.stringify({ edited, text }));
}

export function deleteDraft({ key }: Draft): void {
  attempt(() => localStorage.removeItem(key));
}
