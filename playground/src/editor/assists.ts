// Hover and completion.

import {
  autocompletion,
  type CompletionContext,
  closeCompletion,
  currentCompletions,
  selectedCompletionIndex,
} from "@codemirror/autocomplete";
import { type Extension, Prec } from "@codemirror/state";
import { type EditorView, hoverTooltip, keymap } from "@codemirror/view";
import type { CompletionList, Hover, MarkupContent } from "vscode-languageserver-protocol";
import type { Client } from "../client.js";
import { element, prose } from "../dom.js";
import { toOffset, toPosition, toSpan } from "./positions.js";

export function hover(client: Client): Extension {
  return hoverTooltip(
    async ({ state: { doc } }, at) => {
      const found = await client.ask<Hover | null>(doc, "hover", { position: toPosition(doc, at) });
      if (!found?.range) {
        return null;
      }
      const [code, ...paragraphs] = (found.contents as MarkupContent).value.split("\n\n");
      const dom = element("div", "explanation hover", element("pre", "", code));
      dom.append(...paragraphs.map((text) => element("p", "", ...prose(text))));
      const { from, to } = toSpan(doc, found.range);
      return { pos: from, end: to, create: () => ({ dom }) };
    },
    { hideOnChange: true },
  );
}

export function completion(client: Client): Extension {
  async function complete(context: CompletionContext) {
    if (!context.explicit && !context.matchBefore(/[a-z$][^\s()";]*/)) {
      return null;
    }
    const { doc } = context.state;
    const position = toPosition(doc, context.pos);
    const { items } = await client.ask<CompletionList>(doc, "completion", { position });
    const edit = items[0]?.textEdit;
    if (!edit || !("range" in edit)) {
      return null;
    }
    const options = items.map((item) => ({
      label: item.label,
      apply: item.textEdit?.newText,
      detail: item.detail,
      sortText: item.sortText,
      info: typeof item.documentation === "string" ? describe(item.documentation) : undefined,
    }));
    return { from: toOffset(doc, edit.range.start), options };
  }
  const enter = Prec.highest(keymap.of([{ key: "Enter", run: closeIfWordIsWhole }]));
  return [enter, autocompletion({ override: [complete], icons: false })];
}

/** After `i32.add`, Enter starts a line, unless the user has moved to another entry of the list. */
function closeIfWordIsWhole(view: EditorView): boolean {
  const { state } = view;
  const { head } = state.selection.main;
  const word = /[^\s()";]*$/.exec(state.sliceDoc(state.doc.lineAt(head).from, head))?.[0];
  if (
    !selectedCompletionIndex(state) &&
    currentCompletions(state).some(({ label }) => label === word)
  ) {
    closeCompletion(view);
  }
  return false;
}

function describe(text: string): () => Node {
  return () => element("div", "explanation", element("p", "", ...prose(text)));
}
