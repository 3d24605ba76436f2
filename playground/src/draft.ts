// Keeps the text across a reload. Storage may be switched off or full, and then there is no draft.

const KEY = "wgc-playground";

export function loadDraft(): string | undefined {
  try {
    return sessionStorage.getItem(KEY) ?? undefined;
  } catch {
    return undefined;
  }
}

export function saveDraft(text: string): void {
  try {
    sessionStorage.removeItem(KEY);
    sessionStorage.setItem(KEY, text);
  } catch {}
}
