// The entry point for browsers and bundlers. Its declarations are those of node.ts.

import type { InitInput } from "../../wasm/out/library.js";
import { hostFileSystem } from "./host.js";
import { readFileUrl, start, startOnDemand } from "./instance.js";

export * from "./api.js";
export * as default from "./web.js";

// Bundlers know this form of URL, and copy the file that it names.
const urlBeside = () => new URL("./wgc.wasm", import.meta.url);

// A test runner that imitates a browser loads this entry point in Node.
startOnDemand(() => hostFileSystem && readFileUrl(urlBeside(), hostFileSystem));

export function init(source?: InitInput): Promise<void> {
  return start(() => {
    const input = source ?? urlBeside();
    return readFileUrl(input, hostFileSystem) ?? input;
  });
}
