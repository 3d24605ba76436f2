// The Run tab.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { linkTo, open } from "./page.mjs";

const PETS = readFileSync(new URL("../../tests/cli/run/pets.wat", import.meta.url), "utf8");

/** Opens a text at the Run tab. `run` gives the lines that a call prints after its own. */
async function openRun(context, text, options) {
  const steps = await open(context, linkTo(text), options);
  const { page, press, tab } = steps;
  await tab("Run");
  async function run(label, ...typed) {
    await page.getByLabel("Exported function").selectOption({ label });
    for (const [index, value] of typed.entries()) {
      await page.locator("#arguments input").nth(index).fill(value);
    }
    await page.locator("#log").evaluate((log) => log.replaceChildren());
    await press("Run");
    await page.locator("#log :is(.result, .error, .failed)").first().waitFor();
    await page.locator("#stop:disabled").waitFor();
    return page.locator("#log p:not(.call)").allTextContents();
  }
  return { ...steps, run };
}

test("objects, exceptions and tests are shown as the command line shows them", async (context) => {
  const { run, sees } = await openRun(context, PETS);
  assert.deepEqual(await run("tom"), ["$cat { $legs: 4, $lives: 9 }"]);
  const [thrown, place] = await run("open_door");
  assert.equal(thrown, "uncaught exception: $escaped was thrown with 17");
  assert.equal(place, "at line 16: throw $escaped");
  await sees("#editor .trap", /^throw \$escaped$/);

  const lines = await run("2 tests");
  assert.deepEqual(lines.slice(0, 2), ["ok $cats_have_four_legs", "FAILED $cats_know_tricks"]);
  assert.match(lines.slice(2).join("\n"), /at line 10.*line 12.*line 20.*\n1 passed, 1 failed$/s);
});

test("every kind of value is printed, logged and bounded", async (context) => {
  const { run } = await openRun(
    context,
    `(import "env" "print" (func $print (param anyref f32 externref)))
    (import "wasm:js-string" "concat" (func $concat (param externref externref) (result (ref extern))))
    (import "'" "a\\n" (global $a externref))
    (type $node (struct (field $next (mut (ref null $node)))))
    (type $twin (struct (field $other (mut (ref null $twin)))))
    (type $bytes (array i8))
    (type (struct (field v128 f64 funcref exnref i64)))
    (func $first (call $print (array.new $bytes (i32.const -1) (i32.const 2)) (f32.const 0.1) (global.get $a)))
    (start $first) (elem declare func $first)
    (func (export "main") (result (ref $twin) anyref anyref externref externref) (local $n (ref $node))
      (struct.set $node $next (local.tee $n (struct.new_default $node)) (local.get $n))
      (local.get $n)
      (array.new_default $bytes (i32.const 1_000_000))
      (struct.new 3 (v128.const i32x4 1 -2 3 -4) (f64.const 1e21) (ref.func $first) (ref.null exn) (i64.const -1))
      (extern.convert_any (ref.i31 (i32.const 1)))
      (call $concat (global.get $a) (global.get $a)))`,
  );
  const results = [
    "$twin { $other: <cycle to $twin> }",
    `$bytes [${"0, ".repeat(100)}… 999900 more]`,
    "struct { i32x4 1 -2 3 -4, 1e21, func $first, null, -1 }",
    "extern i31 1",
    '"a\\na\\n"',
  ];
  assert.deepEqual(await run("main"), ["$bytes [255, 255] 0.1 a\n", results.join("\n")]);
});

test("an argument is read as the text format reads it", async (context) => {
  const types = ["i32", "f32", "f64", "v128", "eqref", "externref", "(ref $cat)"];
  const identity = (type) =>
    `(func (export "${type}") (param $it ${type}) (result ${type}) (local.get 0))`;
  const { run } = await openRun(
    context,
    `(module (type $cat (struct)) ${types.map(identity).join("\n")})`,
  );
  for (const [type, typed, printed] of [
    ["i32", "1_000", "1000"],
    ["f32", "0.1", "0.1"],
    ["f32", "-nan:0x1", "-nan:0x1"],
    ["f64", "0x1p3", "8"],
    ["f64", "-nan", "-nan"],
    ["f64", "-0", "-0"],
    ["v128", "i64x2 1 -1", "i32x4 1 0 -1 -1"],
    ["eqref", "5", "i31 5"],
    ["eqref", "null", "null"],
    ["externref", "two words", '"two words"'],
  ]) {
    assert.deepEqual(await run(type, typed), [printed]);
  }
  assert.match((await run("v128", "7"))[0], /^argument \$it: .* v128, .* i32x4 1 2 3 4$/);
  assert.match((await run("(ref $cat)", "null"))[0], /^argument \$it: .*\(ref \$cat\).*only code/);
});

test("an endless recursion marks its call, even in a collapsed function", async (context) => {
  const text = `(func $down (export "main") (param i32) (result i32)
  (i32.add
    (i32.const 1)
    (call $down (local.get 0))))`;
  const { run, keys, sees } = await openRun(context, text);
  await sees(".cm-foldGutter", "⌄");
  await keys("Control+Alt+BracketLeft");
  await sees(".cm-foldPlaceholder");
  assert.deepEqual(await run("main"), ["the call stack is exhausted", "at line 4: call $down"]);
  await sees("#editor .trap", /^call \$down$/);
});

test("an import that has a result is refused when it is called", async (context) => {
  const text = `(import "Math" "log" (func $log (param f64) (result f64)))
    (func (export "main") (result f64) (call $log (f64.const 2)))`;
  const [refusal, place] = await (await openRun(context, text)).run("main");
  assert.match(refusal, /^nothing provides the import "Math" "log"/);
  assert.equal(place, "at line 2: call $log");
});

test("arguments stay while their function does, and Run needs no network", async (context) => {
  const echo = '(func (export "echo") (param $n i32) (result i32) (local.get $n))';
  const { page, run, write, sees, openFile } = await openRun(context, echo);
  const requests = [];
  page.on(
    "request",
    (request) => /^http.*(js|wasm)$/.test(request.url()) && requests.push(request.url()),
  );
  assert.deepEqual(await run("echo", "7"), ["7"]);
  await write(`${echo} (func (export "other"))`);
  await page.locator("#exports option", { hasText: "other" }).waitFor({ state: "attached" });
  assert.deepEqual(await run("other"), ["nothing"]);
  assert.deepEqual(await run("echo"), ["7"]);
  assert.deepEqual(requests, []);

  await openFile("(memory 1)");
  await sees("#notice", "Opened");
  assert.equal(await page.locator("#arguments input").count(), 0);
});

test("a result has room on a narrow screen, and on a low one", async (context) => {
  const text = `(type $t (struct)) (func (export "main") (param ${"i32 ".repeat(6)}))`;
  for (const [width, height] of [
    [320, 568],
    [568, 320],
    [844, 390],
  ]) {
    const { page, run, tab } = await openRun(context, text, { viewport: { width, height } });
    const heightOf = async (selector) => (await page.locator(selector).boundingBox()).height;
    await run("main");
    const { y } = await page.locator("#log .result").boundingBox();
    assert.ok((await heightOf("#log")) >= 120 && y > 0 && y < height, `${width}: ${y}`);
    await tab("Types");
    assert.ok((await heightOf("#picture")) >= 120);
    assert.equal(
      await page.evaluate(() => document.documentElement.scrollWidth > innerWidth),
      false,
    );
  }
});
