// The entry point for Node, which reads the WebAssembly module at the first call.

import type { InitInput } from "../../wasm/out/library.js";
import { type FileSystem, hostFileSystem } from "./host.js";
import { readFileUrl, start, startOnDemand } from "./instance.js";

export * from "./api.js";
export * as default from "./node.js";

/** `undefined` in a browser. A bundle that is an ES module has no `require`, so that comes second. */
function fileSystem(): FileSystem | undefined {
  try {
    return hostFileSystem ?? require("node:fs");
  } catch {
    return undefined;
  }
}

function readBeside(): BufferSource | undefined {
  try {
    return fileSystem()?.readFileSync(`${__dirname}/wgc.wasm`);
  } catch {
    return undefined;
  }
}

// A bundler moves this code away from wgc.wasm, but follows the `require`. The file is tried first
// because it loads faster.
startOnDemand(() => readBeside() ?? require("./embedded.mjs").default);

/**
 * Loads the WebAssembly module. In a browser this must come first; in Node it may be left out.
 * @param source Where `wgc.wasm` is, if not beside this file: a URL, a `Response`, its bytes, or a
 * `WebAssembly.Module`.
 */
export async function init(source?: string | object): Promise<void> {
  if (source !== undefined) {
    await start(() => readFileUrl(source, fileSystem()) ?? (source as InitInput));
  }
}
