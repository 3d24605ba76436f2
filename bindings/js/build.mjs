// Bundles `src` for Node and for the web, and puts the WebAssembly module and the licences beside it.

import { copyFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
const common = { bundle: true, target: "es2022" };
// One CommonJS file serves both `import` and `require`, so a process never holds two instances.
await build({ ...common, entryPoints: ["src/node.ts"], platform: "node", outfile: "dist/node.js" });
await build({ ...common, entryPoints: ["src/web.ts"], format: "esm", outfile: "dist/web.mjs" });
copyFileSync("../wasm/out/library_bg.wasm", "dist/wgc.wasm");
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) {
  copyFileSync(`../../${licence}`, `dist/${licence}`);
}
