#!/usr/bin/env bash
# Another crate runs snapshot tests with the library, and builds none of its optional parts.
set -euo pipefail
cd "$(dirname "$0")/../.."

export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$PWD/target}"
# The package's own lock file keeps a new release of a dependency from failing this check.
cp Cargo.lock examples/snapshot-user/
cd examples/snapshot-user

cargo fmt --package snapshot-user --check
INSTA_UPDATE=no cargo test
crates="$(cargo tree --prefix none)"
if grep -E '^(clap|gimli|lsp-server|sourcemap|wat) ' <<<"$crates"; then
  echo "error: a build without default features needs the crates above" >&2
  exit 1
fi
