#!/usr/bin/env bash
# The playground works in headless Chromium.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh
need_target wasm32-unknown-unknown
need_chromium

cd playground
npm_install
npm run lint
npm run build
npm test
