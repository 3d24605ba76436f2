#!/usr/bin/env bash
# The extension's grammar works under VS Code's tokeniser, and the extension packages.
set -euo pipefail
cd "$(dirname "$0")/../../editors/vscode"

if ! command -v npm >/dev/null; then
  echo "error: this check needs npm, with Node.js 20 or later" >&2
  exit 2
fi

npm install --no-audit --no-fund --ignore-scripts
npm test
npm run package
for file in out/extension.js syntaxes/wat.tmLanguage.json language-configuration.json; do
  npx vsce ls --no-dependencies | grep -Fx "$file"
done
