// The library counts columns in characters, and gives a byte-order mark none. A string counts both
// the mark and each half of a surrogate pair.

import type { Region } from "./types.js";

const UNEVEN = /^\uFEFF|[\uD800-\uDBFF][\uDC00-\uDFFF]/g;

/** Turns the columns of places in one text into columns of the string. */
export class Columns {
  #lines: string[] | undefined;
  /** For each line seen, the library's columns at and after which the string's are one more. */
  readonly #steps = new Map<number, number[]>();

  constructor(private readonly text: string) {}

  convert(region: Region): void {
    region.column += countUpTo(this.#stepsOf(region.line), region.column);
    region.end_column += countUpTo(this.#stepsOf(region.end_line), region.end_column);
  }

  #stepsOf(line: number): number[] {
    let steps = this.#steps.get(line);
    if (steps === undefined) {
      this.#lines ??= this.text.search(UNEVEN) < 0 ? [] : this.text.split(/\r\n|\r|\n/);
      steps = [];
      for (const { 0: found, index } of (this.#lines[line - 1] ?? "").matchAll(UNEVEN)) {
        if (found.length === 2 || line === 1) {
          steps.push(index - steps.length + found.length);
        }
      }
      this.#steps.set(line, steps);
    }
    return steps;
  }
}

/** How many of the sorted numbers are at most `limit`. */
function countUpTo(sorted: number[], limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    [low, high] = sorted[middle] <= limit ? [middle + 1, high] : [low, middle];
  }
  return low;
}
