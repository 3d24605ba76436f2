// The worker that runs the user's module. The page ends it to stop a loop.

export interface Call {
  binary: Uint8Array<ArrayBuffer>;
  name: string;
  args: (number | bigint | null)[];
}

export type Outcome =
  | { kind: "log" | "result"; text: string }
  /** `offsets` are those of the calls under way, the innermost first. */
  | { kind: "error"; text: string; offsets: number[] };

/** A loop that prints would otherwise bury the page in messages. */
const MAX_LINES = 1000;

const report = (outcome: Outcome) => postMessage(outcome);
let lines = 0;

function log(...values: unknown[]): void {
  if (++lines <= MAX_LINES) {
    report({ kind: "log", text: values.map(show).join(" ") });
  } else if (lines === MAX_LINES + 1) {
    report({ kind: "log", text: `… only the first ${MAX_LINES} lines are shown` });
  }
}

function show(value: unknown): string {
  if (typeof value === "function") {
    return "<function>";
  }
  if (typeof value === "object" && value !== null) {
    return "<reference>";
  }
  return Object.is(value, -0) ? "-0" : String(value);
}

function importsOf(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = Object.create(null);
  for (const { module: from, name, kind } of WebAssembly.Module.imports(module)) {
    if (kind !== "function" || !name.startsWith("log")) {
      throw new Error(
        `cannot import "${from}" "${name}": the only imports here are functions named \`log…\``,
      );
    }
    imports[from] ??= Object.create(null);
    imports[from][name] = log;
  }
  return imports;
}

addEventListener("message", ({ data: { binary, name, args } }: MessageEvent<Call>) => {
  try {
    const module = new WebAssembly.Module(binary);
    const { exports } = new WebAssembly.Instance(module, importsOf(module));
    const result = (exports[name] as CallableFunction)(...args);
    const values: unknown[] = result === undefined ? [] : Array.isArray(result) ? result : [result];
    report({ kind: "result", text: values.map(show).join(" ") || "nothing" });
  } catch (error) {
    if (!(error instanceof Error)) {
      report({ kind: "error", text: "an exception was thrown and not caught", offsets: [] });
      return;
    }
    const frames = (error.stack ?? "").matchAll(/wasm-function\[\d+\]:(0x[0-9a-f]+)\)?$/gm);
    const text = (error instanceof WebAssembly.RuntimeError ? "trap: " : "") + error.message;
    report({ kind: "error", text, offsets: Array.from(frames, ([, offset]) => Number(offset)) });
  }
});
