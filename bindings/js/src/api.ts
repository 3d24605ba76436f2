import * as wasm from "../../wasm/out/library.js";
import { encodeBinary, encodeModule, encodeOptions, encodeText } from "./arguments.js";
import { WgcError } from "./errors.js";
import { withInstance } from "./instance.js";
import { Columns } from "./positions.js";
import type {
  AssembleOptions,
  Assembly,
  Change,
  Diagnostic,
  DisassembleOptions,
  Fixed,
  FormatOptions,
  Options,
} from "./types.js";

export type * from "./types.js";
export { WgcError };

/**
 * Validates a text and turns it into a binary.
 * @throws {WgcError} if the text has any error.
 */
export function assemble(text: string, options: AssembleOptions = {}): Assembly {
  const [json, bytes] = [encodeOptions(options), encodeText(text)];
  const [binary, warnings, sourceMap] = call(() => wasm.assemble(bytes, json), text);
  const assembly = { binary, warnings: readDiagnostics(warnings, text) };
  return sourceMap === undefined ? assembly : { ...assembly, sourceMap };
}

/**
 * Every error and warning of a module, in text order. A text is also warned of what is unused. The
 * places in a binary are those of its disassembly, and each has an `offset` too.
 */
export function check(module: string | Uint8Array, options: Options = {}): Diagnostic[] {
  const [json, bytes] = [encodeOptions(options), encodeModule(module)];
  const diagnose = typeof module === "string" ? wasm.check : wasm.checkBinary;
  try {
    const lines = call(() => diagnose(bytes, json), module);
    return readDiagnostics(lines, module);
  } catch (error) {
    if (error instanceof WgcError) {
      return error.diagnostics;
    }
    throw error;
  }
}

/**
 * Lays a text out, and proves that no token or comment is lost. The text need not be valid.
 * @throws {WgcError} if a token is malformed or the parentheses do not balance.
 */
export function format(text: string, options: FormatOptions = {}): string {
  const [json, bytes] = [encodeOptions(options), encodeText(text)];
  return call(() => wasm.format(bytes, json), text);
}

/** Rewrites old and dialect syntax as today's, and adds missing declarations. */
export function fix(text: string, options: Options = {}): Fixed {
  const [json, bytes] = [encodeOptions(options), encodeText(text)];
  const [fixed, changeLines, errors] = call(() => wasm.fix(bytes, json), text);
  const [changes, columns] = [readLines<Change>(changeLines), new Columns(text)];
  for (const change of changes) {
    columns.convert(change);
  }
  return { text: fixed, changes, errors: readDiagnostics(errors, fixed) };
}

/**
 * Turns a binary into formatted text. It need not be valid.
 * @throws {WgcError} if the binary is damaged.
 */
export function disassemble(binary: Uint8Array, options: DisassembleOptions = {}): string {
  const [json, bytes] = [encodeOptions(options), encodeBinary(binary)];
  return call(() => wasm.disassemble(bytes, json), binary);
}

/**
 * Compares two modules by meaning. Returns the hunks of a unified diff, or "" if they are equal.
 * @throws {WgcError} if a module is malformed; the error calls it `<left>` or `<right>`.
 */
export function diff(left: string | Uint8Array, right: string | Uint8Array): string {
  // A copy, since encoding the right side reuses the array.
  const sides = [encodeModule(left).slice(), encodeModule(right)] as const;
  return call(() => wasm.diff(...sides), left, right);
}

/**
 * A module in the stable format: text that does not change when something unrelated is added or
 * renumbered, nor with a new version of this package.
 * @throws {WgcError} if the module is malformed.
 */
export function snapshot(module: string | Uint8Array): string {
  const bytes = encodeModule(module);
  return call(() => wasm.snapshot(bytes), module);
}

type Input = string | Uint8Array;

/** Makes an `Error` of what bindings/wasm/library/src/failure.rs throws. */
function call<T>(work: () => T, input: Input, right: Input = input): T {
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
    const isRight = readLines<Diagnostic>(diagnostics)[0]?.file === "<right>";
    throw new WgcError(message, readDiagnostics(diagnostics, isRight ? right : input));
  }
}

function readDiagnostics(lines: string, input: Input): Diagnostic[] {
  const diagnostics = readLines<Diagnostic>(lines);
  const columns = new Columns(typeof input === "string" ? input : "");
  for (const diagnostic of diagnostics) {
    columns.convertDiagnostic(diagnostic);
  }
  return diagnostics;
}

function readLines<T>(lines: string): T[] {
  return lines.split("\n").flatMap((line) => (line === "" ? [] : [JSON.parse(line)]));
}
