#!/usr/bin/env bash
# The real pre-commit runs both hooks, each on the files that it is meant for.
set -euo pipefail
cd "$(dirname "$0")/../.."

PATH="$(dirname "$(realpath "${WGC:?set WGC to the path of the program}")"):$PATH"
pre-commit validate-manifest .pre-commit-hooks.yaml

work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
export PRE_COMMIT_HOME="$work/cache"

# `language: rust` would build the program again, which install.sh covers. All else is as published.
git init --quiet "$work/hooks"
sed 's/language: rust/language: system/' .pre-commit-hooks.yaml >"$work/hooks/.pre-commit-hooks.yaml"
git -C "$work/hooks" add .
git -C "$work/hooks" -c user.name=test -c user.email=test@example.invalid commit --quiet -m hooks

git init --quiet "$work/project"
cd "$work/project"
cat >.pre-commit-config.yaml <<YAML
repos:
  - repo: $work/hooks
    rev: $(git -C "$work/hooks" rev-parse HEAD)
    hooks: [{ id: wgc-fmt }, { id: wgc-check }]
YAML

# Stages everything, runs a hook, and expects an exit status.
expect() {
  git add .
  local status=0
  pre-commit run "$1" >"$work/log" || status=$?
  cat "$work/log"
  [[ $status == "$2" ]]
}

for file in a.wat b.wast c.was d.wasm; do
  echo '(module   )' >"$file"
done
expect wgc-fmt 1
[[ "$(cat a.wat b.wast c.was d.wasm)" == $'(module)\n(module)\n(module   )\n(module   )' ]]
expect wgc-fmt 0

echo '(module (func (result i32)))' >b.wast
expect wgc-check 0
cp b.wast a.wat
expect wgc-check 1
grep -q 'a.wat:1:' "$work/log"
