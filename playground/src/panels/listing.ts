// A binary, with the place of each instruction in it and in the text.

import type { Text } from "@codemirror/state";
import type { Client } from "../client.js";
import type { Span } from "../editor/positions.js";

export interface Instruction {
  bytes: Span;
  text: Span;
}

export interface Listing {
  doc: Text;
  binary: Uint8Array<ArrayBuffer>;
  /** In the order of the binary. */
  instructions: Instruction[];
}

/** `undefined` if the text has errors. */
export async function listingOf(client: Client, doc: Text): Promise<Listing | undefined> {
  const found = await client.query("listing", doc.toString());
  return found && toListing(doc, ...found);
}

/** `numbers` has four for each instruction: the range of its bytes, and the range of its text. */
export function toListing(doc: Text, binary: Listing["binary"], numbers: Uint32Array): Listing {
  const spanAt = (at: number) => ({ from: numbers[at], to: numbers[at + 1] });
  const instructions = Array.from({ length: numbers.length / 4 }, (_, index) => ({
    bytes: spanAt(index * 4),
    text: spanAt(index * 4 + 2),
  }));
  return { doc, binary, instructions };
}
