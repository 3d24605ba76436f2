#!/usr/bin/env bash
# The playground works in headless Chromium, and in Firefox.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/common.sh
need_target wasm32-unknown-unknown
need_chromium
command -v firefox-esr >/dev/null || apt_install firefox-esr

cd playground
npm_install
npm run lint
npm run build
npm test
FIREFOX=firefox-esr npm test
