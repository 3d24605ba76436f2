// What src/ide/inspect/runnable.rs says about the binary that it prepares. The exports that it adds
// start with a zero character.

/** How a value comes from an added export. accessors.rs has the details. */
export interface Reading {
  carrier: "i32" | "i64" | "f32" | "f64" | "v128" | "any" | "extern" | "func" | "exn";
  /** The type that a reference is declared with. */
  declared: number | null;
}

export interface Program {
  /** One for each `\0call N`: the export, or each test. `strings` are its arguments. */
  calls: { name: string; strings: string[]; results: Reading[] }[];
  /** Each is exported as `\0func INDEX`. */
  funcs: { index: number; name: string }[];
  /** Each is exported as `\0tag N`. */
  tags: { name: string; payload: Reading[] }[];
  /** The offset of each instruction that throws, by the number that it puts in `\0thrown`. */
  throws: number[];
  /** A name is empty if there is none. */
  types: {
    name: string;
    kind: string;
    canonical: number;
    members: { name: string; reading: Reading }[];
  }[];
  printers: { module: string; name: string; params: Reading[] }[];
  stringConstants: string;
}

/** The page's message to the runner. */
export interface Job {
  binary: Uint8Array<ArrayBuffer>;
  program: Program;
  /** The export that is called. Without one, the calls are tests. */
  exported?: string;
}

/** The runner's messages to the page. `done` is the last. */
export type Outcome =
  | { kind: "log" | "result" | "passed" | "failed"; text: string }
  /** `offsets` are those of the calls under way, the innermost first. */
  | { kind: "error"; text: string; offsets: number[] }
  | { kind: "done" };
