// The playground keeps a person's work, or asks before it loses any.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { isFirefox } from "./browser.mjs";
import { linkTo, open, site } from "./page.mjs";

const [MINE, OTHER] = ["(func $mine)", "(func $other)"];
const UNDO = "ControlOrMeta+z";
const REDO = "ControlOrMeta+Shift+Z";

/** Playwright sees no download and no question before unloading in an ordinary Firefox. */
const IN_CHROMIUM = { skip: isFirefox };

/** A function, then comment lines of 1,000 characters. */
const padded = (lines) => `(func $large)\n${`;; ${"x".repeat(996)}\n`.repeat(lines)}`;

/** A function, then comments that hold this many bytes that cannot be compressed. */
function incompressible(bytes) {
  const noise = createHash("shake256", { outputLength: bytes }).digest("base64");
  return `(func $large)\n${noise.replace(/.{1,1000}/g, ";; $&\n")}`;
}

/** Starts a reload that a dialog may cancel. */
const startReload = (page) => page.evaluate(() => void setTimeout(() => location.reload()));

/** Keeps the page's timers from firing, so that nothing is stored after a pause in typing. */
const stopTimers = (page) => page.evaluate(() => Object.assign(window, { setTimeout() {} }) && 0);

test("a reload straight after typing keeps the text, and undo does not empty it", async (context) => {
  const { page, write, keys, holds, drafts } = await open(context);
  await stopTimers(page);
  await write(MINE);
  await page.reload();
  await holds(MINE);
  await keys(UNDO, "End", ";", ";");
  await holds(`${MINE};;`);
  assert.deepEqual(await drafts(), [`${MINE};;`]);
});

test("a new tab has the text of one that was closed straight after typing", async (context) => {
  const first = await open(context);
  await stopTimers(first.page);
  await first.write(MINE);
  await Promise.all([
    first.page.waitForEvent("close"),
    first.page.close({ runBeforeUnload: true }),
  ]);
  const second = await open(context, site.url, { profile: first.page.context() });
  await second.holds(MINE);
});

test("a text that an example, a link or a file replaces stays a draft", async (context) => {
  const { page, write, choose, openFile, press, sees, holds, drafts } = await open(context);
  await write("(func $a)");
  await choose("Closures");
  await write("(func $b)");
  await page.goto(linkTo(OTHER));
  await holds(OTHER);
  await write("(func $c)");
  await openFile("(func $file)");
  await holds("(func $file)");
  await choose("Variance");
  await page.reload();
  await sees("#messages", "invariant");
  assert.deepEqual(await drafts(), ["(func $c)", "(func $b)", "(func $a)"]);

  await press("Drafts");
  await page.getByRole("button", { name: "$b" }).click();
  await holds("(func $b)");
  await write("(func $b2)");
  assert.deepEqual(await drafts(), ["(func $b2)", "(func $c)", "(func $a)"]);
});

test("undo, redo and an emptied editor overwrite no draft", async (context) => {
  const { write, openFile, keys, holds, drafts } = await open(context);
  await write(MINE);
  await openFile(OTHER);
  await holds(OTHER);
  await keys(UNDO);
  await holds(MINE);
  await keys(REDO);
  await holds(OTHER);
  await keys("ControlOrMeta+a", "Delete");
  assert.deepEqual(await drafts(), [OTHER, MINE]);
  await write("(func $next)");
  assert.deepEqual(await drafts(), ["(func $next)", OTHER, MINE]);
});

test("two tabs that edit one draft keep both texts", async (context) => {
  const first = await open(context);
  await first.write(MINE);
  assert.deepEqual(await first.drafts(), [MINE]);
  const second = await open(context, site.url, { profile: first.page.context() });
  await second.holds(MINE);
  await second.write(OTHER);
  assert.deepEqual(await second.drafts(), [OTHER]);
  await first.page.waitForFunction((text) => Object.values(localStorage)[0].includes(text), OTHER);
  await first.write("(func $third)");
  assert.deepEqual(await first.drafts(), ["(func $third)", OTHER]);
});

test("a draft is deleted only after a question, and stays deleted", async (context) => {
  const { page, write, press, asks, holds, drafts } = await open(context);
  await write(MINE);
  await press("Drafts");
  await asks(() => press("Delete"), "dismiss");
  await holds(MINE);
  await asks(() => press("Delete"), "accept");
  await page.reload();
  await holds("");
  assert.deepEqual(await drafts(), []);
});

test(
  "a text too large to store is lost only after a question, and the older one stays",
  IN_CHROMIUM,
  async (context) => {
    const { page, write, openFile, keys, choose, press, asks, sees, holds } = await open(context);
    await write(MINE);
    await openFile(padded(6000));
    await sees("#unsaved", "cannot store");
    await keys(" ");

    assert.equal(await asks(() => choose("Closures"), "dismiss"), "confirm");
    assert.equal(await page.getByLabel("Examples").inputValue(), "");
    assert.equal(await asks(() => openFile(OTHER), "dismiss"), "confirm");
    assert.equal(await asks(() => page.goto(linkTo(OTHER)), "dismiss"), "confirm");
    await page.waitForURL(site.url);
    assert.equal(await asks(() => startReload(page), "dismiss"), "beforeunload");
    assert.equal(
      await asks(() => page.close({ runBeforeUnload: true }), "dismiss"),
      "beforeunload",
    );

    const [download] = await Promise.all([page.waitForEvent("download"), press("Save")]);
    assert.ok(readFileSync(await download.path(), "utf8") === ` ${padded(6000)}`);
    await asks(() => page.reload(), "accept");
    await holds(MINE);
    assert.ok(await page.locator("#unsaved").isHidden());
  },
);

test(
  "with storage switched off, only an edited text brings a question",
  IN_CHROMIUM,
  async (context) => {
    const prepare = () => {
      for (const area of ["localStorage", "sessionStorage"]) {
        Object.defineProperty(window, area, {
          get() {
            throw new DOMException("Access is denied", "SecurityError");
          },
        });
      }
    };
    const { page, write, choose, asks, sees } = await open(context, site.url, { prepare });
    await choose("Closures");
    await page.reload();
    await write(MINE);
    await sees("#unsaved", "cannot store");
    assert.equal(await asks(() => startReload(page), "dismiss"), "beforeunload");
    await asks(() => choose("Variance"), "accept");
    await sees("#messages", "invariant");
  },
);

test("Share gives only links that open", async (context) => {
  const { page, openFile, press, sees } = await open(context);
  const share = async (text, notice) => {
    await openFile(text);
    await sees("#notice", "Opened");
    await press("Share");
    await sees("#notice", notice);
    return page.url();
  };
  // Chromium opens links of up to 2 MiB, and Firefox of 1 MiB. The texts are a little below and above that.
  const parts = isFirefox ? 2 : 1;
  const link = await share(incompressible(1_540_000 / parts), "a link that holds the text");
  assert.ok(link.length > 2_050_000 / parts);
  await (await open(context, link)).sees("#editor", "$large");
  assert.equal(await share(incompressible(1_580_000 / parts), "too large for a link"), site.url);
  assert.equal(await share(padded(17_000), "too large for a link"), site.url);
});

// What releases have stored. Never change these values.
const OLD_LINES = [";; é🦀", '(func (export "old") (result i32) (i32.const -1))'];
const OLD_LINK =
  "#text=s7ZWOLzyw_xlDVwaaaV5yQoaqRUF-UUlCkr5OSlKmgoaRanFpTklCpnGRkAOkNRLzs8rLlHQNdTUBAA";
const storing = (area, key, value) =>
  `if (location.host) ${area}[${JSON.stringify(key)}] ??= ${JSON.stringify(value)}`;
const FORMAT_1 = storing("sessionStorage", "wgc-playground", OLD_LINES.join("\n"));
const FORMAT_2 = storing(
  "localStorage",
  "wgc-playground/draft/1x",
  '{"edited":1700000000000,"text":"(func $stored)"}',
);

test("a link of format 1 opens", async (context) => {
  await (await open(context, site.url + OLD_LINK)).holds(...OLD_LINES);
});

test("a tab's text of format 1 opens, and becomes a draft before a link replaces it", async (context) => {
  await (await open(context, site.url, { prepare: FORMAT_1 })).holds(...OLD_LINES);
  const { holds, drafts } = await open(context, linkTo(OTHER), { prepare: FORMAT_1 });
  await holds(OTHER);
  assert.deepEqual(await drafts(), [OLD_LINES.join("\n")]);
});

test("a draft of format 2 opens, beside a damaged one", async (context) => {
  const prepare = `${FORMAT_2}; ${storing("localStorage", "wgc-playground/draft/2", "{")}`;
  await (await open(context, site.url, { prepare })).holds("(func $stored)");
});
