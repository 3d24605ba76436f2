#!/usr/bin/env bash
# The playground works in headless Chromium, and so does the npm package.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh
need_target wasm32-unknown-unknown
command -v "${CHROMIUM:-chromium}" >/dev/null || apt_install chromium

(cd bindings/js && npm_install && npm run build)
cd playground
npm_install
npm run lint
npm run build
npm test
