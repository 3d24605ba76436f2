// The worker that runs the user's module. The page ends it to stop a loop.

import type { Job, Outcome, Program } from "./program.js";
import { Printer } from "./values.js";

/** What TypeScript's library does not know yet. */
interface Exception {
  is(tag: unknown): boolean;
  getArg(tag: unknown, index: number): unknown;
}
const Module = WebAssembly.Module as new (
  binary: BufferSource,
  options: object,
) => WebAssembly.Module;

/** A loop that prints would otherwise bury the page in messages. */
const MAX_LINES = 1000;

const report = (outcome: Outcome) => postMessage(outcome);

/** One instance of the module, and one call on it. */
class Call {
  #exports: WebAssembly.Exports = {};
  #printer: Printer;
  #lines = 0;

  constructor(
    private readonly program: Program,
    private readonly log: (text: string) => void,
  ) {
    this.#printer = new Printer(program, {});
  }

  /** The text of each result, or else what went wrong. */
  run(module: WebAssembly.Module, number: number, exported?: string): string[] | Outcome {
    try {
      this.#exports = new WebAssembly.Instance(module, this.#imports(module)).exports;
      this.#printer = new Printer(this.program, this.#exports);
      for (const name of ["\0start", "_initialize"].filter((name) => name !== exported)) {
        const first = this.#exports[name];
        if (typeof first === "function" && first.length === 0) {
          first();
        }
      }
      const { strings, results } = this.program.calls[number];
      return this.#printer.results(results, this.#printer.call(`call ${number}`, ...strings));
    } catch (thrown) {
      return thrown instanceof Error ? failureOf(thrown) : this.#uncaught(thrown as Exception);
    }
  }

  /** The engine provides the string builtins, and does not list them. */
  #imports(module: WebAssembly.Module): WebAssembly.Imports {
    const imports: Record<string, Record<string, unknown>> = Object.create(null);
    for (const { module: from, name, kind } of WebAssembly.Module.imports(module)) {
      imports[from] ??= Object.create(null);
      if (kind === "function") {
        imports[from][name] = this.#importedFunction(from, name);
      } else if (kind === "global" && from === this.program.stringConstants) {
        imports[from][name] = name;
      } else {
        throw new Error(`cannot import the ${kind} "${from}" "${name}": define it in the module`);
      }
    }
    return imports as WebAssembly.Imports;
  }

  #importedFunction(from: string, name: string): (...values: unknown[]) => void {
    const printer = this.program.printers.find((it) => it.module === from && it.name === name);
    return (...values) => {
      if (printer === undefined) {
        const rule =
          "here only a function named `log…` or `print…`, without a result, can be imported";
        throw new Error(`nothing provides the import "${from}" "${name}": ${rule}`);
      }
      if (++this.#lines <= MAX_LINES) {
        const show = (value: unknown, at: number) =>
          typeof value === "string" ? value : this.#printer.plain(printer.params[at], value);
        this.log(values.map(show).join(" "));
      } else if (this.#lines === MAX_LINES + 1) {
        this.log(`… only the first ${MAX_LINES} lines are shown`);
      }
    };
  }

  #uncaught(exception: Exception): Outcome {
    const tagAt = (index: number) => this.#exports[`\0tag ${index}`];
    const index = this.program.tags.findIndex((_, index) => exception.is(tagAt(index)));
    const { name, payload } = this.program.tags[index];
    const values = payload.map((reading, at) => {
      const isHidden = reading.carrier === "v128" || reading.carrier === "exn";
      return isHidden
        ? "…"
        : `\`${this.#printer.plain(reading, exception.getArg(tagAt(index), at))}\``;
    });
    const text = `uncaught exception: \`${name}\` was thrown${values.length ? " with " : ""}${values.join(", ")}`;
    const { value } = this.#exports["\0thrown"] as WebAssembly.Global;
    return { kind: "error", text, offsets: [this.program.throws[value]] };
  }
}

/** Reads the offsets from the stack's text, which V8 and Firefox both end with `[7]:0x2a`. */
function failureOf(error: Error): Outcome {
  const frames = (error.stack ?? "").matchAll(/wasm-function\[\d+\]:(0x[0-9a-f]+)\)?$/gm);
  const offsets = Array.from(frames, ([, offset]) => Number(offset));
  if (/call stack|too much recursion/.test(error.message)) {
    // The innermost function had no room to start.
    return { kind: "error", text: "the call stack is exhausted", offsets: offsets.slice(1) };
  }
  const text = (error instanceof WebAssembly.RuntimeError ? "trap: " : "") + error.message;
  return { kind: "error", text, offsets };
}

function runExport(module: WebAssembly.Module, { program, exported }: Job): void {
  const outcome = new Call(program, (text) => report({ kind: "log", text })).run(
    module,
    0,
    exported,
  );
  report(
    Array.isArray(outcome) ? { kind: "result", text: outcome.join("\n") || "nothing" } : outcome,
  );
}

/** Each test has an instance of its own, and its output is shown only if it fails. */
function runTests(module: WebAssembly.Module, { program }: Job): void {
  let failed = 0;
  for (const [number, { name, results }] of program.calls.entries()) {
    const output: string[] = [];
    const outcome = new Call(program, (text) => output.push(text)).run(module, number);
    const isZero = (text: string, at: number) => results[at].carrier === "i32" && text === "0";
    if (Array.isArray(outcome) && !outcome.some(isZero)) {
      report({ kind: "passed", text: `ok ${name}` });
      continue;
    }
    failed++;
    report({ kind: "failed", text: `FAILED ${name}` });
    for (const text of output) {
      report({ kind: "log", text });
    }
    report(
      Array.isArray(outcome)
        ? { kind: "error", text: "the test returned 0", offsets: [] }
        : outcome,
    );
  }
  const text = `${program.calls.length - failed} passed, ${failed} failed`;
  report({ kind: failed ? "failed" : "result", text });
}

addEventListener("message", ({ data: job }: MessageEvent<Job>) => {
  try {
    const module = new Module(job.binary, { builtins: ["js-string"] });
    (job.exported === undefined ? runTests : runExport)(module, job);
  } catch (error) {
    report(failureOf(error as Error));
  }
  report({ kind: "done" });
});
