// Calls an exported function in the browser's own engine. Nothing runs until the user asks.

import type { EditorView } from "@codemirror/view";
import type { Client } from "../client.js";
import { byId, element, prose } from "../dom.js";
import { mark } from "../editor/marks.js";
import type { ExportedFunction } from "../worker/queries.js";
import type { Call, Outcome } from "../worker/runner.js";
import { type Listing, listingOf } from "./listing.js";
import type { Panel } from "./tabs.js";

const MAX_FRAMES = 5;

export class Run implements Panel {
  #functions: ExportedFunction[] = [];
  #worker: Worker | undefined;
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
    const functions = await this.client.query("functions", this.view.state.doc.toString());
    const hint = functions
      ? "Export a function to run it."
      : "The text has errors, so it cannot run.";
    this.#log.dataset.hint = functions?.length ? "Imports named “log” print here." : hint;
    this.#start.disabled = !functions?.length;
    if (this.#start.disabled && this.#worker === undefined) {
      this.#log.replaceChildren();
    }
    // While the text is broken or its exports are the same, the arguments that were typed stay.
    if (functions && JSON.stringify(functions) !== JSON.stringify(this.#functions)) {
      const chosen = this.#chosen()?.name ?? "main";
      this.#functions = functions;
      const options = functions.map(({ name }) => new Option(name, "", false, name === chosen));
      this.#exports.replaceChildren(...options);
      this.#showParameters();
    }
    this.#exports.hidden = this.#functions.length === 0;
  }

  submit(): void {
    this.#form.requestSubmit();
  }

  /** Forgets all that belongs to the text before. */
  reset(): void {
    this.#end();
    this.#log.replaceChildren();
    this.#functions = [];
  }

  #chosen(): ExportedFunction | undefined {
    return this.#functions[this.#exports.selectedIndex];
  }

  #showParameters(): void {
    const labels = (this.#chosen()?.params ?? []).map(({ name, type }) => {
      const input = element("input", "");
      input.value = /^[if]\d\d$/.test(type) ? "0" : "null";
      return element("label", "", name === null ? type : `$${name} ${type}`, input);
    });
    byId("arguments").replaceChildren(...labels);
  }

  async #run(): Promise<void> {
    await this.refresh();
    const [listing, chosen] = [await listingOf(this.client, this.view.state.doc), this.#chosen()];
    if (listing === undefined || chosen === undefined) {
      return;
    }
    this.#end();
    this.#log.replaceChildren();
    mark(this.view, "trap");
    const typed = Array.from(this.#form.querySelectorAll("input"), ({ value }) => value.trim());
    this.#print("call", `${chosen.name}(${typed.join(", ")})`);
    const args: Call["args"] = [];
    for (const [index, { type }] of chosen.params.entries()) {
      const value = parseArgument(typed[index], type);
      if (value === undefined) {
        this.#print("error", ...prose(`“${typed[index]}” is no \`${type}\``));
        return;
      }
      args.push(value);
    }
    this.#worker = new Worker(new URL("runner.js", import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data }) => this.#show(data, listing);
    this.#worker.onerror = () =>
      this.#show({ kind: "error", text: "the worker could not start", offsets: [] }, listing);
    this.#worker.postMessage({ binary: listing.binary, name: chosen.name, args } satisfies Call);
    this.#stop.disabled = false;
  }

  #show(outcome: Outcome, { doc, instructions }: Listing): void {
    this.#print(outcome.kind, ...prose(outcome.text));
    if (outcome.kind !== "log") {
      this.#end();
    }
    if (outcome.kind !== "error") {
      return;
    }
    const frames = outcome.offsets.slice(0, MAX_FRAMES).flatMap((offset) => {
      // An engine may name the start of a function, which is before its first instruction.
      return instructions.find(({ bytes }) => offset < bytes.to)?.text ?? [];
    });
    frames.forEach(({ from, to }, depth) => {
      const place = `${depth ? "called from" : "at"} line ${doc.lineAt(from).number}: `;
      this.#print("frame", place, element("code", "", doc.sliceString(from, to)));
    });
    if (doc === this.view.state.doc) {
      mark(this.view, "trap", frames[0], true);
    }
  }

  #end(): void {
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

/** `undefined` if the text is no value of the type. A number given for a reference is an `i31`. */
function parseArgument(text: string, type: string): Call["args"][number] | undefined {
  if (type === "f32" || type === "f64") {
    const value = Number(text.replace(/inf$/, "Infinity"));
    return text === "" || (Number.isNaN(value) && text !== "nan") ? undefined : value;
  }
  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+)$/i.exec(text) ?? [];
  if (digits === undefined) {
    return text === "null" && type.includes("ref") ? null : undefined;
  }
  const [value, bits] = [BigInt(digits) * (sign === "-" ? -1n : 1n), type === "i64" ? 64 : 32];
  if (value !== BigInt.asIntN(bits, value) && value !== BigInt.asUintN(bits, value)) {
    return undefined;
  }
  return type === "i64" ? value : Number(value);
}
