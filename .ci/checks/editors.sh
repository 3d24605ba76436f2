#!/usr/bin/env bash
# With the book's set-up, Neovim and Emacs each open a file, receive its diagnostic, apply the fix
# and save. The file on disk must then be mended and formatted. In a project, Neovim goes from one
# part to a definition in another, and then uses the features for hierarchies and imports.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh

missing=()
command -v nvim >/dev/null || missing+=(neovim)
emacs --batch --eval "(require 'eglot)" 2>/dev/null || missing+=(emacs-nox elpa-eglot)
if ((${#missing[@]})); then
  apt_install "${missing[@]}"
fi

work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
PATH="$(dirname "$WGC"):$PATH"
export HOME="$work" LC_ALL=C.UTF-8

cat >"$work/expected.wat" <<'WAT'
(module
  (func (export "é🦀") (param $n i32) (result i32)
    (; 🦀 ;) (local.get $n)))
WAT

# Runs an editor on a broken file, whose name stands for FILE among the arguments.
check() {
  printf '%s\n' '(module (func   (export "é🦀") (param $n i32)' \
    '        (result i32)' '(; 🦀 ;) (get_local   $n) ) )' >"$work/sample.wat"
  timeout 300 "${@/#FILE/$work/sample.wat}" </dev/null
  diff "$work/expected.wat" "$work/sample.wat"
  echo "$1: the file is fixed and formatted"
}

check nvim --headless -n -i NONE -u editors/neovim/wgc.lua FILE -c 'luafile editors/neovim/test.lua'
cp -r editors/neovim/project "$work"
timeout 300 nvim --headless -n -i NONE -u editors/neovim/wgc.lua "$work/project/main.wat" \
  -c 'luafile editors/neovim/test-project.lua' </dev/null
echo "nvim: the definition is in another part"
(
  scripts="$PWD/editors/neovim"
  cd "$work/project"
  timeout 600 nvim --headless -n -i NONE -u "$scripts/wgc.lua" vet.wat \
    -c "luafile $scripts/test-hierarchy.lua" </dev/null
)
echo "nvim: hierarchies, imports, annotations and tests work across the project"
check emacs --batch --load "$PWD/editors/emacs/wgc.el" FILE --load "$PWD/editors/emacs/test.el"
