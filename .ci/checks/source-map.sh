#!/usr/bin/env bash
# An independent reader, npm's `source-map`, leads from the offsets in a stack trace to the right lines.
# `wgc addr2line` agrees with it, on every offset and on V8's own trace.
set -euo pipefail
source "$(dirname "$0")/../common.sh"
need_node

wgc="$(realpath "${WGC:?set WGC to the path of the program}")"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cd "$work"
npm_install --prefix . source-map@0.7

cat >trap.wat <<'WAT'
(module
  (import "env" "log" (func))
  (func $divide (param $by i32) (result i32)
    (i32.add
      (i32.const 1)
      (i32.div_u
        (i32.const 42)
        (local.get $by))))
  (func $compiled (result i32)
    ;;@ src/sum.ml:70:4:sum
    (call $divide
      ;;@ src/other.ml:3:0
      (i32.const 0)))
  (func (export "main") (result i32)
    call $compiled))
WAT
"$wgc" asm trap.wat --source-map

WGC="$wgc" node --input-type=module <<'JS'
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { SourceMapConsumer } from "source-map";

const { module, instance } = await WebAssembly.instantiate(readFileSync("trap.wasm"), {
  env: { log() {} },
});
// The section holds a string, after one byte for its length.
const [section] = WebAssembly.Module.customSections(module, "sourceMappingURL");
const map = await new SourceMapConsumer(readFileSync(Buffer.from(section, 1).toString(), "utf8"));

const wgc = (words, input) =>
  execFileSync(process.env.WGC, [...words, "--message-format", "json"], { input, encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const assertAgrees = ({ offset, frames: [{ file, line, column }] }) => {
  const theirs = map.originalPositionFor({ line: 1, column: offset });
  // `wgc` counts columns from 1.
  assert.deepEqual([file, line, column - 1], [theirs.source, theirs.line, theirs.column]);
};
const [{ functions }] = wgc(["size", "trap.wasm"]);
const all = functions.flatMap(({ offset, size }) => [...Array(size).keys()].map((at) => offset + at));
const located = wgc(["addr2line", "trap.wasm", ...all]);
assert.equal(located.length, all.length);
located.forEach(assertAgrees);

assert.throws(instance.exports.main, (trap) => {
  const offsets = [...trap.stack.matchAll(/wasm-function\[\d+\]:(0x[0-9a-f]+)/g)];
  assert.deepEqual(
    offsets.map(([, offset]) => map.originalPositionFor({ line: 1, column: Number(offset) })),
    [
      { source: "trap.wat", line: 6, column: 6, name: null },
      { source: "src/sum.ml", line: 70, column: 4, name: "sum" },
      { source: "trap.wat", line: 15, column: 4, name: null },
    ],
  );
  const frames = wgc(["addr2line", "trap.wasm"], trap.stack);
  assert.deepEqual(frames.map(({ frames }) => frames[0].line), [6, 70, 15]);
  return true;
});
JS
