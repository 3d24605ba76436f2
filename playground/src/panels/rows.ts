// Cuts a binary into the rows of the Bytes tab: one for each instruction, and dumps of the rest.

import type { Span } from "../editor/positions.js";
import type { Instruction, Listing } from "./listing.js";

export const BYTES_PER_ROW = 8;

/** By their id. */
const SECTIONS =
  "custom type import function table memory global export start element code data data-count tag";

export interface Row extends Span {
  kind: "heading" | "instruction" | "dump";
  /** What the bytes mean, if not the characters that they spell. */
  note?: string;
  instruction?: Instruction;
}

export function rowsOf({ doc, binary, instructions }: Listing): Row[] {
  const rows: Row[] = [];
  let at = 0;
  let next = 0;
  /** Adds the bytes up to `end`. Only their first row gets the note. */
  function add(end: number, kind: Row["kind"], note?: string, instruction?: Instruction): void {
    for (const start = at; at < end; at = Math.min(at + BYTES_PER_ROW, end)) {
      const to = Math.min(at + BYTES_PER_ROW, end);
      rows.push({ from: at, to, kind, note: at === start ? note : note && "", instruction });
    }
  }

  add(8, "heading", "magic number and version");
  while (at < binary.length) {
    const { size, start } = readSize(binary, at + 1);
    const name = SECTIONS.split(" ")[binary[at]] ?? "unknown";
    const end = Math.min(start + size, binary.length);
    add(Math.min(start, end), "heading", `${name} section`);
    for (; instructions[next]?.bytes.from < end; next++) {
      const { bytes, text } = instructions[next];
      add(bytes.from, "dump", next === 0 ? "count, size and locals" : "size and locals");
      const words = doc.sliceString(text.from, text.to).replace(/\s+/g, " ");
      add(bytes.to, "instruction", words === ")" ? "end" : words, instructions[next]);
    }
    add(end, "dump");
  }
  return rows;
}

/** The LEB128 number at `at`, and the offset after it. */
function readSize(binary: Uint8Array, at: number): { size: number; start: number } {
  let [size, start] = [0, at];
  do {
    size += (binary[start] & 0x7f) * 128 ** (start - at);
  } while (binary[start++] >= 0x80);
  return { size, start };
}
