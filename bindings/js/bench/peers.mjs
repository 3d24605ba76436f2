// Times `assemble` beside the other assemblers of npm: `node peers.mjs [FILE…]`. A file is a text,
// or a binary, which is measured as flat and as folded text.
//
// On each text, the tools take turns. A turn is a new process that loads one tool and runs it many
// times. It gives two CPU times, which include the engine's compiler and collector threads:
//
// - warm: the median of the later half of the runs, when the engine has optimised the tool;
// - cold: loading the tool and the first run.
//
// Each printed figure is the median of the turns.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const TURNS = 7;

/** A turn ends when its runs have taken this much CPU time, within the two counts below. */
const BUDGET_MS = 2000;
const MIN_RUNS = 4;
const MAX_RUNS = 100;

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

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

async function measure(tool, file) {
  const [text, start, times] = [readFileSync(file, "utf8"), cpuTime(), []];
  const assemble = await TOOLS[tool]();
  const loaded = cpuTime();
  while (times.length < MIN_RUNS || (times.length < MAX_RUNS && cpuTime() - loaded < BUDGET_MS)) {
    const before = cpuTime();
    if (assemble(text).length <= 8) throw new Error("the binary is empty");
    times.push(cpuTime() - before);
  }
  return { cold: loaded - start + times[0], warm: median(times.slice(times.length >> 1)) };
}

/** The times, or `undefined` if the tool cannot read the text. */
function measureApart(tool, file) {
  const args = ["--max-old-space-size=8192", fileURLToPath(import.meta.url), "--tool", tool, file];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  return status === 0 ? JSON.parse(stdout.trim().split("\n").at(-1)) : undefined;
}

/** For each tool, the median times of its turns, or `undefined` if it failed in a turn. */
function measureAll(file) {
  const turnsOf = new Map(Object.keys(TOOLS).map((tool) => [tool, []]));
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [tool, turns] of turnsOf) {
      if (!turns.includes(undefined)) turns.push(measureApart(tool, file));
    }
  }
  return Array.from(turnsOf.values(), (turns) => {
    const medianOf = (key) => median(turns.map((times) => times[key]));
    return turns.includes(undefined)
      ? undefined
      : { cold: medianOf("cold"), warm: medianOf("warm") };
  });
}

function printRow(cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

function row(name, text, file) {
  writeFileSync(file, text);
  const times = measureAll(file);
  const [ours, ...peers] = times;
  const ratio = (key) => {
    const fastest = Math.min(...peers.map((peer) => peer?.[key] ?? Infinity));
    return ours && fastest < Infinity ? `${(fastest / ours[key]).toFixed(1)}×` : "–";
  };
  const cells = times.map((time) =>
    time ? `${time.warm.toFixed(time.warm < 10 ? 1 : 0)} ms` : "fails",
  );
  const size = (Buffer.byteLength(text) / 1e6).toFixed(1);
  printRow([`${name} (${size} MB)`, ...cells, ratio("warm"), ratio("cold")]);
}

async function compare(paths) {
  const { disassemble } = await loadWgc();
  const folder = mkdtempSync(join(tmpdir(), "wgc-bench-"));
  const file = join(folder, "input.wat");
  const columns = [...Object.keys(TOOLS), "speed over the fastest", "the same, cold"];
  printRow(["input", ...columns]);
  console.log(`|---${"|--:".repeat(columns.length)}|`);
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
