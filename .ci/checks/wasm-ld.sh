#!/usr/bin/env bash
# wasm-ld links an object from `wgc asm -r` with C from clang, and the result runs.
set -euo pipefail
source .ci/common.sh

need_node
command -v clang >/dev/null || apt_install clang
command -v "${WASM_LD:=wasm-ld}" >/dev/null || apt_install lld

work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cp tests/objects/* "$work"
cd "$work"

clang --target=wasm32 -O1 -mreference-types -mexception-handling -c main.c access.s
for text in first library; do
  "$WGC" asm -r "$text.wat"
  node -e 'new WebAssembly.Module(fs.readFileSync(process.argv[1]))' "$text.o"
done
# Each order gives the items other indices.
for objects in "first.o main.o access.o library.o" "library.o access.o main.o first.o"; do
  # shellcheck disable=SC2086
  "$WASM_LD" $objects --fatal-warnings --no-entry --export-dynamic -o linked.wasm
  node run.mjs linked.wasm
done

# Node.js 20 has no `try_table`. The linker must still keep its tag and its type right.
"$WGC" asm -r try_table.wat
"$WASM_LD" first.o try_table.o --fatal-warnings --no-entry --export-dynamic -o linked.wasm
"$WGC" dis linked.wasm | "$WGC" asm - -o valid.wasm

# An object may be all that the linker gets, with no function table from C.
"$WGC" asm -r alone.wat
"$WASM_LD" alone.o --fatal-warnings --no-entry --export-dynamic -o linked.wasm
node -e '
  const module = new WebAssembly.Module(fs.readFileSync("linked.wasm"));
  assert.equal(new WebAssembly.Instance(module).exports.run(), 42);'
