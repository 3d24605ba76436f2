// Typing, rewriting, undoing, and opening files.

import assert from "node:assert/strict";
import { test } from "node:test";
import { linkTo, open } from "./page.mjs";

test("Enter after a whole word starts a line", async (context) => {
  const { page, keys, sees, holds } = await open(context, linkTo("(func\n)"));
  await keys("End", "Enter");
  for (const word of ["i32.add", "return"]) {
    await page.keyboard.type(word);
    await sees(".cm-tooltip-autocomplete [aria-selected]", word);
    // CodeMirror ignores keys for a moment after the list opens.
    await page.waitForTimeout(300);
    await page.keyboard.press("Enter");
  }
  await holds("(func", "i32.add", "return", "", ")");
});

test("a rewrite is undone from wherever the focus is", async (context) => {
  const text = "(func   (param i32) (drop (get_local 0)))";
  const { page, press, tab, sees, holds } = await open(context, linkTo(text));
  const fixed = () => holds(text.replace("get_local", "local.get"));
  await press("Fix");
  await fixed();
  await page.keyboard.press("ControlOrMeta+z");
  await holds(text);

  await tab("Messages");
  await page.locator("#messages .fixes button").click();
  await fixed();
  await page.keyboard.press("ControlOrMeta+z");
  await holds(text);
  await page.keyboard.press("ControlOrMeta+Shift+z");
  await fixed();

  await press("Format");
  await holds("(func (param i32)", "  (drop (local.get 0)))", "");
  await press("Undo");
  await fixed();
  await page.keyboard.press("ControlOrMeta+Enter");
  await sees('[role="tab"][aria-selected="true"]', "Run");
});

test("Escape closes an explanation", async (context) => {
  const { page, keys, sees } = await open(context, linkTo("(func nop)"));
  for (const show of [
    () => keys("End", "ArrowLeft", "ArrowLeft", "ControlOrMeta+i"),
    () => page.locator("#editor .cm-line span", { hasText: "nop" }).hover(),
  ]) {
    await show();
    await sees(".hover", "nop");
    await page.keyboard.press("Escape");
    await page.locator(".hover").waitFor({ state: "detached" });
  }
});

test("Fold says what keeps it from folding", async (context) => {
  const { press, sees } = await open(context, linkTo("(func\n  i32.const 1\n  call $nowhere)"));
  await press("Fold");
  await sees("#notice", /Cannot fold: .*\$nowhere.*line 3/);
});

test("a file is read as `wgc check` reads it", async (context) => {
  const { openFile, sees, holds } = await open(context);
  await openFile(Buffer.from("\uFEFF(func) ;; é", "utf16le"));
  await holds("(func) ;; é");
  await openFile("(memory 1)", "text.wasm");
  await holds("(memory 1)");
  await openFile(Buffer.from('(data "é")', "latin1"));
  await sees("#messages", /E0001.*a\.wat:1:8/s);
});

test("a slow file shows progress, and replaces no later choice", async (context) => {
  const prepare = () => {
    const read = File.prototype.arrayBuffer;
    File.prototype.arrayBuffer = function () {
      return new Promise((resolve) => {
        window.finishReading = () => resolve(read.call(this));
      });
    };
  };
  const { page, openFile, choose, sees, press } = await open(context, undefined, { prepare });
  await openFile("(memory 1)");
  await sees("#notice", "Opening a.wat…");
  await choose("Closures");
  await page.evaluate(() => window.finishReading());
  await press("Format");
  await sees("#notice", "formatted already");
  await sees("#editor", "A closure is a struct");
});

test("the examples are formatted, and Variance shows what is refused", async (context) => {
  const viewport = { width: 1280, height: 800 };
  const { page, choose, press, tab, sees } = await open(context, undefined, { viewport });
  for (const title of [
    "Closures",
    "A class hierarchy",
    "Equivalent types",
    "Old syntax to fix",
    "Variance",
  ]) {
    await choose(title);
    await press("Format");
    await sees("#notice", "formatted already");
  }
  await sees("#messages .label", "must be");
  const edges = await page
    .locator("#messages .label")
    .evaluateAll((labels) => labels.map((it) => it.getBoundingClientRect().right));
  assert.ok(Math.max(...edges) <= viewport.width, `${edges}`);
  await tab("Types");
  await sees(".card.refused");
  assert.deepEqual(await page.locator(".card.refused b").allTextContents(), [
    "$apple_bowl",
    "$eat_apple",
  ]);
});
