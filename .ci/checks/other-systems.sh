#!/usr/bin/env bash
# The library and the program type-check for Windows and for macOS.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh

check() {
  need_target "$1"
  node scripts/cargo-for.mjs "$@" --locked --profile quick
}
check x86_64-pc-windows-msvc check
# Without the engine, whose build script needs a C compiler for macOS.
check aarch64-apple-darwin check --no-default-features --features lsp,components
