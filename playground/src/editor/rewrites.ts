// Changes that the server works out: formatting, fixes, folding and unfolding.

import type { Text } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import type { CodeAction, TextEdit } from "vscode-languageserver-protocol";
import { type Client, URI } from "../client.js";
import { notify } from "../dom.js";
import { toChanges, toRange } from "./positions.js";

/** The server's name for each rewrite, and what to say when it offers none. */
const REWRITES = {
  FixAll: "No fix is certain to keep the meaning.",
  Fold: "Nothing to fold: the code is folded already.",
  Unfold: "Nothing to unfold: the code is flat already.",
};

/** Applies edits that were made for `doc`, unless the text has changed since. */
function applyEdits(view: EditorView, doc: Text, edits: TextEdit[]): void {
  if (view.state.doc === doc) {
    view.dispatch({ changes: toChanges(doc, edits), userEvent: "rewrite" });
  }
}

export function applyAction(view: EditorView, doc: Text, action: CodeAction): void {
  applyEdits(view, doc, action.edit?.changes?.[URI] ?? []);
}

export async function format(view: EditorView, client: Client): Promise<void> {
  const { doc } = view.state;
  const options = { tabSize: 2, insertSpaces: true };
  const edits = await client.ask<TextEdit[] | null>(doc, "formatting", { options });
  if (edits === null) {
    notify("Formatting needs balanced parentheses and well-formed tokens.");
  } else if (edits.length === 0) {
    notify("The text is formatted already.");
  } else {
    applyEdits(view, doc, edits);
  }
}

export async function rewrite(view: EditorView, client: Client, name: keyof typeof REWRITES) {
  const { doc } = view.state;
  const params = { range: toRange(doc), context: { only: ["source", "refactor"] } };
  const actions = await client.ask<CodeAction[]>(doc, "codeAction", params);
  const action = actions.find(({ data }) => data?.rewrite === name);
  if (action === undefined) {
    notify((await refusal(client, doc, name)) ?? REWRITES[name]);
    return;
  }
  try {
    applyAction(view, doc, await client.request("codeAction/resolve", action));
  } catch (error) {
    notify((await refusal(client, doc, name)) ?? (error as Error).message);
  }
}

/** The error that keeps the text from being folded or unfolded, if there is one. */
async function refusal(client: Client, doc: Text, name: keyof typeof REWRITES) {
  const error =
    name !== "FixAll" && (await client.query("foldingError", doc.toString(), name === "Fold"));
  return error ? `Cannot ${name.toLowerCase()}: ${error}.` : undefined;
}
