// The one instance of the WebAssembly module, and what is done when a call into it throws.

import { __wbg_reset_state, initSync } from "../../wasm/out/library.js";

let isStarted = false;
let readModule: (() => BufferSource) | undefined;

/** Says how to get the module at the first call, if `start` has not come before. */
export function startOnDemand(read: () => BufferSource): void {
  readModule = read;
}

/** Starts the instance with `instantiate`, unless it runs already. */
export async function start(instantiate: () => Promise<unknown>): Promise<void> {
  if (!isStarted) {
    await instantiate();
    isStarted = true;
  }
}

export function withInstance<T>(work: () => T): T {
  if (!isStarted) {
    if (readModule === undefined) {
      throw new Error("outside Node, `await init()` must come before any other function");
    }
    initSync({ module: readModule() });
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
