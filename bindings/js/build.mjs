// Bundles `src` for Node and for the web, and puts the WebAssembly module and the licences beside it.

import { execFileSync } from "node:child_process";
import { copyFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
const common = {
  bundle: true,
  target: "es2022",
  inject: ["src/host.ts"],
  external: ["./embedded.mjs"],
};
const asModules = { format: "esm", outdir: "dist", outExtension: { ".js": ".mjs" } };
// One CommonJS file serves both `import` and `require`, so a process never holds two instances.
await build({ ...common, entryPoints: ["src/node.ts"], platform: "node", outfile: "dist/node.js" });
await build({ ...common, ...asModules, entryPoints: ["src/web.ts", "src/development.ts"] });
await build({ ...asModules, entryPoints: ["src/vite.mts"], target: common.target });
// Binaryen's higher levels inline and reorder functions, and the result compresses less well.
const features = "simd bulk-memory sign-ext nontrapping-float-to-int reference-types multivalue";
execFileSync(process.execPath, [
  ...["node_modules/binaryen/bin/wasm-opt", "-O1", "../wasm/out/library_bg.wasm"],
  ...["-o", "dist/wgc.wasm", ...features.split(" ").map((name) => `--enable-${name}`)],
]);
await build({
  ...asModules,
  entryPoints: { embedded: "dist/wgc.wasm" },
  loader: { ".wasm": "binary" },
  target: common.target,
});
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) {
  copyFileSync(`../../${licence}`, `dist/${licence}`);
}
