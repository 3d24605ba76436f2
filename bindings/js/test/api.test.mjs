import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import * as wgc from "wgc-wat";

const { assemble, check, diff, disassemble, fix, format, snapshot, WgcError } = wgc;

// The package's memory is private, so it is caught as the instance is made.
const memories = [];
WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(...args) {
    super(...args);
    memories.push(this.exports.memory);
  }
};

const ANSWER = '(module (func $answer (export "answer") (result i32) (i32.const 42)))';

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  assert.fail("nothing was thrown");
}

function slice(text, { line, column, end_line, end_column }) {
  assert.equal(line, end_line);
  return text.split(/\r\n|\r|\n/)[line - 1].slice(column - 1, end_column - 1);
}

test("a binary runs, and stays whole after later calls", () => {
  const { binary, warnings } = assemble(ANSWER);
  assemble("(func)".repeat(100_000));
  assert.deepEqual(warnings, []);
  return WebAssembly.instantiate(binary).then(({ instance }) =>
    assert.equal(instance.exports.answer(), 42),
  );
});

test("require and import give the same functions", () => {
  assert.equal(createRequire(import.meta.url)("wgc-wat").assemble, assemble);
});

test("each option has its effect", () => {
  const struct = "(type $s (struct))";
  assert.equal(check(struct, { features: "wasm2" })[0].severity, "error");
  assemble(struct, { features: ["wasm2", "gc"] });
  assert.equal(assemble("(module $m)", { names: false }).binary.length, 8);
  assemble("(func (result i32))", { validate: false });
  assert.equal(assemble(struct, { names: false }).binary.length, 13);
  assert.notDeepEqual(
    assemble("(func (param anyref (ref i31)))", { encoding: "gc-draft" }).binary,
    assemble("(func (param anyref (ref i31)))").binary,
  );
  const draft = "(func (drop (i31.new (i32.const 1))))";
  assemble(draft, { dialect: "gc-draft" });
  assert.throws(() => assemble(draft, { file: "old.wat" }), /old\.wat:1:14/);

  const debug = assemble(ANSWER, { dwarf: "a.wat", sourceMap: { mapUrl: "m", textUrl: "a.wat" } });
  const module = new WebAssembly.Module(debug.binary);
  assert.equal(WebAssembly.Module.customSections(module, ".debug_line").length, 1);
  assert.deepEqual(JSON.parse(debug.sourceMap).sources, ["a.wat"]);

  const global = "(global $zero i32 (i32.const 0))";
  assert.equal(
    format(global, { width: 24, indent: "tabs" }),
    "(global $zero i32\n\t(i32.const 0))\n",
  );
  assert.equal(format("(func nop)", { indent: 3 }), "(func\n   nop)\n");
  assert.equal(format("(func nop)", { instructions: "folded" }), "(func\n  (nop))\n");
  assert.equal(format("(func (nop))", { instructions: "flat" }), "(func\n  nop)\n");

  const { binary } = assemble(ANSWER);
  assert.match(disassemble(binary, { fold: true, indent: 1 }), /\n {2}\(i32\.const 42\)/);
  assert.doesNotMatch(disassemble(binary, { names: false }), /\$answer/);
  assert.equal(disassemble(binary, { stable: true }), snapshot(ANSWER));
});

test("diff compares text and binaries by meaning", () => {
  assert.equal(diff(ANSWER, assemble(ANSWER, { names: false }).binary), "");
  assert.match(diff(ANSWER, ANSWER.replace("42", "43")), /- +i32\.const 42.*\n\+ +i32\.const 43/);
});

test("check takes a binary", () => {
  assert.deepEqual(check(assemble(ANSWER).binary), []);
  const { binary } = assemble(ANSWER.replace("i32.const", "i64.const"), { validate: false });
  const [{ code, offset }] = check(binary);
  assert.deepEqual([code, binary[offset]], ["E0401", 0x42]);
  const wide = assemble(`(func (param ${"i32 ".repeat(1000)} f64))`).binary;
  const [warning] = check(wide);
  const line = disassemble(wide).split("\n")[warning.line - 1];
  assert.deepEqual([warning.code, warning.offset], ["W0001", 0xc]);
  assert.equal(line.slice(warning.column - 1, warning.end_column - 1), "f64");
});

test("bad input throws the rendered text with its diagnostics", () => {
  const error = thrownBy(() => assemble("(func (call $nowhere))"));
  assert.ok(error instanceof WgcError && error instanceof Error);
  assert.match(error.message, /^error\[E0201\].*\n.*<input>:1:13/);
  assert.equal(error.diagnostics[0].code, "E0201");

  const cut = assemble(ANSWER).binary.slice(0, 20);
  for (const work of [() => disassemble(cut), () => snapshot(cut), () => format("(func")]) {
    assert.equal(thrownBy(work).diagnostics[0].severity, "error");
  }
});

test("an error keeps its diagnostics as JSON", () => {
  const error = thrownBy(() => assemble("(func nope)"));
  const { name, message, diagnostics } = error;
  assert.deepEqual(JSON.parse(JSON.stringify(error)), { name, message, diagnostics });
  assert.equal(diagnostics.length, 1);
});

test("warnings are allowed and denied", () => {
  const text = '(memory 1) (data "\u202e") (func (export "f") (local $unused i32))';
  const found = (options) => check(text, options).map((it) => `${it.severity} ${it.code}`);
  assert.deepEqual(found({ allow: ["W0004"] }), ["warning W0005"]);
  assert.deepEqual(found({ allow: ["W0004"], deny: ["warnings"] }), ["error W0005"]);
  assert.deepEqual(assemble(text, { allow: ["warnings"] }).warnings, []);
  assert.throws(() => assemble(text, { deny: ["W0004"] }), /error\[W0004\].*`deny`/s);
  assert.throws(() => check(text, { allow: ["E0401"] }), /only warnings can be allowed/);
});

test("diagnostics are rendered, of a text or of a binary", () => {
  const text = "(func (; 🦀 ;) (result i32) (i64.const 1))";
  assert.match(wgc.render(check(text), text), /<input>:1:28\n.*\^{13} /s);
  assert.ok(wgc.render(check(text), text, { color: true }).includes("\x1b["));
  const { binary } = assemble(text, { validate: false });
  assert.match(wgc.render(check(binary), binary), /i64\.const 1.*offset 0x/s);
  assert.match(wgc.render(check(binary.slice(0, 12)), binary.slice(0, 12)), /E0114/);
  assert.equal(wgc.render([], ""), "");
  assert.throws(() => wgc.render(check(text), {}), /no text is given for <input>/);
});

test("advice names the package's options", () => {
  assert.match(check("(type (struct))", { features: "wasm2" })[0].notes[0], /`features: "/);
  assert.doesNotMatch(thrownBy(() => disassemble(Buffer.from(ANSWER))).message, /`wgc/);
  assert.doesNotMatch(
    thrownBy(() => assemble("(func nope)\n(func $a (call $b))".repeat(200))).message,
    /`--/,
  );
});

test("bad arguments throw a TypeError that names the fault", () => {
  for (const [work, message] of [
    [() => assemble(Buffer.from(ANSWER)), /must be a string, not Uint8Array/],
    [() => check(), /not Undefined/],
    [() => disassemble(ANSWER), /must be a Uint8Array, not String/],
    [() => snapshot([0]), /not Array/],
    [() => format(ANSWER, null), /options must be an object/],
    [() => format(ANSWER, { widht: 3 }), /unknown field `widht`/],
    [() => format(ANSWER, { width: -1 }), /-1/],
    [() => format(ANSWER, { width: Number.NaN }), /`width` cannot be NaN/],
    [() => format(ANSWER, { indent: "\t" }), /number of spaces, or "tabs"/],
    [() => check(ANSWER, { features: "gcc" }), /`gcc`/],
  ]) {
    assert.throws(work, { name: "TypeError", message });
  }
  assert.equal(disassemble(runInNewContext("Uint8Array.of(0,97,115,109,1,0,0,0)")), "(module)\n");
});

test("positions index the string", () => {
  for (const start of ["", "\uFEFF", "\uFEFF(; 🦀 ;)", ";; 🦀\r\n", ";; é\r", "(; 🦀é🦀 ;)"]) {
    const text = `${start}(func (param i32) (; 🦀 ;) (drop (get_local 0)) (; 🦀 ;))`;
    const [diagnostic] = check(text);
    const regions = [diagnostic, diagnostic.labels[0], diagnostic.fixes[0].edits[0]];
    regions.push(fix(text).changes[0], thrownBy(() => assemble(text)).diagnostics[0]);
    regions.push(thrownBy(() => diff(ANSWER, text)).diagnostics[0]);
    assert.deepEqual(
      regions.map((region) => slice(text, region)),
      regions.map(() => "get_local"),
    );
  }
  const left = fix('(func (get_local 0) (call $"🦀"))');
  assert.equal(slice(left.text, left.errors.at(-1)), '$"🦀"');
});

test("a text comes whole, whatever its characters and whichever text came before", () => {
  for (const content of ["a".repeat(200_000), "b", "€".repeat(150_000), "😀é", "c".repeat(9)]) {
    const text = `(data "${content}")\n`;
    assert.equal(format(text), text);
  }
});

test("half of a surrogate pair is an error, and never replaced", () => {
  const text = '(memory 1)\n(data "🦀\ud83e")';
  for (const work of [assemble, format, fix, snapshot]) {
    assert.deepEqual(thrownBy(() => work(text)).diagnostics, check(text));
  }
  const [{ code, line, column }] = check(text);
  assert.deepEqual([code, line, column], ["E0001", 2, 10]);
});

test("deep nesting does not overflow the stack", () => {
  const depth = 100_000;
  const text = `(func ${"(block ".repeat(depth)}${")".repeat(depth)})`;
  assert.equal(diff(format(text), disassemble(assemble(text).binary, { fold: true })), "");
});

test("a call that is cut short leaves the package usable", (context) => {
  const before = memories.length;
  // The glue decodes each string that Rust hands over, while Rust is on the stack.
  const decode = context.mock.method(TextDecoder.prototype, "decode", () => {
    throw new RangeError("no room");
  });
  assert.throws(() => assemble("(func nope)"), /no room/);
  decode.mock.restore();
  assert.equal(memories.length, before + 1);
  assert.equal(diff(ANSWER, assemble(ANSWER).binary), "");
});

test("memory does not grow over ten thousand calls", () => {
  const text = `${ANSWER} ;; ${"-".repeat(1000)}`;
  const round = () => {
    const { binary } = assemble(text);
    diff(disassemble(binary), snapshot(format(text)));
    fix(text.replace("i32.const", "get_local"));
    check(text.replace("42", ""));
    thrownBy(() => assemble(text.replace("42", "")));
    thrownBy(() => disassemble(binary.slice(0, 20)));
    thrownBy(() => format(text, { width: "wide" }));
  };
  const size = () => memories.at(-1).buffer.byteLength;
  for (let i = 0; i < 10; i++) round();
  const before = size();
  assert.ok(before < 4 << 20, "a large heap would hide a leak");
  for (let i = 0; i < 1000; i++) round();
  assert.equal(size(), before);
});
