import type { Diagnostic } from "./types.js";

/** A text or a binary was refused. The message is what the command line would print. */
export class WgcError extends Error {
  override readonly name = "WgcError";

  /** The errors and warnings that the message shows: at most 100, errors first if there are more. */
  declare readonly diagnostics: Diagnostic[];

  constructor(message: string, diagnostics: Diagnostic[]) {
    super(message);
    // Not enumerable, or Node and test runners would print all of it again below the message.
    Object.defineProperty(this, "diagnostics", { value: diagnostics });
  }

  toJSON(): { name: string; message: string; diagnostics: Diagnostic[] } {
    return { name: this.name, message: this.message, diagnostics: this.diagnostics };
  }
}
