// The installed package in Node: in bundles, and loaded from a `file:` URL. Each program runs in a
// process of its own, since a process loads the WebAssembly module once.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import * as esbuild from "esbuild";
import * as vite from "vite";

/** No `node_modules` is above this folder, so a bundle in it must be complete. */
const elsewhere = mkdtempSync(join(tmpdir(), "wgc-"));
after(() => rmSync(elsewhere, { recursive: true }));

const node = (...args) => execFileSync(process.execPath, args, { encoding: "utf8", stdio: "pipe" });

writeFileSync(
  "program.js",
  `import wgc, { assemble } from "wgc-wat";
  console.log(assemble("(module)").binary.length + wgc.format("( module )"));`,
);
const OUTPUT = "8(module)\n\n";

for (const [format, name] of Object.entries({ cjs: "esbuild.cjs", esm: "esbuild.mjs" })) {
  test(`a bundle by esbuild, as ${format}`, async () => {
    const outfile = join(elsewhere, name);
    const options = { bundle: true, platform: "node", format, outfile };
    const { warnings } = await esbuild.build({ ...options, entryPoints: ["program.js"] });
    assert.deepEqual(warnings, []);
    assert.equal(node(outfile), OUTPUT);
  });
}

test("a bundle by Vite", async () => {
  const outDir = join(elsewhere, "vite");
  const rollupOptions = { output: { entryFileNames: "program.mjs" } };
  const build = { ssr: "program.js", outDir, rollupOptions };
  await vite.build({ logLevel: "error", ssr: { noExternal: true }, build });
  assert.equal(node(join(outDir, "program.mjs")), OUTPUT);
});

test("a bundle for browsers takes the web entry point by `require` too", async () => {
  const stdin = { contents: 'require("wgc-wat").init()', resolveDir: "." };
  const options = { stdin, bundle: true, format: "esm", write: false, metafile: true };
  const { inputs } = (await esbuild.build(options)).metafile;
  assert.deepEqual(Object.keys(inputs), ["node_modules/wgc-wat/dist/web.mjs", "<stdin>"]);
});

test("`init` reads a `file:` URL, as an object or a string", () => {
  const file = join(elsewhere, "a copy é.wasm");
  copyFileSync("node_modules/wgc-wat/dist/wgc.wasm", file);
  const href = JSON.stringify(pathToFileURL(file));
  for (const entry of ["wgc-wat", "./node_modules/wgc-wat/dist/web.mjs"]) {
    const run = (source) =>
      node(
        "--input-type=module",
        "--eval",
        `import { format, init } from "${entry}"; await init(${source}); console.log(format("( module )"))`,
      );
    assert.equal(run(href), "(module)\n\n");
    assert.equal(run(`new URL(${href})`), "(module)\n\n");
    assert.throws(() => run(`${href} + ".missing"`), /ENOENT/);
  }
});
