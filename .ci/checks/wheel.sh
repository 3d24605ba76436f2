#!/usr/bin/env bash
# The wheel builds from the source distribution, with the crates of Cargo.lock, and its program works
# from a fresh virtual environment with no Rust on the path.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh
python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv

export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$PWD/target}"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/venv"
"$work/venv/bin/pip" install --quiet build
"$work/venv/bin/python" -m build --sdist --outdir "$work" .

# The archive's files have a fixed, old date. With that, Cargo would reuse an earlier run's build.
mkdir "$work/source"
tar -xzf "$work"/wgc_wat-*.tar.gz --touch --strip-components=1 -C "$work/source"
# The profile of the tests, whose dependencies are built already. An optimised one would take minutes.
MATURIN_PEP517_ARGS="--profile dev" "$work/venv/bin/pip" wheel "$work/source" --wheel-dir "$work"
if grep '^checksum' "$work/source/Cargo.lock" | grep -vxFf Cargo.lock; then
  echo "error: the source distribution took crates that are not in Cargo.lock" >&2
  exit 1
fi

cd "$work"
venv/bin/pip install --no-index ./wgc_wat-*.whl
echo '(module (type (array i8)))' >bytes.wat
PATH="$work/venv/bin" wgc asm bytes.wat
printf '\0asm\1\0\0\0\1\4\1\x5e\x78\0' | cmp - bytes.wasm
echo '(func (@test))' >test.wat
PATH="$work/venv/bin" wgc test test.wat | grep -x '1 passed, 0 failed'
