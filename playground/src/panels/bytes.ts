// The binary, a row for each instruction. Pointing at either an instruction or its row lights both.
// The rows are in a second editor, which draws only those in sight and takes the keyboard.

import { standardKeymap } from "@codemirror/commands";
import { EditorState, type Extension, RangeSetBuilder, Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap } from "@codemirror/view";
import type { Client } from "../client.js";
import { byId, counted } from "../dom.js";
import { mark, marks } from "../editor/marks.js";
import { type Instruction, type Listing, listingOf } from "./listing.js";
import { BYTES_PER_ROW, type Row, rowsOf } from "./rows.js";
import type { Panel } from "./tabs.js";

const OFFSET_WIDTH = 6;
const NOTE_COLUMN = OFFSET_WIDTH + 2 + BYTES_PER_ROW * 3 + 1;

/** Calls `point` with the offset under the mouse or at the cursor, whichever moved last. */
export function onPointing(point: (offset: number | null) => void): Extension {
  return [
    EditorView.domEventHandlers({ mousemove: (event, view) => point(view.posAtCoords(event)) }),
    EditorView.updateListener.of(({ selectionSet, docChanged, state }) => {
      if (selectionSet && !docChanged) {
        point(state.selection.main.head);
      }
    }),
  ];
}

export class Bytes implements Panel {
  #listing: Listing | undefined;
  #rows: Row[] = [];
  #lit: Instruction | undefined;
  readonly #table = new EditorView({ parent: byId("bytes") });

  constructor(
    private readonly view: EditorView,
    private readonly client: Client,
  ) {}

  async refresh(): Promise<void> {
    const listing = await listingOf(this.client, this.view.state.doc);
    const { scrollTop } = this.#table.scrollDOM;
    this.#listing = listing;
    this.#lit = undefined;
    this.#rows = listing ? rowsOf(listing) : [];
    byId("bytes-summary").textContent = listing
      ? `${counted(listing.binary.length, "byte")}. Point at an instruction, here or in the text.`
      : "The text has errors, so it has no binary.";
    const lines = listing ? this.#rows.map((row) => lineOf(row, listing.binary)) : [""];
    const extensions = [
      EditorState.readOnly.of(true),
      EditorView.contentAttributes.of({ "aria-label": "Bytes", inputmode: "none" }),
      EditorView.decorations.of((table) => this.#colours(table)),
      keymap.of(standardKeymap),
      onPointing((offset) => this.#pointAtRow(offset)),
      marks,
    ];
    this.#table.setState(EditorState.create({ doc: Text.of(lines), extensions }));
    this.#table.scrollDOM.scrollTop = scrollTop;
  }

  leave(): void {
    this.#light(undefined, this.view);
    this.#listing = undefined;
  }

  pointAtText(offset: number | null): void {
    const holds = ({ text }: Instruction) =>
      offset !== null && text.from <= offset && offset <= text.to;
    this.#light(this.#listing?.instructions.findLast(holds), this.view);
  }

  #pointAtRow(offset: number | null): void {
    const line = offset === null ? undefined : this.#table.state.doc.lineAt(offset);
    this.#light(line && this.#rows[line.number - 1]?.instruction, this.#table);
  }

  /** The editor that is not `pointed` at scrolls to the instruction. */
  #light(instruction: Instruction | undefined, pointed: EditorView): void {
    if (instruction === this.#lit || this.#listing?.doc !== this.view.state.doc) {
      return;
    }
    this.#lit = instruction;
    const { doc } = this.#table.state;
    const isOwn = (row: Row) => row.instruction === instruction;
    const rows = instruction && {
      from: doc.line(this.#rows.findIndex(isOwn) + 1).from + OFFSET_WIDTH + 2,
      to: doc.line(this.#rows.findLastIndex(isOwn) + 1).to,
    };
    mark(this.view, "lit", instruction?.text, pointed !== this.view);
    mark(this.#table, "lit", rows, pointed !== this.#table);
  }

  #colours({ state: { doc }, viewport }: EditorView): DecorationSet {
    const ranges = new RangeSetBuilder<Decoration>();
    const last = Math.min(doc.lineAt(viewport.to).number, this.#rows.length);
    for (let number = doc.lineAt(viewport.from).number; number <= last; number++) {
      const { from, to } = doc.line(number);
      ranges.add(from, from, Decoration.line({ class: `row-${this.#rows[number - 1].kind}` }));
      ranges.add(from, from + OFFSET_WIDTH, Decoration.mark({ class: "offset" }));
      if (from + NOTE_COLUMN < to) {
        ranges.add(from + NOTE_COLUMN, to, Decoration.mark({ class: "note" }));
      }
    }
    return ranges.finish();
  }
}

function lineOf({ from, to, note }: Row, binary: Uint8Array): string {
  const hex = (value: number, width: number) => value.toString(16).padStart(width, "0");
  const bytes = Array.from(binary.subarray(from, to));
  const characters = () => String.fromCharCode(...bytes).replace(/[^ -~]/g, "·");
  const start = `${hex(from, OFFSET_WIDTH)}  ${bytes.map((byte) => hex(byte, 2)).join(" ")}`;
  return start.padEnd(NOTE_COLUMN) + (note ?? characters());
}
