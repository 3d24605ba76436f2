#!/usr/bin/env bash
# LLVM refuses a binary whose custom sections are not in the order of the tool conventions.
set -euo pipefail

if ! command -v llvm-objdump >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends llvm
fi

work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cd "$work"

cat >module.wat <<'WAT'
(module
  (func $answer (result i32) (i32.const 42))
  (@producers (language "wat" "1"))
  (@custom "target_features" "\00"))
WAT

"$WGC" asm module.wat -o plain.wasm
"$WGC" asm module.wat -g -o debug.wasm
for binary in plain.wasm debug.wasm; do
  llvm-objdump --disassemble "$binary" | grep '<answer>:'
done
