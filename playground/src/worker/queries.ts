// What the tabs ask about a text: the functions of bindings/wasm/editor/src/panels.rs, typed.

import * as wasm from "../../../bindings/wasm/out/editor.js";

export interface DefinedType {
  index: number;
  /** Its identifier, or else its index. */
  reference: string;
  kind: string;
  members: string[];
  supertype: number | null;
  /** Whether it may not extend that supertype. */
  isRefused: boolean;
  isFinal: boolean;
  /** The first type that is equivalent to it, which may be itself. */
  canonical: number;
  /** The first type of its recursion group, if that has several. */
  group: number | null;
}

export interface ExportedFunction {
  name: string;
  /** Each one's name and type, and a value that it could have. */
  params: { label: string; example: string }[];
}

/** What can be run. */
export interface Entries {
  functions: ExportedFunction[];
  tests: number;
}

export const queries = {
  messages: wasm.messages,
  listing: wasm.listing,
  runnable: wasm.runnable,
  open: wasm.open,
  foldingError: wasm.foldingError,
  types: (text: string): DefinedType[] | null => JSON.parse(wasm.types(text)),
  entries: (text: string): Entries | null => JSON.parse(wasm.entries(text)),
  why: (text: string, sub: string, sup: string): { holds: boolean; text: string } | null =>
    JSON.parse(wasm.why(text, sub, sup)),
};

export type Queries = typeof queries;
