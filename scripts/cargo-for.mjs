// `node cargo-for.mjs TARGET ARGUMENTS…` runs Cargo for a target that may not be installed yet.
// rustup adds it. Where it cannot, Debian's compiler builds the standard library from its source.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

const [target, ...args] = process.argv.slice(2);
args.push("--target", target);

/** @param {string[]} flags */
function libraryFolder(...flags) {
  return execFileSync("rustc", ["--print", "target-libdir", ...flags], { encoding: "utf8" }).trim();
}

/**
 * @param {string} program
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 */
function run(program, args, env) {
  return (
    spawnSync(program, args, { env: { ...process.env, ...env }, stdio: "inherit" }).status ?? 1
  );
}

if (
  existsSync(libraryFolder("--target", target)) ||
  run("rustup", ["target", "add", target]) === 0
) {
  process.exitCode = run("cargo", args);
} else if (existsSync("/usr/lib/rustlib/src/rust")) {
  // Debian's packages lack the linker, so it comes from the usual toolchain.
  const linker = join(libraryFolder(), "../bin/rust-lld");
  args.push("-Zbuild-std=std,panic_abort", "--config", `target.${target}.linker = '${linker}'`);
  process.exitCode = run("/usr/bin/cargo", args, { RUSTC: "/usr/bin/rustc", RUSTC_BOOTSTRAP: "1" });
} else {
  console.error(`error: add Rust's target ${target}, or Debian's cargo-web and rust-web-src`);
  process.exitCode = 1;
}
