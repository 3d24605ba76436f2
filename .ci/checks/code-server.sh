#!/usr/bin/env bash
# The extension works in VS Code, as code-server runs it for headless Chromium: diagnostics, a fix,
# format on save, a project, hints and a test's lens. It starts the program, not its bundled server.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh
need_node
need_chromium

work="$(mktemp -d)"
started=()
trap 'kill -- "${started[@]/#/-}" 2>/dev/null; wait; rm -rf "$work"' EXIT

if ! command -v "${CODE_SERVER:=code-server}" >/dev/null; then
  if ! command -v micromamba >/dev/null; then
    echo "note: neither code-server nor micromamba is installed, so VS Code was not tested"
    exit 0
  fi
  micromamba create --quiet --yes --prefix "$work/conda" --channel conda-forge code-server=4.114
  CODE_SERVER="$work/conda/bin/code-server"
fi

extension="$work/extensions/wgc.wgc-0.1.0"
mkdir -p "$extension" "$work/data/User"
(
  cd editors/vscode
  npm_install
  npx esbuild src/extension.ts --bundle --platform=node --external:vscode --outdir="$extension/out"
  cp -r package.json language-configuration.json syntaxes "$extension"
  cp -r test/driver "$work/extensions/test.driver-0.0.0"
)
cp -r editors/neovim/project "$work"
cat >"$work/data/User/settings.json" <<JSON
{
  "wgc.path": "$(realpath "$WGC")",
  "[wat]": { "editor.defaultFormatter": "wgc.wgc", "editor.formatOnSave": true },
  "files.autoSave": "off",
  "extensions.autoCheckUpdates": false,
  "workbench.startupEditor": "none"
}
JSON

# Each gets a process group, so that the trap ends its children too.
export HOME="$work" EXTENSIONS_GALLERY='{}'
set -m
PATH="$(dirname "$(command -v "$CODE_SERVER")"):$PATH" "$CODE_SERVER" --auth none --bind-addr 127.0.0.1:0 \
  --disable-telemetry --disable-update-check --disable-workspace-trust \
  --user-data-dir "$work/data" --extensions-dir "$work/extensions" </dev/null >"$work/log" 2>&1 &
started+=($!)

wait_until() {
  for _ in {1..600}; do
    "$@" && return
    sleep 0.5
  done
  cat "$work/log"
  return 1
}

wait_until grep -qs 'listening on http' "$work/log"
address="$(grep -o 'http://127.0.0.1:[0-9]*' "$work/log" | head -1)"
"${CHROMIUM:-chromium}" --headless --no-sandbox --disable-gpu --disable-background-networking \
  --host-resolver-rules='MAP * ~NOTFOUND, EXCLUDE 127.0.0.1' --no-proxy-server --remote-debugging-port=0 \
  --user-data-dir="$work/chromium" "$address/?folder=$work/project" </dev/null >>"$work/log" 2>&1 &
started+=($!)
set +m

wait_until test -e "$work/project/result"
diff <(printf ok) "$work/project/result"
echo "code-server: the extension works"
