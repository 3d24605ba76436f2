// Marks that the tabs put on a text: the instruction that is pointed at, and the line of a trap.

import { foldedRanges, unfoldEffect } from "@codemirror/language";
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Span } from "./positions.js";

const setMarks = StateEffect.define<DecorationSet>();

/** Any edit removes the marks. */
export const marks: Extension = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (shown, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? (docChanged ? Decoration.none : shown),
  provide: (field) => EditorView.outerDecorations.from(field),
});

/** Marks one span, with the class `name`, or else nothing. A collapsed range around it is opened. */
export function mark(view: EditorView, name: string, span?: Span, reveal = false): void {
  if (span === undefined) {
    view.dispatch({ effects: setMarks.of(Decoration.none) });
    return;
  }
  const text = Decoration.mark({ class: name }).range(span.from, span.to);
  const scroll = reveal ? [EditorView.scrollIntoView(span.from, { yMargin: 60 })] : [];
  const effects: StateEffect<unknown>[] = [setMarks.of(Decoration.set(text)), ...scroll];
  foldedRanges(view.state).between(span.from, span.to, (from, to) => {
    if (from < span.to && span.from < to) {
      effects.push(unfoldEffect.of({ from, to }));
    }
  });
  view.dispatch({ effects });
}
