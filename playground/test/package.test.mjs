// The npm package in a browser, as it is and through a bundler. It must have been built.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { build } from "vite";
import { openSite } from "./browser.mjs";

const pageWith = (source) => `<!doctype html>
<link rel="icon" href="data:,">
<script type="module">
  import { assemble, init } from "${source}";
  let early;
  try { assemble("") } catch (error) { early = error.message }
  await init();
  const { binary } = assemble('(func (export "f") (result i32) (i32.const 42))');
  const { instance } = await WebAssembly.instantiate(binary);
  document.body.innerHTML = "<output></output>";
  document.querySelector("output").textContent = instance.exports.f() + " " + early;
</script>`;

test("the package works in a page, with and without a bundler", async (context) => {
  const root = mkdtempSync(join(tmpdir(), "wgc-"));
  context.after(() => rmSync(root, { recursive: true }));
  for (const name of ["dist", "package.json"]) {
    const from = new URL(`../../bindings/js/${name}`, import.meta.url);
    cpSync(from, join(root, "node_modules/wgc-wat", name), { recursive: true });
  }
  writeFileSync(join(root, "plain.html"), pageWith("./node_modules/wgc-wat/dist/web.mjs"));
  writeFileSync(join(root, "index.html"), pageWith("wgc-wat"));
  await build({ root, base: "./", logLevel: "warn" });

  const site = await openSite(root);
  context.after(site.close);
  for (const path of ["plain.html", "dist/index.html"]) {
    const { page, problems } = await site.newPage();
    await page.goto(site.url + path);
    assert.match(await page.locator("output").textContent(), /^42 .*`await init\(\)`/);
    assert.deepEqual(problems, []);
  }
});
