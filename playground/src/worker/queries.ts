// What the tabs ask about a text: the functions of bindings/wasm/editor/src/panels.rs, typed.

import * as wasm from "../../../bindings/wasm/out/editor.js";

export interface DefinedType {
  index: number;
  /** Its identifier, or else its index. */
  reference: string;
  kind: string;
  members: string[];
  supertype: number | null;
  isFinal: boolean;
  /** The first type that is equivalent to it, which may be itself. */
  canonical: number;
  /** The first type of its recursion group, if that has several. */
  group: number | null;
}

export interface ExportedFunction {
  name: string;
  params: { name: string | null; type: string }[];
}

export const queries = {
  messages: wasm.messages,
  listing: wasm.listing,
  disassemble: wasm.disassemble,
  types: (text: string): DefinedType[] | null => JSON.parse(wasm.types(text)),
  functions: (text: string): ExportedFunction[] | null => JSON.parse(wasm.functions(text)),
  why: (text: string, sub: string, sup: string): { holds: boolean; text: string } | null =>
    JSON.parse(wasm.why(text, sub, sup)),
};

export type Queries = typeof queries;
