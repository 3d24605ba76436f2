#!/usr/bin/env bash
# An independent reader, npm's `source-map`, leads from the offsets in a stack trace to the right lines.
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

node --input-type=module <<'JS'
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { SourceMapConsumer } from "source-map";

const { module, instance } = await WebAssembly.instantiate(readFileSync("trap.wasm"), {
  env: { log() {} },
});
// The section holds a string, after one byte for its length.
const [section] = WebAssembly.Module.customSections(module, "sourceMappingURL");
const map = await new SourceMapConsumer(readFileSync(Buffer.from(section, 1).toString(), "utf8"));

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
  return true;
});
JS
