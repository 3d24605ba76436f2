#!/usr/bin/env bash
# The extension packages, its grammar works under VS Code's tokeniser, and its bundled server runs.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh
need_target wasm32-unknown-unknown

cd editors/vscode
npm_install
npm run lint
npm run package
npm test
packaged="$(npx vsce ls --no-dependencies)"
for file in out/{extension.js,server.js,editor.wasm} syntaxes/wat.tmLanguage.json \
  language-configuration.json; do
  grep -Fx "$file" <<<"$packaged"
done
