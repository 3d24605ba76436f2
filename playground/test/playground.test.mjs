// Uses the built pages as a person would. Each step waits for what it should show.

import assert from "node:assert/strict";
import { test } from "node:test";
import { linkTo, open } from "./page.mjs";

test("a mistake is shown, fixed, formatted and run", async (context) => {
  const { page, press, tab, sees, holds } = await open(context);
  await page.locator("#editor .cm-content").click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.press("Delete");
  await page.keyboard.type(
    '(func (export "🦀") (param $n i32) (result i32) (i32.mull (local.get $n) (i32.const 6)))',
  );
  await tab("Messages");
  await sees("#messages .red", "error[E0104]");
  await sees(".cm-lintRange-error", "i32.mull");

  await page.locator(".cm-lintRange-error").hover();
  await page.locator(".cm-diagnosticAction", { hasText: "i32.mul" }).first().click();
  await sees("#messages", "No errors");

  await press("Format");
  const head = '(func (export "🦀") (param $n i32) (result i32)';
  await holds(head, "  (i32.mul (local.get $n) (i32.const 6)))", "");
  await press("Unfold");
  await holds(head, "  local.get $n", "  i32.const 6", "  i32.mul)", "");
  await press("Fold");
  await holds(head, "  (i32.mul (local.get $n) (i32.const 6)))", "");

  await tab("Run");
  await page.getByLabel("$n i32").fill("seven");
  await press("Run");
  await sees("#log .error", "argument $n: expected a value of type i32, found seven");
  await page.getByLabel("$n i32").fill("7");
  await press("Run");
  await sees("#log .result", /^42$/);
});

test("an endless loop is stopped, and a trap is marked", async (context) => {
  const text = `(import "env" "log" (func $log (param i64)))
    (func (export "main") (loop (call $log (i64.const -1)) (br 0)))
    (func $divide (result i32) ;; 🦀
      (i32.div_u
        (i32.const 1) (i32.const 0)))
    (func (export "trap") (drop (call $divide)))`;
  const { page, press, tab, sees } = await open(context, linkTo(text));
  await tab("Run");
  await press("Run");
  await sees("#log .log", "only the first 1000 lines");
  const runner = page.workers().find((worker) => worker.url().startsWith("blob:"));
  await Promise.all([new Promise((resolve) => runner.on("close", resolve)), press("Stop")]);
  await sees("#log", "Stopped.");

  await page.getByLabel("Exported function").selectOption({ label: "trap" });
  await press("Run");
  await sees("#editor .trap", /^i32\.div_u$/);
  await sees("#log", /divide by zero.*at line 4.*called from line 6/);
});

test("a shared link brings back the text, as text, and runs nothing", async (context) => {
  const name = "<script>alert(1)</script><img src=x onerror=alert(2)>";
  const lines = [
    `(import "env" "log" (func $log))`,
    `(type $"${name}" (struct (field $"${name}" i32)))`,
    `(func $"${name}" (export "${name}") (param $"${name}" i32) (local $"<script>" i32))`,
    "(start $log)",
  ];
  const author = await open(context);
  await author.write(lines.join("\n"));
  await author.press("Share");
  await author.sees("#notice", "link");

  const { page, press, tab, sees, holds } = await open(context, author.page.url());
  await holds(...lines);
  await sees("#messages", '$"<script>"');
  await page.locator("#editor .token-function", { hasText: "<script>" }).hover();
  await sees(".hover", "<script>");
  await tab("Bytes");
  await sees("#bytes", "<");
  await tab("Types");
  await page.locator(".card.defined", { hasText: "<script>" }).click();
  await press("struct");
  await sees("#answer.yes", "<script>");
  await tab("Run");
  await sees("#arguments", "<script>");
  assert.equal(await page.locator("#log p").count(), 0);
  assert.equal(page.workers().length, 1);
  await press("Run");
  await sees("#log", /<script>.*nothing/);
  assert.equal(await page.locator("body script, main img:not(.cm-widgetBuffer)").count(), 0);
});

test("a link that is damaged or too large is refused", async (context) => {
  for (const link of [linkTo("(module)").slice(0, -4), linkTo(" ".repeat(17 << 20))]) {
    const { sees } = await open(context, link);
    await sees("#notice", "damaged, or holds too much");
  }
});

test("an instruction lights its bytes, and bytes their instruction", async (context) => {
  const text = ";; é🦀\n(func (drop (i32.add (i32.const 300) (i32.const -1))))";
  const { page, tab, sees } = await open(context, linkTo(text));
  await tab("Bytes");
  await sees("#bytes", "code section");
  await page.locator("#editor .token-number", { hasText: "300" }).hover();
  await sees("#bytes .lit", /^41 ac 02 +i32\.const 300$/);
  await page.locator("#bytes .cm-line", { hasText: "6a" }).hover();
  await sees("#editor .lit", /^i32\.add$/);
});

test("each example shows what it says", async (context) => {
  const { page, press, tab, sees, choose } = await open(context);
  const pick = (name) => page.locator(".card b").getByText(name, { exact: true }).click();
  const prints = async (log) => {
    await tab("Run");
    await press("Run");
    await page.locator("#log .result").waitFor();
    assert.deepEqual(await page.locator("#log :is(.log, .result)").allTextContents(), log);
  };
  await pick("$parrot");
  await pick("$animal");
  await sees("#answer.yes", "$bird");
  await press("Swap");
  await sees("#answer.no", "is not a subtype");
  await prints(["2", "100", "nothing"]);

  await choose("Closures");
  await sees("#arguments", "$start");
  await prints(["1", "101", "2", "3"]);

  await choose("Variance");
  await sees("#messages", /invariant.*contravariant/s);

  await choose("Equivalent types");
  await sees(".card", "$feetfinal= $metres");
  await prints(["1", "0", "nothing"]);

  await choose("Old syntax to fix");
  await sees("#messages", "get_local");
  await press("Fix");
  await sees("#messages", "No errors");
  await prints(["42"]);
});

test("a dropped binary is disassembled, and a damaged one explained", async (context) => {
  const { page, sees } = await open(context);
  const drop = async (bytes) => {
    const dataTransfer = await page.evaluateHandle((bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], "a.wasm"));
      return transfer;
    }, bytes);
    await page.dispatchEvent("#editor .cm-content", "drop", { dataTransfer });
  };
  const memory = [0, 97, 115, 109, 1, 0, 0, 0, 5, 3, 1, 0, 7];
  await drop(memory);
  await sees("#editor", "(memory (;0;) 7)");
  await sees("#answer", "no types");
  await drop(memory.slice(0, -1));
  await sees("#messages", /a\.wasm.*error/s);
});

test("the keyboard is enough, at a phone's width", async (context) => {
  const link = linkTo('(func (export "main") (result i32)\n  (i32.cnst 5))');
  const { page, sees } = await open(context, link, { viewport: { width: 360, height: 700 } });
  const keys = async (...names) => {
    for (const name of names) await page.keyboard.press(name);
  };
  await sees(".cm-lintRange-error", "i32.cnst");
  await keys(...Array(11).fill("Tab"), "ArrowDown", "ControlOrMeta+.");
  await sees("#messages", "No errors");
  await keys("ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "ControlOrMeta+i");
  await sees(".hover", "i32.const");

  await keys("End", "ArrowLeft");
  await page.keyboard.type(" i32.popc");
  await sees(".cm-tooltip-autocomplete [aria-selected]", "i32.popcnt");
  // CodeMirror ignores keys for a moment after the list opens.
  await page.waitForTimeout(500);
  await keys("Enter", "ControlOrMeta+Enter");
  await sees("#log .result", /^2$/);

  await keys("Tab", "Home", "ArrowRight");
  await sees('[role="tab"][aria-selected="true"]:focus', "Bytes");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});
