// Between CodeMirror's offsets and the protocol's positions. Both count UTF-16 code units.

import type { Text } from "@codemirror/state";
import type { Position, Range, TextEdit } from "vscode-languageserver-protocol";

export interface Span {
  from: number;
  to: number;
}

export function toPosition(doc: Text, offset: number): Position {
  const line = doc.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

export function toRange(doc: Text, { from, to }: Span = { from: 0, to: doc.length }): Range {
  return { start: toPosition(doc, from), end: toPosition(doc, to) };
}

export function toOffset(doc: Text, { line, character }: Position): number {
  return doc.line(line + 1).from + character;
}

export function toSpan(doc: Text, { start, end }: Range): Span {
  return { from: toOffset(doc, start), to: toOffset(doc, end) };
}

export function toChanges(doc: Text, edits: TextEdit[]) {
  return edits.map(({ range, newText }) => ({ ...toSpan(doc, range), insert: newText }));
}
