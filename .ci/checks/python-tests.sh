#!/usr/bin/env bash
# The Python programs that run the tests' modules in Wasmtime pass their linter.
set -euo pipefail
cd "$(dirname "$0")/../.."

ruff check --no-cache tests
ruff format --no-cache --check tests
