#!/usr/bin/env bash
# The library and the program type-check for Windows and for macOS.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh

# Without the engine, whose build scripts need a C compiler for each system.
for target in x86_64-pc-windows-msvc aarch64-apple-darwin; do
  need_target "$target"
  node scripts/cargo-for.mjs "$target" check --locked --profile quick \
    --no-default-features --features lsp,components
done
