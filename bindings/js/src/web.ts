// The entry point for browsers and bundlers. Its declarations are those of node.ts.

import instantiate, { type InitInput } from "../../wasm/out/library.js";
import { start } from "./instance.js";

export * from "./api.js";

export function init(source?: InitInput): Promise<void> {
  // Bundlers know this form of URL, and copy the file that it names.
  return start(() =>
    instantiate({ module_or_path: source ?? new URL("./wgc.wasm", import.meta.url) }),
  );
}
