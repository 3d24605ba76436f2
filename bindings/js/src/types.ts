/** Which text is read, or which bytes are written. `gc-draft` is the proposal of December 2022. */
export type Dialect = "standard" | "gc-draft";

/** How `assemble`, `check` and `fix` read a text. */
export interface Options {
  /** What messages call the text; `<input>` by default. */
  file?: string;
  /** The proposals that the module may use, as `--features` lists them: `"all"`, `"wasm2,gc"`. */
  features?: string | readonly string[];
  /** Which text is read. */
  dialect?: Dialect;
  /** Which type codes and opcodes are written. */
  encoding?: Dialect;
  /** Warnings to leave out: codes such as `"W0005"`, or `"warnings"` for all. */
  allow?: readonly string[];
  /** Warnings to make errors of. A code wins over `"warnings"`. */
  deny?: readonly string[];
}

export interface AssembleOptions extends Options {
  /** Whether the module is validated. On by default. */
  validate?: boolean;
  /** Whether the name section is written. On by default. */
  names?: boolean;
  /** Adds DWARF line tables, which say that the text is the file at this path. */
  dwarf?: string;
  /** Makes a source map. The binary says that it is at `mapUrl`, and it that the text is at `textUrl`. */
  sourceMap?: { mapUrl: string; textUrl: string };
}

export interface LinkOptions extends Omit<AssembleOptions, "file" | "validate"> {
  /** Modules to link in although the main module does not import from them. */
  with?: readonly string[];
  /** Whether the result has every module's exports. Off by default. */
  exportAll?: boolean;
  /** Whether the result keeps the items that nothing reaches. Off by default. */
  keepUnused?: boolean;
}

/** Files in memory, and the modules that are made of them. */
export interface Project {
  /** Each text or binary, by the name that messages give it. */
  files: Record<string, string | Uint8Array>;
  /**
   * Each module's file, or its parts in order, by the name that other modules import. By default each
   * file is a module, and `src/lists.wat` is named `lists`.
   */
  modules?: Record<string, string | readonly string[]>;
  /**
   * Turns on `(@if …)`, `(@string …)` and `(@char …)`, and gives each variable one value or several.
   * A string such as `"5.3.0"` is a version.
   */
  define?: Record<string, boolean | string | readonly (boolean | string)[]>;
}

/** How text is laid out. */
export interface Layout {
  /** The number of columns that a line should not pass; 100 by default. */
  width?: number;
  /** One level of indentation; two spaces by default. */
  indent?: number | "tabs";
}

export interface FormatOptions extends Layout {
  /** What messages call the text. */
  file?: string;
  /** Folds or unfolds the instructions. By default they stay as they are written. */
  instructions?: "folded" | "flat";
}

export interface DisassembleOptions extends Layout {
  /** What messages call the binary. */
  file?: string;
  /** Whether instructions are folded. Off by default. */
  fold?: boolean;
  /** Whether to write the stable format, as `snapshot` does. Off by default. */
  stable?: boolean;
  /** Whether the name section is read. On by default. */
  names?: boolean;
}

export interface Assembly {
  binary: Uint8Array<ArrayBuffer>;
  warnings: Diagnostic[];
  /** As JSON, if one was asked for. */
  sourceMap?: string;
}

export interface Fixed {
  /** The new text. */
  text: string;
  /** The repairs, with their places in the old text. Empty if the text is as it was. */
  changes: Change[];
  /** The errors that are left, with their places in the new text. */
  errors: Diagnostic[];
}

/**
 * A place in a text. Lines and columns count from 1, columns in UTF-16 code units as a string's
 * indices do, and the end is exclusive. LF, CRLF and a lone CR each end a line.
 */
export interface Region {
  line: number;
  column: number;
  end_line: number;
  end_column: number;
}

/** An error or a warning, with the fields of `wgc check --message-format json`. */
export interface Diagnostic extends Region {
  file: string;
  /** Where it is in a binary. */
  offset?: number;
  /** What the `;;@` comment that covers the place says. Its column counts from 0. */
  origin?: { file: string; line: number; column: number; symbol?: string };
  severity: "error" | "warning";
  /** Such as `E0312`. It is stable, and the manual's error index explains it. */
  code: string;
  /** What is wrong, in one line. */
  message: string;
  /** The first is the diagnostic's own place. */
  labels: Label[];
  notes: string[];
  fixes: Fix[];
}

export interface Label extends Region {
  file: string;
  message: string;
}

export interface Change extends Region {
  /** What was done, in the imperative. */
  message: string;
}

export interface Fix {
  message: string;
  /** Whether it surely keeps the program's meaning, so that `fix` applies it. */
  certain: boolean;
  /** In text order. */
  edits: Edit[];
}

export interface Edit extends Region {
  file: string;
  /** What replaces the region. */
  text: string;
}
