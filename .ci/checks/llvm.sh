#!/usr/bin/env bash
# LLVM refuses a binary whose custom sections are not in the order of the tool conventions.
# `wgc addr2line` agrees with `llvm-symbolizer` on what clang compiles.
set -euo pipefail
source "$(dirname "$0")/../common.sh"

command -v llvm-objdump >/dev/null || apt_install llvm
command -v clang >/dev/null || apt_install clang
command -v "${WASM_LD:=wasm-ld}" >/dev/null || apt_install lld

work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cd "$work"

cat >module.wat <<'WAT'
(module
  (func $answer (result i32) (i32.const 42))
  (@producers (language "wat" "1"))
  (@custom "target_features" "\00"))
WAT

"$WGC" asm module.wat -o plain.wasm
"$WGC" asm module.wat -g -o debug.wasm
for binary in plain.wasm debug.wasm; do
  llvm-objdump --disassemble "$binary" | grep '<answer>:'
done

# C and C++, with and without inlining: each offset of each body must get LLVM's frames.
cat >shapes.cc <<'CC'
namespace shapes {
template <typename T> static inline T square(T side) { return side * side; }
static inline int ring(int outer, int inner) { return square(outer) - square(inner); }
__attribute__((visibility("default"))) int areas(const int *sides, int count) {
  int total = 0;
  for (int i = 1; i < count; i++)
    total += ring(sides[i], sides[i - 1]) / sides[0];
  return total;
}
}
CC
cat >main.c <<'C'
static int gcd(int a, int b) { return b ? gcd(b, a % b) : a; }
int dropped_by_the_linker(int n) { return n * 7; }
__attribute__((visibility("default"))) int reduce(int *pair) {
  int divisor = gcd(pair[0], pair[1]);
  pair[0] /= divisor;
  return pair[1] /= divisor;
}
C
cat >compare.py <<'PY'
import json
import os
import subprocess


def lines(*command: str) -> list[str]:
    return subprocess.check_output(command, text=True).splitlines()


def ours(*arguments: str) -> list[dict]:
    command = [os.environ["WGC"], *arguments, "--message-format", "json"]
    return [json.loads(line) for line in lines(*command)]


[sizes] = ours("size", "app.wasm", "--top", "all")
offsets = [f["offset"] + at for f in sizes["functions"] for at in range(f["size"])]
# DWARF counts from the content of the code section, which follows an id and a size.
[code] = [section for section in sizes["sections"] if section["name"] == "code"]
with open("app.wasm", "rb") as file:
    header = file.read()[code["offset"] + 1 :]
start = code["offset"] + 2 + next(at for at, byte in enumerate(header) if byte < 0x80)
addresses = [hex(offset - start) for offset in offsets]
theirs = lines("llvm-symbolizer", "--obj=app.wasm", "--output-style=JSON", *addresses)

with_line = 0
found = ours("addr2line", "app.wasm", *map(str, offsets))
for location, expected in zip(found, json.loads("".join(theirs)), strict=True):
    for frame, symbol in zip(location["frames"], expected["Symbol"], strict=True):
        file = symbol["FileName"] if symbol["Line"] else None
        assert frame.get("file") == file, (location, expected)
        assert frame.get("line", 0) == symbol["Line"], (location, expected)
        assert not file or (frame["column"] or 0) == symbol["Column"], (location, expected)
        assert frame["name"] == symbol["FunctionName"] or not symbol["FunctionName"], (location, expected)
        with_line += bool(file)
assert with_line > len(offsets) // 2
print(f"{len(offsets)} offsets agree, in {with_line} frames with a line")
PY
for flags in "-O0 -gdwarf-4" "-O2 -gdwarf-4" "-O2 -gdwarf-5"; do
  # shellcheck disable=SC2086
  clang --target=wasm32 -g $flags -c main.c shapes.cc
  "$WASM_LD" main.o shapes.o --no-entry --export-dynamic -o app.wasm
  python3 compare.py
  cp shapes.o app.wasm
  python3 compare.py
done
