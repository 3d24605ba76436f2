#!/usr/bin/env bash
# `wgc strip` writes the bytes of `wasm-tools strip`: for a module and a component always, and for
# the corpus's binaries if WGC_CORPUS is set.
set -euo pipefail
wgc="$(realpath "${WGC:?set WGC to the path of the program}")"
cd "$(dirname "$0")/../.."

if ! command -v wasm-tools >/dev/null; then
  root="${CARGO_TARGET_DIR:-$PWD/target}/wasm-tools"
  cargo install wasm-tools@1.263.0 --locked --debug --no-default-features --features strip \
    --root "$root"
  PATH="$root/bin:$PATH"
fi
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT

sections='(@custom "dylink.0" "") (@custom "component-type:a" "x") (@custom "other" "y")'
echo "(module \$m (func \$f nop) $sections)" >"$work/module.wat"
echo "(component $sections (core module \$m (func \$f) $sections))" >"$work/component.wat"
"$wgc" asm -g "$work/module.wat"
"$wgc" asm "$work/component.wat"
binaries=("$work"/*.wasm)
if [[ -v WGC_CORPUS ]]; then
  readarray -t -O 2 binaries < <(find "$WGC_CORPUS" -name '*.wasm')
fi

for binary in "${binaries[@]}"; do
  for flag in "" --all; do
    wasm-tools strip ${flag:+"$flag"} "$binary" -o "$work/theirs"
    "$wgc" strip ${flag:+"$flag"} "$binary" -o "$work/ours" 2>/dev/null
    cmp "$work/theirs" "$work/ours" || { echo "error: differs on $binary $flag" >&2 && exit 1; }
  done
done
echo "${#binaries[@]} binaries are stripped as by wasm-tools"
