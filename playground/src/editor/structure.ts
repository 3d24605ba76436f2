// Colours and collapsible ranges, which both come from the server: the page has no grammar.

import { foldGutter, foldService } from "@codemirror/language";
import { type Extension, RangeSetBuilder, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin } from "@codemirror/view";
import type { FoldingRange, SemanticTokens } from "vscode-languageserver-protocol";
import type { Client } from "../client.js";
import { toOffset, toRange } from "./positions.js";

/** A set of ranges that follows edits until it is replaced. */
export function decorationField() {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (ranges, { effects, changes }) =>
      effects.find((effect) => effect.is(replace))?.value ?? ranges.map(changes),
  });
  return { field, replace };
}

const tokens = decorationField();
const folds = decorationField();
const FOLD = Decoration.mark({});

export function structure(client: Client): Extension {
  let isWaiting = false;
  /** Has one request under way at most, since a large text takes longer than a keystroke. */
  async function refresh(view: EditorView): Promise<void> {
    const { state, viewport } = view;
    isWaiting = true;
    await colour(view, client).finally(() => {
      isWaiting = false;
    });
    if (view.state.doc !== state.doc || view.viewport !== viewport) {
      await refresh(view);
    }
  }
  return [
    tokens.field,
    EditorView.decorations.from(tokens.field),
    ViewPlugin.define((view) => {
      void refresh(view);
      return {
        update({ docChanged, viewportChanged }) {
          if ((docChanged || viewportChanged) && !isWaiting) {
            void refresh(view);
          }
        },
      };
    }),
    folds.field,
    foldGutter({
      foldingChanged: (update) =>
        update.state.field(folds.field) !== update.startState.field(folds.field),
    }),
    foldService.of((state, _, lineEnd) => {
      let to = lineEnd;
      state.field(folds.field).between(lineEnd, lineEnd, (from, end) => {
        to = from === lineEnd ? Math.max(to, end) : to;
      });
      return to > lineEnd ? { from: lineEnd, to } : null;
    }),
  ];
}

async function colour(view: EditorView, client: Client): Promise<void> {
  const { doc } = view.state;
  const range = toRange(doc, view.viewport);
  const { data } = await client.ask<SemanticTokens>(doc, "semanticTokens/range", { range });
  if (view.state.doc !== doc) {
    return;
  }
  const marks = client.tokenTypes.map((type) => Decoration.mark({ class: `token-${type}` }));
  const ranges = new RangeSetBuilder<Decoration>();
  let [line, character] = [0, 0];
  for (let at = 0; at < data.length; at += 5) {
    const [lines, columns, length, type] = data.slice(at, at + 4);
    [line, character] = [line + lines, lines === 0 ? character + columns : columns];
    const from = toOffset(doc, { line, character });
    ranges.add(from, from + length, marks[type]);
  }
  view.dispatch({ effects: tokens.replace.of(ranges.finish()) });
}

export async function refreshFolds(view: EditorView, client: Client): Promise<void> {
  const { doc } = view.state;
  const found = await client.ask<FoldingRange[]>(doc, "foldingRange");
  if (view.state.doc === doc) {
    const endOf = (line: number) => doc.line(line + 1).to;
    const ranges = found.map((fold) => FOLD.range(endOf(fold.startLine), endOf(fold.endLine)));
    view.dispatch({ effects: folds.replace.of(Decoration.set(ranges, true)) });
  }
}
