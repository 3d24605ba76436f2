// The messages as a terminal shows them, and a button for each fix.

import type { Diagnostic } from "@codemirror/lint";
import type { EditorView } from "@codemirror/view";
import { type Client, FILE_NAME } from "../client.js";
import { button, byId, counted, element } from "../dom.js";
import type { Panel } from "./tabs.js";

const MAX_FIXES = 20;

/** The colours of a terminal, by their number. */
const COLOURS = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code starts with one
const COLOUR_CODE = /\x1b\[[\d;]*m/g;

export class Messages implements Panel {
  #fixes: HTMLElement[] = [];

  constructor(
    private readonly view: EditorView,
    private readonly client: Client,
  ) {}

  setDiagnostics(diagnostics: Diagnostic[]): void {
    const errors = diagnostics.filter(({ severity }) => severity === "error").length;
    const count = byId("count");
    count.textContent = String(errors || diagnostics.length || "");
    count.className = errors ? "error" : "warning";
    count.title = errors ? counted(errors, "error") : counted(diagnostics.length, "warning");

    const fixes = diagnostics.flatMap(({ from, to, actions = [] }) =>
      actions.map((action) => ({ from, to, action })),
    );
    this.#fixes = fixes.slice(0, MAX_FIXES).map(({ from, to, action }) => {
      const line = element("span", "place", `line ${this.view.state.doc.lineAt(from).number}`);
      const apply = () => {
        action.apply(this.view, from, to);
        byId("messages").focus();
      };
      return button("", apply, line, action.name);
    });
  }

  async refresh(): Promise<void> {
    const text = await this.client.query("messages", FILE_NAME, this.view.state.doc.toString());
    if (text === "") {
      byId("messages").replaceChildren(element("p", "empty valid", "No errors and no warnings."));
    } else {
      this.showText(text, this.#fixes);
    }
  }

  /** Shows a terminal's text, above some buttons. */
  showText(text: string, fixes: HTMLElement[] = []): void {
    const bar = fixes.length ? [element("div", "bar fixes", ...fixes)] : [];
    byId("messages").replaceChildren(element("pre", "", ...painted(text.trimEnd())), ...bar);
  }
}

/**
 * Turns colour codes into classes. wgc escapes any such code that the user's text holds. Sentences
 * may wrap, and so may a label, but not the code and the marks, which must stay in their columns.
 */
function painted(text: string): HTMLElement[] {
  let [weight, colour] = ["", ""];
  return text.split("\n").map((line) => {
    const [plain, ...runs] = line.split("\x1b[");
    const shown = element("div", line.includes("│") ? "" : "sentence", plain);
    // A line of marks has no number, and its one run that has a word is the label.
    const hasMarks = /^ *│/.test(line.replace(COLOUR_CODE, ""));
    for (const run of runs) {
      const end = run.indexOf("m");
      const codes = run.slice(0, end).split(";").map(Number);
      if (codes[0] === 0) {
        [weight, colour] = ["", ""];
      } else if (codes[0] === 1) {
        weight = "bold";
      } else {
        colour = COLOURS[(codes[0] === 38 ? codes[2] : codes[0] % 10) % COLOURS.length];
      }
      const content = run.slice(end + 1);
      const isLabel = hasMarks && /[^\s│╭╰─^'-]/.test(content);
      shown.append(element("span", `${weight} ${colour} ${isLabel ? "label" : ""}`, content));
    }
    const label = shown.querySelector(".label");
    if (label) {
      const marks = element(
        "span",
        "",
        ...Array.from(shown.childNodes).filter((it) => it !== label),
      );
      return element("div", "labelled", marks, label);
    }
    shown.append("\n");
    return shown;
  });
}
