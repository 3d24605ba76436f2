#!/usr/bin/env bash
# The npm package agrees with the program, and its tarball works outside the checkout: by `import`,
# by `require`, under TypeScript, in Vitest and Jest, in bundles for Node, and in Chromium with and
# without Vite.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh
need_target wasm32-unknown-unknown
need_chromium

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
cp -r "$root"/examples/vitest-snapshot/{package.json,*.js,*.snap} "$root"/bindings/js/test/user/* .
cp "$root"/playground/test/browser.mjs .
npm_install --save-dev ./wgc-wat-*.tgz esbuild@0.28.2 playwright-core@1.66.1 \
  jest@30.5.2 jest-environment-jsdom@30.5.2 vite@8.4.5 vite7@npm:vite@7.3.8 vite6@npm:vite@6.4.6
npm test
npm test -- --environment jsdom
node_modules/.bin/vitest run --root vitest

tsc="$root/bindings/js/node_modules/.bin/tsc"
"$tsc" --project tsconfig.json
"$tsc" --project tsconfig.json --module preserve --noEmit
node imports.mjs
node requires.cjs
node default.js

node --experimental-vm-modules node_modules/.bin/jest --env jsdom --transform '{}' --runInBand \
  --roots jest --testRegex 'js$'
node --test node.mjs browsers.mjs
