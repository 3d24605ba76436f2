// Underlines the server's diagnostics, and offers their fixes.

import { type Diagnostic, forEachDiagnostic, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import type * as lsp from "vscode-languageserver-protocol";
import type { Client } from "../client.js";
import { element, notify, prose } from "../dom.js";
import { toRange, toSpan } from "./positions.js";
import { applyAction } from "./rewrites.js";

const ERROR = 1;

/** Shows the diagnostics of `doc` and returns them, unless the text has changed since. */
export async function showDiagnostics(
  view: EditorView,
  client: Client,
  doc: Text,
  found: lsp.Diagnostic[],
): Promise<Diagnostic[] | undefined> {
  const params = { range: toRange(doc), context: { only: ["quickfix"] } };
  const fixes = found.length ? await client.ask<lsp.CodeAction[]>(doc, "codeAction", params) : [];
  if (view.state.doc !== doc) {
    return undefined;
  }
  const keyOf = (it?: lsp.Diagnostic) => JSON.stringify([it?.range, it?.message]);
  const keyed = fixes.map((fix) => ({ fix, key: keyOf(fix.diagnostics?.[0]) }));
  const shown = found.map((diagnostic): Diagnostic => {
    const key = keyOf(diagnostic);
    const own = keyed.filter((entry) => entry.key === key);
    const lines = diagnostic.message.split("\n").filter((line) => !line.startsWith("help: "));
    return {
      ...toSpan(doc, diagnostic.range),
      severity: diagnostic.severity === ERROR ? "error" : "warning",
      message: diagnostic.message,
      renderMessage: () =>
        element("div", "explanation", ...lines.map((line) => element("p", "", ...prose(line)))),
      actions: own.map(({ fix }) => ({
        name: fix.title.replaceAll("`", ""),
        apply: () => applyAction(view, doc, fix),
      })),
    };
  });
  view.dispatch(setDiagnostics(view.state, shown));
  return shown;
}

/** Applies the fix that is nearest to the cursor on its line. */
export function fixAtCursor(view: EditorView): boolean {
  const { head } = view.state.selection.main;
  const line = view.state.doc.lineAt(head);
  let nearest: { distance: number; apply: () => void } | undefined;
  forEachDiagnostic(view.state, ({ actions: [action] = [] }, from, to) => {
    const distance = Math.max(from - head, head - to, 0);
    if (
      action &&
      from <= line.to &&
      line.from <= to &&
      distance < (nearest?.distance ?? Infinity)
    ) {
      nearest = { distance, apply: () => action.apply(view, from, to) };
    }
  });
  if (nearest === undefined) {
    notify("There is no fix on this line.");
  }
  nearest?.apply();
  return true;
}
