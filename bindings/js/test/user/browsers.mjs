// The installed package in Chromium: as it is, built by Vite, and under Vite's development server.
// .ci/checks/npm.sh runs this file, beside the playground's browser.mjs.

import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import wat from "wgc-wat/vite";
import { openSite } from "./browser.mjs";

const pageWith = (source) => `<!doctype html>
<link rel="icon" href="data:,">
<script type="module">
  import wgc, { assemble, init } from "${source}";
  let early;
  try { assemble("") } catch (error) { early = error.message }
  await init();
  const { binary } = wgc.assemble('(func (export "f") (result i32) (i32.const 42))');
  const { instance } = await WebAssembly.instantiate(binary);
  document.body.innerHTML = "<output></output>";
  const result = [instance.exports.f(), wgc.init === init, early];
  document.querySelector("output").textContent = result.join(" ");
</script>`;

mkdirSync("app", { recursive: true });
writeFileSync("app/index.html", pageWith("wgc-wat"));
writeFileSync("plain.html", pageWith("./node_modules/wgc-wat/dist/web.mjs"));
const answer = (value) => `(func (export "answer") (result i32)\n  (i32.const ${value}))`;
const BROKEN = answer(1).replace("i32.const", "i64.const");
mkdirSync("plugin", { recursive: true });
writeFileSync(
  "plugin/index.html",
  `<script type="module">
    import binary from "./answer.wat";
    const { instance } = await WebAssembly.instantiate(binary);
    document.body.append("the answer is " + instance.exports.answer());
  </script><body>`,
);
const site = await openSite(".");
after(site.close);

async function assertWorks(url) {
  const { page, problems } = await site.newPage({ allowed: new URL("/", url).href });
  await page.goto(url);
  await page
    .locator("output")
    .waitFor()
    .catch(() => problems.push("the page shows no result"));
  assert.deepEqual(problems, []);
  assert.match(await page.locator("output").textContent(), /^42 true .*`await init\(\)`/);
  await page.close();
}

test("a page without a bundler", () => assertWorks(`${site.url}plain.html`));

// Vite sets NODE_ENV only once in a process, so each test sets what the `vite` command would.
for (const version of ["vite6", "vite7", "vite"]) {
  const config = { root: "app", cacheDir: `../node_modules/.${version}`, logLevel: "warn" };

  test(`${version} build`, async () => {
    process.env.NODE_ENV = "production";
    const { build } = await import(version);
    const options = { outDir: version, target: "es2022", reportCompressedSize: false };
    const { output } = await build({ ...config, base: "./", build: options });
    const code = output.map((file) => file.code ?? "").join("");
    assert.ok(code.length < 100_000, "a production build must not embed the WebAssembly module");
    await assertWorks(`${site.url}app/${version}/index.html`);
  });

  test(`${version} development server`, async (context) => {
    process.env.NODE_ENV = "development";
    const { createServer } = await import(version);
    const server = await createServer({
      ...config,
      optimizeDeps: { entries: "index.html" },
      server: { host: "127.0.0.1", port: 0 },
    });
    context.after(() => server.close());
    await server.listen();
    await assertWorks(server.resolvedUrls.local[0]);
  });

  test(`${version} with the plugin`, async (context) => {
    const { build, createServer } = await import(version);
    const own = { ...config, root: "plugin", logLevel: "silent", plugins: [wat()] };
    process.env.NODE_ENV = "production";
    writeFileSync("plugin/answer.wat", BROKEN);
    await assert.rejects(build(own), /answer\.wat.*E0401/s);
    writeFileSync("plugin/answer.wat", answer(42));
    await build({ ...own, base: "./", build: { outDir: version, target: "es2022" } });
    const built = await site.newPage();
    await built.page.goto(`${site.url}plugin/${version}/index.html`);
    await built.page.getByText("the answer is 42").waitFor();
    await built.page.close();

    process.env.NODE_ENV = "development";
    const server = await createServer({ ...own, server: { host: "127.0.0.1", port: 0 } });
    context.after(() => server.close());
    await server.listen();
    const { page } = await site.newPage();
    await page.goto(server.resolvedUrls.local[0]);
    await page.getByText("the answer is 42").waitFor();
    writeFileSync("plugin/answer.wat", BROKEN);
    const overlay = page.locator("vite-error-overlay");
    await overlay.locator(".file", { hasText: /answer\.wat:2:/ }).waitFor();
    assert.match(await overlay.locator(".frame").textContent(), /\^{13} this is `i64`/);
    writeFileSync("plugin/answer.wat", answer(43));
    await page.getByText("the answer is 43").waitFor();
    await page.close();
  });
}
