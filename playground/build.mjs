// Writes the static pages to `dist`.

import { cpSync, rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
const common = { bundle: true, minify: true };
const runner = await build({ ...common, entryPoints: ["src/worker/runner.ts"], write: false });
await build({
  ...common,
  define: { RUNNER_SOURCE: JSON.stringify(runner.outputFiles[0].text) },
  entryPoints: {
    main: "src/main.ts",
    style: "src/style.css",
    analyser: "src/worker/analyser.ts",
  },
  format: "esm",
  loader: { ".wat": "text" },
  outdir: "dist",
});
cpSync("public", "dist", { recursive: true });
cpSync("../bindings/wasm/out/editor_bg.wasm", "dist/editor.wasm");
