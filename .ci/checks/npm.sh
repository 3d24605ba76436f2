#!/usr/bin/env bash
# The npm package agrees with the program, and its tarball works outside the checkout: by `import`,
# by `require`, under TypeScript and in Vitest. playground.sh tries it in a browser.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh
need_target wasm32-unknown-unknown

root="$PWD"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT

cd bindings/js
npm_install
npm run lint
npm run build
npm test
npm pack --pack-destination "$work"

cd "$work"
cp "$root"/examples/vitest-snapshot/{package.json,*.js,*.snap} "$root"/bindings/js/test/user/* .
npm_install --save-dev ./wgc-wat-*.tgz
npm test
"$root/bindings/js/node_modules/.bin/tsc" --strict --module node16 --target es2022 ./*.mts ./*.cts
node imports.mjs
node requires.cjs
