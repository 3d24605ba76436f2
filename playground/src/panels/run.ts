// Calls an exported function, or the tests, in the browser's own engine. Nothing runs until the user asks.

import type { EditorView } from "@codemirror/view";
import type { Client } from "../client.js";
import { byId, counted, element, prose } from "../dom.js";
import { mark } from "../editor/marks.js";
import type { Job, Outcome } from "../worker/program.js";
import type { Entries, ExportedFunction } from "../worker/queries.js";
import { type Listing, toListing } from "./listing.js";
import type { Panel } from "./tabs.js";

/** The code of worker/runner.ts. build.mjs puts it here, so that starting a worker needs no network. */
declare const RUNNER_SOURCE: string;

const MAX_FRAMES = 5;

export class Run implements Panel {
  #entries: Entries = { functions: [], tests: 0 };
  /** What was typed for each parameter of this text's functions. */
  readonly #typed = new Map<string, string>();
  #worker: Worker | undefined;
  readonly #workerUrl = URL.createObjectURL(new Blob([RUNNER_SOURCE], { type: "text/javascript" }));
  /** Counts the runs that were asked for or called off, so that a late answer starts nothing. */
  #generation = 0;
  readonly #form = byId<HTMLFormElement>("call");
  readonly #exports = byId<HTMLSelectElement>("exports");
  readonly #start = byId<HTMLButtonElement>("start");
  readonly #stop = byId<HTMLButtonElement>("stop");
  readonly #log = byId("log");

  constructor(
    private readonly view: EditorView,
    private readonly client: Client,
  ) {
    this.#exports.addEventListener("change", () => this.#showParameters());
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.#run();
    });
    this.#stop.addEventListener("click", () => {
      this.#end();
      this.#print("stopped", "Stopped.");
    });
  }

  async refresh(): Promise<void> {
    const entries = await this.client.query("entries", this.view.state.doc.toString());
    const canRun = Boolean(entries?.functions.length || entries?.tests);
    const hint = entries
      ? "Export a function, or mark one with (@test), to run it."
      : "The text has errors, so it cannot run.";
    this.#log.dataset.hint = canRun ? "Imports named “log” or “print” print here." : hint;
    this.#start.disabled = !canRun;
    if (!canRun && this.#worker === undefined) {
      this.#log.replaceChildren();
    }
    // While the text is broken or its exports are the same, the form stays as it is.
    if (entries && JSON.stringify(entries) !== JSON.stringify(this.#entries)) {
      this.#offer(entries);
    }
  }

  submit(): void {
    this.#form.requestSubmit();
  }

  /** Forgets all that belongs to the text before. */
  reset(): void {
    this.#end();
    this.#log.replaceChildren();
    this.#typed.clear();
    this.#offer({ functions: [], tests: 0 });
  }

  /** The choice stays if it is still there. The tests come last. */
  #offer(entries: Entries): void {
    const wereTestsChosen = this.#entries.tests > 0 && this.#chosen() === undefined;
    const chosen = this.#chosen()?.name ?? "main";
    const options = entries.functions.map(
      ({ name }) => new Option(name, "", false, name === chosen),
    );
    if (entries.tests > 0) {
      options.push(new Option(counted(entries.tests, "test"), "", false, wereTestsChosen));
    }
    this.#entries = entries;
    this.#exports.replaceChildren(...options);
    this.#exports.hidden = options.length === 0;
    this.#showParameters();
  }

  /** `undefined` for the tests. */
  #chosen(): ExportedFunction | undefined {
    return this.#entries.functions[this.#exports.selectedIndex];
  }

  #showParameters(): void {
    const chosen = this.#chosen();
    const labels = (chosen?.params ?? []).map(({ label, example }, position) => {
      const [input, key] = [element("input", ""), JSON.stringify([chosen?.name, position, label])];
      input.value = this.#typed.get(key) ?? example;
      input.addEventListener("input", () => this.#typed.set(key, input.value));
      return element("label", "", label, input);
    });
    byId("arguments").replaceChildren(...labels);
  }

  async #run(): Promise<void> {
    await this.refresh();
    if (this.#start.disabled) {
      return;
    }
    this.#end();
    this.#log.replaceChildren();
    this.#log.scrollIntoView({ block: "nearest" });
    mark(this.view, "trap");
    const [{ doc }, exported, generation] = [
      this.view.state,
      this.#chosen()?.name,
      this.#generation,
    ];
    const typed = Array.from(this.#form.querySelectorAll("input"), ({ value }) => value.trim());
    if (exported !== undefined) {
      this.#print("call", `${exported}(${typed.join(", ")})`);
    }
    const prepared = await this.client
      .query("runnable", doc.toString(), exported, typed)
      .catch((error: Error) => error);
    if (generation !== this.#generation) {
      return;
    }
    if (prepared instanceof Error) {
      return this.#print("error", ...prose(prepared.message));
    }
    const [binary, numbers, description] = prepared;
    const listing = toListing(doc, binary, numbers);
    this.#worker = new Worker(this.#workerUrl);
    this.#worker.onmessage = ({ data }) => this.#show(data, listing);
    this.#worker.onerror = () => {
      this.#print("error", "the worker has stopped");
      this.#end();
    };
    this.#worker.postMessage({ binary, program: JSON.parse(description), exported } satisfies Job);
    this.#stop.disabled = false;
  }

  #show(outcome: Outcome, listing: Listing): void {
    if (outcome.kind === "done") {
      this.#end();
    } else if (outcome.kind === "error") {
      this.#print("error", ...prose(outcome.text));
      this.#showStack(outcome.offsets, listing);
    } else {
      this.#print(outcome.kind, outcome.text);
    }
  }

  /** A recursive call is shown once. */
  #showStack(offsets: number[], { doc, instructions }: Listing): void {
    const frames = [...new Set(offsets)].slice(0, MAX_FRAMES).flatMap((offset) => {
      // An engine may name the start of a function, which is before its first instruction.
      return instructions.find(({ bytes }) => offset < bytes.to)?.text ?? [];
    });
    frames.forEach(({ from, to }, depth) => {
      const place = `${depth ? "called from" : "at"} line ${doc.lineAt(from).number}: `;
      this.#print("frame", place, element("code", "", doc.sliceString(from, to)));
    });
    if (frames.length > 0 && doc === this.view.state.doc) {
      mark(this.view, "trap", frames[0], true);
    }
  }

  #end(): void {
    this.#generation++;
    if (this.#worker !== undefined) {
      this.#worker.onmessage = null;
      this.#worker.terminate();
      this.#worker = undefined;
    }
    if (document.activeElement === this.#stop) {
      this.#start.focus();
    }
    this.#stop.disabled = true;
  }

  #print(className: string, ...parts: (Node | string)[]): void {
    this.#log.append(element("p", className, ...parts));
    requestAnimationFrame(() => this.#log.scrollTo({ top: this.#log.scrollHeight }));
  }
}
