#!/usr/bin/env bash
# The script that gathers the corpus is linted and typed, and copies a file as its commit has it.
set -euo pipefail
cd "$(dirname "$0")/../.."

ruff check --no-cache corpus
ruff format --no-cache --check corpus
mypy --strict --cache-dir=/dev/null corpus/gather.py

gather="$PWD/corpus/gather.py"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cd "$work"

git init --quiet some/project
git -C some/project config uploadpack.allowFilter true
for text in old new; do
  echo "$text" >some/project/a.wat
  git -C some/project add a.wat
  git -C some/project -c user.name=test -c user.email=test@example.invalid commit --quiet -m "$text"
done
printf 'file\trepository\tcommit\tpath\nout/b.wat\tsome/project\t%s\ta.wat\n' \
  "$(git -C some/project rev-parse HEAD~)" >files.tsv

python3 "$gather" --manifest files.tsv --source '{owner}/{name}' copied
python3 "$gather" --manifest files.tsv --source "file://$work/{owner}/{name}" fetched
[[ "$(cat copied/out/b.wat fetched/out/b.wat)" == $'old\nold' ]]
if python3 "$gather" --manifest files.tsv --source "file://$work/nowhere" none 2>/dev/null; then
  echo "error: a missing repository went unnoticed" >&2
  exit 1
fi
