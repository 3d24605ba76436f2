// Puts the editor together.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, foldKeymap } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  activateHover,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { Client } from "../client.js";
import { completion, hover } from "./assists.js";
import { fixAtCursor } from "./diagnostics.js";
import { marks } from "./marks.js";
import { structure } from "./structure.js";

const LANGUAGE = {
  commentTokens: { line: ";;" },
  closeBrackets: { brackets: ["(", '"'] },
  wordChars: "$_.",
};

function hoverAtCursor(view: EditorView): boolean {
  activateHover(view, view.state.selection.main.head, 1, { until: (change) => !!change.selection });
  return true;
}

/** Tab is left unbound, so that it moves the focus on. */
export function createEditor(
  parent: Element,
  doc: string,
  client: Client,
  extra: Extension,
): EditorView {
  return new EditorView({
    parent,
    doc,
    extensions: [
      extra,
      EditorState.languageData.of(() => [LANGUAGE]),
      EditorView.contentAttributes.of({ "aria-label": "WebAssembly text" }),
      lineNumbers(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      history(),
      bracketMatching({ brackets: "()" }),
      closeBrackets(),
      structure(client),
      hover(client),
      completion(client),
      marks,
      keymap.of([
        { key: "Mod-.", run: fixAtCursor },
        { key: "Mod-i", run: hoverAtCursor },
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...foldKeymap,
        ...lintKeymap,
      ]),
    ],
  });
}
