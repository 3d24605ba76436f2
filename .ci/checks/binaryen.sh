#!/usr/bin/env bash
# What Binaryen's wasm-dis prints assembles after `wgc fix`: a small module always, and the Dart,
# Kotlin and J2CL programs if WGC_CORPUS is set.
set -euo pipefail
wgc="$(realpath "${WGC:?set WGC to the path of the program}")"
binaries=(small.wasm)
if [[ -v WGC_CORPUS ]]; then
  large="$(realpath "$WGC_CORPUS/large")"
  binaries+=("$large"/{flute.complex.dart2wasm,compose-2048,Box2dBenchmark_j2wasm_binary}.wasm)
fi

if ! command -v npm >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends npm
fi
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cd "$work"
npm install --silent --no-audit --no-fund --prefix . binaryen@132

# Binaryen prints this with a tuple, a `pop`, and an unnamed block that sets a local.
"$wgc" asm - -o small.wasm <<'WAT'
(tag $pair (param (ref eq) (ref eq)))
(func (export "main") (result i32) (local $a (ref eq)) (local $b (ref eq))
  try (result i32)
    i32.const 0
  catch $pair
    local.set $b
    local.set $a
    (ref.eq (local.get $a) (local.get $b))
  end)
WAT

for binary in "${binaries[@]}"; do
  node_modules/.bin/wasm-dis --all-features "$binary" -o printed.wat
  "$wgc" fix --features all printed.wat 2>&1 | tee -a changes
  "$wgc" asm --features all printed.wat
  echo "$(basename "$binary"): assembles"
done
grep -q 'unnamed' changes
