// The bundled server: `wgc lsp` as WebAssembly, in a process that the client talks to over IPC.

import { lstatSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Files, initSync, Server } from "../../../bindings/wasm/out/editor.js";

/** The server writes a path as a URI does, and so a drive as `/C:/`. */
function native(path: string): string {
  return process.platform === "win32" ? path.replace(/^\/(?=[a-z]:)/i, "") : path;
}

/** The inverse of `native`. */
function portable(path: string): string {
  return process.platform === "win32"
    ? path.replace(/\\/g, "/").replace(/^(?=[a-z]:)/i, "/")
    : path;
}

const files: Files = {
  read: (path) => readFileSync(native(path)),
  list: (path) => readdirSync(native(path)),
  isFile: (path) => statSync(native(path)).isFile(),
  isFolder: (path) => statSync(native(path)).isDirectory(),
  isLink: (path) => lstatSync(native(path)).isSymbolicLink(),
  realPath: (path) => portable(realpathSync(native(path))),
};

initSync({ module: readFileSync(join(__dirname, "editor.wasm")) });
const server = new Server(files);

// A trap ends the process, and the client starts another.
process.on("message", (message: { method?: string }) => {
  if (message.method === "exit") {
    process.exit();
  }
  server.receive(JSON.stringify(message));
  // Messages that arrive together are handled together, so the server skips outdated versions.
  setImmediate(() => {
    for (const reply of server.poll()) {
      process.send?.(JSON.parse(reply));
    }
  });
});
