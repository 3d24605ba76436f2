// The entry point for Node, which reads the WebAssembly module at the first call.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import instantiate, { type InitInput } from "../../wasm/out/library.js";
import { start, startOnDemand } from "./instance.js";

export * from "./api.js";

startOnDemand(() => readFileSync(join(__dirname, "wgc.wasm")));

/**
 * Loads the WebAssembly module. In a browser this must come first; in Node it may be left out.
 * @param source Where `wgc.wasm` is, if not beside this file: a URL, a `Response`, its bytes, or a
 * `WebAssembly.Module`.
 */
export async function init(source?: string | object): Promise<void> {
  if (source !== undefined) {
    await start(() => instantiate({ module_or_path: source as InitInput }));
  }
}
