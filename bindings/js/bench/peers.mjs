// Times `assemble` beside the other assemblers of npm: `node peers.mjs [FILE…]`. A file is a text,
// or a binary, which is measured as flat and as folded text.
//
// Each tool gets processes of its own for each text, and the least CPU time of its runs counts, that
// of the engine's compiler and collector threads included. "Cold" is loading the tool and one run.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The tools take this many turns, so that noise falls on all alike. */
const TURNS = 3;

/** In a turn, a tool runs until it has had this much CPU time, within the two counts below. */
const BUDGET_MS = 4000;
const MIN_RUNS = 2;
const MAX_RUNS = 30;

/** Programs without GC types, which wabt can read too: one from Rust and one from C. */
const INPUTS = ["source-map/lib/mappings.wasm", "vscode-oniguruma/release/onig.wasm"].map((path) =>
  fileURLToPath(new URL(`node_modules/${path}`, import.meta.url)),
);

const loadWgc = () => import("../dist/node.js");

async function loadWabt({ validates }) {
  const wabt = await (await import("wabt")).default();
  const features = Object.fromEntries(Object.keys(wabt.FEATURES).map((name) => [name, true]));
  return (text) => {
    const module = wabt.parseWat("input.wat", Buffer.from(text), features);
    module.resolveNames();
    if (validates) module.validate(features);
    const { buffer } = module.toBinary({});
    module.destroy();
    return buffer;
  };
}

/** Each loads a tool, and gives a function from text to binary. Only wgc writes names. */
const TOOLS = {
  async wgc() {
    const { assemble } = await loadWgc();
    return (text) => assemble(text).binary;
  },
  wabt: () => loadWabt({ validates: false }),
  "wabt validating": () => loadWabt({ validates: true }),
  async binaryen() {
    const binaryen = (await import("binaryen")).default;
    return (text) => {
      const module = binaryen.parseText(text, binaryen.Features.All);
      module.setFeatures(binaryen.Features.All);
      const binary = module.emitBinary();
      module.dispose();
      return binary;
    };
  },
  async watr() {
    return (await import("watr")).compile;
  },
};

function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function measure(tool, file) {
  const [text, start, times] = [readFileSync(file, "utf8"), cpuTime(), []];
  const assemble = await TOOLS[tool]();
  const loading = cpuTime() - start;
  while (times.length < MIN_RUNS || (times.length < MAX_RUNS && cpuTime() - start < BUDGET_MS)) {
    const before = cpuTime();
    if (assemble(text).length <= 8) throw new Error("the binary is empty");
    times.push(cpuTime() - before);
  }
  return { cold: loading + times[0], least: Math.min(...times) };
}

/** The times, or `undefined` if the tool cannot read the text. */
function measureApart(tool, file) {
  const args = ["--max-old-space-size=8192", fileURLToPath(import.meta.url), "--tool", tool, file];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  return status === 0 ? JSON.parse(stdout.trim().split("\n").at(-1)) : undefined;
}

function row(name, text, file) {
  writeFileSync(file, text);
  const turn = () => Object.keys(TOOLS).map((tool) => measureApart(tool, file));
  const turns = Array.from({ length: TURNS }, turn);
  const times = turns[0].map((time, tool) => {
    const best = (key) => Math.min(...turns.map((times) => times[tool]?.[key] ?? Infinity));
    return time && { cold: best("cold"), least: best("least") };
  });
  const [ours, ...peers] = times;
  const ratio = (key) => {
    const fastest = Math.min(...peers.map((peer) => peer?.[key] ?? Infinity));
    return ours && fastest < Infinity ? `${(fastest / ours[key]).toFixed(1)}×` : "–";
  };
  const cells = times.map((time) => time?.least.toFixed(1) ?? "fails");
  const size = (Buffer.byteLength(text) / 1e6).toFixed(1);
  console.log(`| ${[name, size, ...cells, ratio("least"), ratio("cold")].join(" | ")} |`);
}

async function compare(paths) {
  const { disassemble } = await loadWgc();
  const folder = mkdtempSync(join(tmpdir(), "wgc-bench-"));
  const file = join(folder, "input.wat");
  console.log(`| input | MB | ${Object.keys(TOOLS).join(", ms | ")}, ms | speed | cold |`);
  console.log(`|---${"|--:".repeat(8)}|`);
  for (const path of paths) {
    const [name, bytes] = [basename(path).split(".")[0], readFileSync(path)];
    if (path.endsWith(".wasm")) {
      row(`${name}, flat`, disassemble(bytes), file);
      row(`${name}, folded`, disassemble(bytes, { fold: true }), file);
    } else {
      row(name, bytes.toString(), file);
    }
  }
  rmSync(folder, { recursive: true });
}

const args = process.argv.slice(2);
if (args[0] === "--tool") {
  console.log(JSON.stringify(await measure(args[1], args[2])));
} else {
  await compare([...INPUTS, ...args]);
}
