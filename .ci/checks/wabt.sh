#!/usr/bin/env bash
# wabt's `spectest-interp` runs what `--script-format wabt` writes, and `wast2json` writes the same
# JSON: for our own scripts always, and for the official ones that wabt passes if WGC_SUITES is set.
set -euo pipefail
wgc="$(realpath "${WGC:?set WGC to the path of the program}")"
cd "$(dirname "$0")/../.."
source .ci/common.sh
command -v spectest-interp >/dev/null || apt_install wabt

scripts="$PWD/tests/cli/scripts"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
mkdir "$work/ours" "$work/theirs"
cd "$work"

# Prints the last line of `spectest-interp`, which counts the tests, or all of a failure.
run() {
  if spectest-interp "$1" >log 2>&1; then tail -n 1 log; else cat log && return 1; fi
}

for name in wabt reference; do
  "$wgc" asm "$scripts/$name.wast" --script-format wabt -o "ours/$name.json"
  run "ours/$name.json"
done
wast2json "$scripts/wabt.wast" -o theirs/wabt.json
diff --ignore-trailing-space theirs/wabt.json ours/wabt.json

# A wrong result must fail.
sed 's/(i64.const -1))$/(i64.const -2))/; /(global/s/-2/-1/' "$scripts/wabt.wast" >wrong.wast
"$wgc" asm wrong.wast --script-format wabt -o ours/wrong.json
if run ours/wrong.json >failure; then exit 1; fi
grep 'mismatch in result 0' failure

if [[ -v WGC_SUITES ]]; then
  count=0
  for script in "$WGC_SUITES"/spec/*.wast; do
    expected="$({ wast2json "$script" -o theirs/a.json && run theirs/a.json; } 2>/dev/null)" || continue
    "$wgc" asm "$script" --script-format wabt -o ours/a.json
    diff <(echo "$script: $expected") <(echo "$script: $(run ours/a.json)")
    count=$((count + 1))
  done
  echo "$count official scripts run as they do from wast2json"
  ((count > 0))
fi
