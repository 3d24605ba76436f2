// Builds the two WebAssembly modules, with their glue, into `out`. It needs no npm package, and
// does nothing when they are up to date. WGC_PROFILE names another Cargo profile, such as `quick`.

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const TARGET = "wasm32-unknown-unknown";
const MODULES = ["library", "editor"];
const FLAGS = ["-Ctarget-feature=+simd128"];

const root = fileURLToPath(new URL("../..", import.meta.url));
const out = join(root, "bindings/wasm/out");
const targetDir = resolve(process.env.CARGO_TARGET_DIR ?? join(root, "target"));
const profile = process.env.WGC_PROFILE ?? "wasm";

/**
 * @param {string} program
 * @param {string[]} args
 */
function run(program, ...args) {
  const env = { ...process.env, CARGO_TARGET_DIR: targetDir };
  const { status, error } = spawnSync(program, args, { cwd: root, env, stdio: "inherit" });
  if (status !== 0) {
    console.error(`error: cannot build the WebAssembly modules. ${error?.message ?? ""}`);
    process.exit(1);
  }
}

run(
  process.execPath,
  ...["scripts/cargo-for.mjs", TARGET, "build", "--locked", "--profile", profile],
  ...["--config", `target.${TARGET}.rustflags = ${JSON.stringify(FLAGS)}`],
  ...MODULES.map((name) => `--package=wgc-wasm-${name}`),
);
for (const name of MODULES) {
  const input = join(targetDir, TARGET, profile, `wgc_wasm_${name}.wasm`);
  const [stampFile, stamp] = [join(out, `${name}.stamp`), `${input} ${statSync(input).mtimeMs}`];
  if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp) {
    run("cargo", "run", "--locked", "--profile=quick", "--package=wgc-wasm-glue", input, out, name);
    writeFileSync(stampFile, stamp);
  }
}
