// Bundles the extension and its server into `out`.

import { copyFileSync } from "node:fs";
import { build } from "esbuild";

await build({
  entryPoints: ["src/extension.ts", "src/server.ts"],
  bundle: true,
  minify: true,
  platform: "node",
  external: ["vscode"],
  outdir: "out",
});
copyFileSync("../../bindings/wasm/out/editor_bg.wasm", "out/editor.wasm");
