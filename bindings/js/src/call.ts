// Calls into the WebAssembly module, and reads the diagnostics that come back.

import { WgcError } from "./errors.js";
import { withInstance } from "./instance.js";
import { Columns } from "./positions.js";
import type { Assembly, Diagnostic } from "./types.js";

export type Input = string | Uint8Array;

/** The text or binary that diagnostics call `file`. */
export type InputOf = (file: string) => Input | undefined;

/** Makes an `Error` of what bindings/wasm/library/src/failure.rs throws. */
export function call<T>(work: () => T, inputOf: InputOf): T {
  try {
    return withInstance(work);
  } catch (thrown) {
    if (typeof thrown !== "string") {
      throw thrown;
    }
    const { message, diagnostics }: { message: string; diagnostics?: string } = JSON.parse(thrown);
    if (diagnostics === undefined) {
      throw new TypeError(`bad options: ${message}`);
    }
    throw new WgcError(message, readDiagnostics(diagnostics, inputOf));
  }
}

export function callForAssembly(
  work: () => [Assembly["binary"], string, string | undefined],
  inputOf: InputOf,
): Assembly {
  const [binary, warnings, sourceMap] = call(work, inputOf);
  const assembly = { binary, warnings: readDiagnostics(warnings, inputOf) };
  return sourceMap === undefined ? assembly : { ...assembly, sourceMap };
}

/** Gives the diagnostics of bad input too, and does not throw them. */
export function callForDiagnostics(work: () => string, inputOf: InputOf): Diagnostic[] {
  try {
    return readDiagnostics(call(work, inputOf), inputOf);
  } catch (error) {
    if (error instanceof WgcError) {
      return error.diagnostics;
    }
    throw error;
  }
}

export function readDiagnostics(lines: string, inputOf: InputOf): Diagnostic[] {
  const diagnostics = readLines<Diagnostic>(lines);
  const byFile = new Map<string, Columns>();
  for (const diagnostic of diagnostics) {
    const edits = diagnostic.fixes.flatMap((fix) => fix.edits);
    for (const place of [diagnostic, ...diagnostic.labels, ...edits]) {
      const input = inputOf(place.file);
      const columns = byFile.get(place.file) ?? new Columns(typeof input === "string" ? input : "");
      byFile.set(place.file, columns);
      columns.convert(place);
    }
  }
  return diagnostics;
}

export function readLines<T>(lines: string): T[] {
  return lines.split("\n").flatMap((line) => (line === "" ? [] : [JSON.parse(line)]));
}
