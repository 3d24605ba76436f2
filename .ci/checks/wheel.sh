#!/usr/bin/env bash
# The wheel builds, and its program works from a fresh virtual environment with no Rust on the path.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh
python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv

work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/venv"

# The profile of the tests, whose build is at hand. An optimised one would take minutes.
MATURIN_PEP517_ARGS="--profile dev" "$work/venv/bin/pip" wheel . --wheel-dir "$work"

cd "$work"
venv/bin/pip install --no-index ./wgc_wat-*.whl
echo '(module (type (array i8)))' >bytes.wat
PATH="$work/venv/bin" wgc asm bytes.wat
printf '\0asm\1\0\0\0\1\4\1\x5e\x78\0' | cmp - bytes.wasm
