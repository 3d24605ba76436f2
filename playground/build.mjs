// Writes the static pages to `dist`.

import { cpSync, rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: {
    main: "src/main.ts",
    style: "src/style.css",
    analyser: "src/worker/analyser.ts",
    runner: "src/worker/runner.ts",
  },
  bundle: true,
  minify: true,
  format: "esm",
  loader: { ".wat": "text" },
  outdir: "dist",
});
cpSync("public", "dist", { recursive: true });
cpSync("../bindings/wasm/out/editor_bg.wasm", "dist/editor.wasm");
