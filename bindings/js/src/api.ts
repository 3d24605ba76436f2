import * as wasm from "../../wasm/out/library.js";
import { encodeBinary, encodeFiles, encodeModule, encodeOptions, encodeText } from "./arguments.js";
import {
  call,
  callForAssembly,
  callForDiagnostics,
  type Input,
  readDiagnostics,
  readLines,
} from "./call.js";
import { WgcError } from "./errors.js";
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
  Project,
} from "./types.js";

export { assembleProject, checkProject, link } from "./project.js";
export type * from "./types.js";
export { WgcError };

/**
 * Validates a text and turns it into a binary.
 * @throws {WgcError} if the text has any error.
 */
export function assemble(text: string, options: AssembleOptions = {}): Assembly {
  const [json, bytes] = [encodeOptions(options), encodeText(text)];
  return callForAssembly(
    () => wasm.assemble(bytes, json),
    () => text,
  );
}

/**
 * Every error and warning of a module, in text order. A text is also warned of what is unused. The
 * places in a binary are those of its disassembly, and each has an `offset` too.
 */
export function check(module: string | Uint8Array, options: Options = {}): Diagnostic[] {
  const [json, bytes] = [encodeOptions(options), encodeModule(module)];
  const diagnose = typeof module === "string" ? wasm.check : wasm.checkBinary;
  return callForDiagnostics(
    () => diagnose(bytes, json),
    () => module,
  );
}

/**
 * Lays a text out, and proves that no token or comment is lost. The text need not be valid.
 * @throws {WgcError} if a token is malformed or the parentheses do not balance.
 */
export function format(text: string, options: FormatOptions = {}): string {
  const [json, bytes] = [encodeOptions(options), encodeText(text)];
  return call(
    () => wasm.format(bytes, json),
    () => text,
  );
}

/** Rewrites old and dialect syntax as today's, and adds missing declarations. */
export function fix(text: string, options: Options = {}): Fixed {
  const [json, bytes] = [encodeOptions(options), encodeText(text)];
  const [fixed, changeLines, errors] = call(
    () => wasm.fix(bytes, json),
    () => text,
  );
  const [changes, columns] = [readLines<Change>(changeLines), new Columns(text)];
  for (const change of changes) {
    columns.convert(change);
  }
  return { text: fixed, changes, errors: readDiagnostics(errors, () => fixed) };
}

/**
 * Turns a binary into formatted text. It need not be valid.
 * @throws {WgcError} if the binary is damaged.
 */
export function disassemble(binary: Uint8Array, options: DisassembleOptions = {}): string {
  const [json, bytes] = [encodeOptions(options), encodeBinary(binary)];
  return call(
    () => wasm.disassemble(bytes, json),
    () => binary,
  );
}

/**
 * Compares two modules by meaning. Returns the hunks of a unified diff, or "" if they are equal.
 * @throws {WgcError} if a module is malformed; the error calls it `<left>` or `<right>`.
 */
export function diff(left: string | Uint8Array, right: string | Uint8Array): string {
  // A copy, since encoding the right side reuses the array.
  const sides = [encodeModule(left).slice(), encodeModule(right)] as const;
  return call(
    () => wasm.diff(...sides),
    (file) => (file === "<right>" ? right : left),
  );
}

/**
 * A module in the stable format: text that does not change when something unrelated is added or
 * renumbered, nor with a new version of this package.
 * @throws {WgcError} if the module is malformed.
 */
export function snapshot(module: string | Uint8Array): string {
  const bytes = encodeModule(module);
  return call(
    () => wasm.snapshot(bytes),
    () => module,
  );
}

/**
 * Diagnostics as the command line prints them, with their excerpts.
 * @param source The text or binary that they are about, or the files of their project.
 */
export function render(
  diagnostics: readonly Diagnostic[],
  source: Input | Project["files"],
  options: { color?: boolean } = {},
): string {
  const isOne = typeof source === "string" || ArrayBuffer.isView(source);
  const names = new Set(diagnostics.flatMap(({ labels }) => labels.map(({ file }) => file)));
  const texts = Array.from(names, (name) => [name, textOf(isOne ? source : source[name])]);
  const { list, contents } = encodeFiles(
    Object.fromEntries(texts.filter(([, text]) => text !== undefined)),
  );
  const [json, files] = [JSON.stringify(diagnostics), JSON.stringify(list)];
  return call(
    () => wasm.render(json, files, contents, options.color ?? false),
    () => "",
  );
}

/** The places in a binary are those of its disassembly. A damaged one has none. */
function textOf(input: Input | undefined): string | undefined {
  try {
    return typeof input === "object" ? disassemble(input) : input;
  } catch (error) {
    if (error instanceof WgcError) {
      return "";
    }
    throw error;
  }
}
