#!/usr/bin/env bash
# The packaged crate installs, and the installed program works outside the checkout.
set -euo pipefail
cd "$(dirname "$0")/../.."

target="${CARGO_TARGET_DIR:-$PWD/target}"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT

# Installing from the unpacked crate, below, is the verification.
cargo package --locked --no-verify --allow-dirty --target-dir "$work"
# A crate's files have a fixed, old date. With that, Cargo would reuse an earlier run's build.
tar -xzf "$work"/package/wgc-wat-*.crate --touch -C "$work"
cargo install --locked --debug --path "$work"/wgc-wat-*/ --root "$work/root" --target-dir "$target"

cd "$work"
echo '(module (type (struct (field i32))))' >point.wat
root/bin/wgc asm point.wat
printf '\0asm\1\0\0\0\1\5\1\x5f\1\x7f\0' | cmp - point.wasm
echo '(func (export "main") (result i32) (i32.const 42))' | root/bin/wgc run - | grep -x 42
