// The one instance of the WebAssembly module, and what is done when a call into it throws.

import instantiate, {
  __wbg_reset_state,
  type InitInput,
  initSync,
} from "../../wasm/out/library.js";
import type { FileSystem } from "./host.js";

let isStarted = false;
let readModule: () => BufferSource | undefined;

/** Says how to get the module at the first call, if `start` has not come before. */
export function startOnDemand(read: typeof readModule): void {
  readModule = read;
}

/** Starts the instance, unless it runs already. */
export async function start(source: () => InitInput | Promise<InitInput>): Promise<void> {
  if (!isStarted) {
    await instantiate({ module_or_path: await source() });
    isStarted = true;
  }
}

/** The file's bytes, if `source` is a `file:` URL and there is a file system. Node cannot fetch one. */
export function readFileUrl(source: unknown, fs: FileSystem | undefined): BufferSource | undefined {
  // `instanceof` would miss a URL from another realm, such as jsdom's.
  const href = typeof source === "string" ? source : (source as Partial<URL> | null)?.href;
  return href?.match(/^file:/i) ? fs?.readFileSync(new URL(href)) : undefined;
}

export function withInstance<T>(work: () => T): T {
  if (!isStarted) {
    const module = readModule();
    if (module === undefined) {
      throw new Error("outside Node, `await init()` must come before any other function");
    }
    initSync({ module });
    isStarted = true;
  }
  try {
    return work();
  } catch (thrown) {
    // A refusal is a string. Anything else, such as running out of memory, stopped Rust halfway.
    if (typeof thrown !== "string") {
      __wbg_reset_state();
    }
    throw thrown;
  }
}
