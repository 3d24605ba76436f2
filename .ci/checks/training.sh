#!/usr/bin/env bash
# The generator that scripts/release trains on passes its linter and type checker, and its programs are valid.
set -euo pipefail
cd "$(dirname "$0")/../.."

ruff check --no-cache scripts
ruff format --no-cache --check scripts
mypy --strict --cache-dir=/dev/null scripts/generate_program.py
for kind in linear gc; do
  python3 scripts/generate_program.py "$kind" | "${WGC:-target/debug/wgc}" asm - -o /dev/null --deny warnings
done
