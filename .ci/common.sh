# How `run` and the checks install what they need. They source this file.

apt_install() {
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

need_node() {
  if ! command -v npm >/dev/null; then
    echo "error: this check needs npm, with Node.js 20 or later" >&2
    exit 2
  fi
}

need_chromium() {
  command -v "${CHROMIUM:-chromium}" >/dev/null || apt_install chromium
}

npm_install() {
  npm install --no-audit --no-fund --ignore-scripts "$@"
}

# Gets what scripts/cargo-for.mjs needs to build for a target.
need_target() {
  need_node
  [[ -d "$(rustc --print target-libdir --target "$1")" ]] ||
    rustup target add "$1" ||
    apt_install cargo-web rust-web-src
}
