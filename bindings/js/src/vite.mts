// `wgc-wat/vite`: importing a `.wat` file gives its binary, in Vite and in Vitest.

import { readFile } from "node:fs/promises";
import { type AssembleOptions, assemble, type Diagnostic, render, WgcError } from "./node.js";

/** A message as Vite and Rollup take it. The column counts from 0. */
interface Log {
  message: string;
  id: string;
  loc: { file: string; line: number; column: number };
  frame: string;
}

/** What this plugin uses of Vite's interface, so that the package need not depend on Vite. */
export interface Plugin {
  name: string;
  enforce: "pre";
  transform(
    this: { warn(log: Log): void; error(log: Log | string): never },
    code: string,
    id: string,
  ): Promise<{ code: string; map: { mappings: "" } } | undefined>;
}

/** The default export of each `.wat` file becomes a `Uint8Array`. `?raw` and `?url` stay Vite's. */
export function wat(options: Omit<AssembleOptions, "file" | "sourceMap"> = {}): Plugin {
  return {
    name: "wgc",
    enforce: "pre",
    async transform(text, id) {
      if (!/^[^\0?]*\.wat$/i.test(id)) {
        return undefined;
      }
      // Vite has put U+FFFD for each byte that is not UTF-8, which would change a data segment.
      if (text.includes("\uFFFD") && !(await readFile(id)).equals(Buffer.from(text))) {
        this.error(`${id} is not UTF-8`);
      }
      try {
        const { binary, warnings } = assemble(text, { ...options, file: id });
        for (const warning of warnings) {
          this.warn(toLog(warning, render([warning], text)));
        }
        const base64 = Buffer.from(binary).toString("base64");
        const code = `export default Uint8Array.from(atob("${base64}"), (it) => it.charCodeAt(0));`;
        return { code, map: { mappings: "" } };
      } catch (error) {
        if (!(error instanceof WgcError)) {
          throw error;
        }
        const first = error.diagnostics.find(({ severity }) => severity === "error");
        return this.error(toLog(first ?? error.diagnostics[0], error.message));
      }
    },
  };
}

export default wat;

/** `rendered` is shown below the message, in place of an excerpt that Vite would make. */
function toLog({ file, line, column, code, message }: Diagnostic, rendered: string): Log {
  const loc = { file, line, column: column - 1 };
  // The overlay shows a frame only if its line numbers end in an ASCII bar.
  const frame = rendered.trimEnd().replace(/^([ \d]+)│/gm, "$1|");
  return { message: `${code}: ${message}`, id: file, loc, frame };
}
