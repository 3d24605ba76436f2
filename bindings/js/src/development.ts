// The entry point for development servers. Those of Vite 6 and 7 move a package's code to a cache
// folder without the files beside it, so `init` imports the WebAssembly module as code.

import type { InitInput } from "../../wasm/out/library.js";
import { init as initFrom } from "./web.js";

export * as default from "./development.js";
export * from "./web.js";

export async function init(source?: InitInput): Promise<void> {
  return initFrom(source ?? (await import("./embedded.mjs")).default);
}
