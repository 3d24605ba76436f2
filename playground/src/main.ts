// Connects the editor, the tabs and the toolbar.

import { isolateHistory } from "@codemirror/commands";
import { EditorView, keymap } from "@codemirror/view";
import { Client } from "./client.js";
import { byId, notify } from "./dom.js";
import { loadDraft, saveDraft } from "./draft.js";
import { showDiagnostics } from "./editor/diagnostics.js";
import { format, rewrite } from "./editor/rewrites.js";
import { refreshFolds } from "./editor/structure.js";
import { createEditor } from "./editor/view.js";
import { EXAMPLES } from "./examples.js";
import { fragmentOf, textOf } from "./link.js";
import { Bytes, onPointing } from "./panels/bytes.js";
import { Messages } from "./panels/messages.js";
import { Run } from "./panels/run.js";
import { Tabs } from "./panels/tabs.js";
import { Types } from "./panels/types.js";

/** How long typing must pause before the tabs follow it. */
const PAUSE_MS = 150;

const client = new Client();
const examples = byId<HTMLSelectElement>("examples");
const fileInput = byId<HTMLInputElement>("file");
const view: EditorView = createEditor(byId("editor"), client, [
  EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
  // The page opens a dropped file, so the editor must not insert it too.
  EditorView.domEventHandlers({ drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length) }),
  onPointing((offset) => bytes.pointAtText(offset)),
  keymap.of([
    { key: "Shift-Alt-f", run: () => Boolean(format(view, client)) },
    { key: "Mod-Enter", run: () => Boolean(tabs.show("run").then(() => run.submit())) },
  ]),
]);
const messages = new Messages(view, client);
const bytes = new Bytes(view, client);
const run = new Run(view, client);
const tabs = new Tabs({ messages, bytes, types: new Types(view, client), run });

let pause: number | undefined;

function onEdit(): void {
  notify("");
  examples.value = "";
  clearTimeout(pause);
  pause = setTimeout(() => {
    client.sync(view.state.doc);
    saveDraft(view.state.doc.toString());
  }, PAUSE_MS);
  // The address must not hold an older text, or a reload would bring that back.
  if (location.hash) {
    history.replaceState(null, "", location.pathname + location.search);
  }
}

client.onDiagnostics = async (doc, found) => {
  const shown = doc === view.state.doc && (await showDiagnostics(view, client, doc, found));
  if (shown) {
    messages.setDiagnostics(shown);
    await Promise.all([tabs.refresh(), refreshFolds(view, client)]);
  }
};

/** Replaces the whole text, in a step that can be undone. */
function load(text: string): void {
  run.reset();
  view.dispatch({
    changes: { from: 0, to: view.state.doc.length, insert: text },
    selection: { anchor: 0 },
    scrollIntoView: true,
    annotations: isolateHistory.of("full"),
  });
  client.sync(view.state.doc);
}

function loadExample(index: number): void {
  load(EXAMPLES[index].text);
  examples.value = String(index);
  void tabs.show(EXAMPLES[index].tab);
}

/** Loads the text that the address holds. If it holds none, calls `otherwise`. */
async function loadLink(otherwise?: () => void): Promise<void> {
  const { href, hash } = location;
  const text = await textOf(hash).catch(() => null);
  if (typeof text === "string") {
    load(text);
    history.replaceState(null, "", href);
  } else {
    otherwise?.();
  }
  if (text === null) {
    notify("This link is damaged, or holds too much.");
  }
}

async function loadFile(file: File): Promise<void> {
  const content = new Uint8Array(await file.arrayBuffer());
  try {
    // No text starts with a zero byte, and every binary does.
    const isBinary = content[0] === 0 || file.name.endsWith(".wasm");
    const decoder = new TextDecoder("utf-8", { fatal: true });
    load(
      isBinary ? await client.query("disassemble", file.name, content) : decoder.decode(content),
    );
    notify(`${isBinary ? "Disassembled" : "Opened"} ${file.name}.`);
  } catch (error) {
    await tabs.show("messages");
    messages.showText((error as Error).message);
    notify(`Cannot open ${file.name}.`);
  }
}

async function share(): Promise<void> {
  history.replaceState(null, "", await fragmentOf(view.state.doc.toString()));
  try {
    await navigator.clipboard.writeText(location.href);
    notify("Copied a link that holds the text.");
  } catch {
    notify("The address bar now has a link that holds the text.");
  }
}

const commands = {
  format: () => format(view, client),
  fold: () => rewrite(view, client, "Fold"),
  unfold: () => rewrite(view, client, "Unfold"),
  fix: () => rewrite(view, client, "FixAll"),
  open: () => fileInput.click(),
  share,
};
for (const [id, command] of Object.entries(commands)) {
  byId(id).addEventListener("click", command);
}
examples.append(...EXAMPLES.map(({ title }, index) => new Option(title, String(index))));
examples.addEventListener("change", () => loadExample(Number(examples.value)));
fileInput.addEventListener("change", () => {
  Array.from(fileInput.files ?? [], loadFile);
  fileInput.value = "";
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (file) {
    event.preventDefault();
    void loadFile(file);
  }
});
addEventListener("hashchange", () => loadLink());
addEventListener("unhandledrejection", ({ reason }) => notify(String(reason?.message ?? reason)));

const draft = loadDraft();
void loadLink(() => (draft === undefined ? loadExample(0) : load(draft)));
