// Connects the editor, the tabs and the toolbar.

import { redo, undo } from "@codemirror/commands";
import { closeHoverTooltips, EditorView, keymap } from "@codemirror/view";
import { Client, FILE_NAME } from "./client.js";
import { byId, notify } from "./dom.js";
import { Autosave } from "./drafts/autosave.js";
import { showDrafts } from "./drafts/dialog.js";
import { readDrafts, readTabText } from "./drafts/storage.js";
import { showDiagnostics } from "./editor/diagnostics.js";
import { format, rewrite } from "./editor/rewrites.js";
import { refreshFolds } from "./editor/structure.js";
import { createEditor } from "./editor/view.js";
import { EXAMPLES } from "./examples.js";
import { linkTo, textOf } from "./link.js";
import { Bytes, onPointing } from "./panels/bytes.js";
import { Messages } from "./panels/messages.js";
import { Run } from "./panels/run.js";
import { Tabs } from "./panels/tabs.js";
import { Types } from "./panels/types.js";

/** How long typing must pause before the tabs follow it. */
const PAUSE_MS = 150;

// The first text is not a change, so undo cannot remove it. If this browser tab has a text and the
// address another, the editor starts with the tab's text, so that it is stored before it is replaced.
const linked = await readLink();
const firstText = readTabText() ?? linked ?? readDrafts()[0]?.text ?? EXAMPLES[0].text;
const autosave = new Autosave(firstText, { hasCopy: firstText === linked });

const client = new Client();
const examples = byId<HTMLSelectElement>("examples");
const fileInput = byId<HTMLInputElement>("file");
const view: EditorView = createEditor(byId("editor"), firstText, client, [
  autosave.extension,
  EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
  // The page opens a dropped file, so the editor must not insert it too.
  EditorView.domEventHandlers({ drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length) }),
  onPointing((offset) => bytes.pointAtText(offset)),
  keymap.of([
    { key: "Shift-Alt-f", run: () => Boolean(format(view, client)) },
    // The page's own listener runs the code. This keeps the editor from inserting a line too.
    { key: "Mod-Enter", run: () => true },
  ]),
]);
const messages = new Messages(view, client);
const bytes = new Bytes(view, client);
const run = new Run(view, client);
const tabs = new Tabs({ messages, bytes, types: new Types(view, client), run });

let pause: number | undefined;
/** Counts the user's choices of a text, so that a file that is slow to open replaces no later one. */
let choices = 0;

function onEdit(): void {
  choices++;
  notify("");
  examples.value = "";
  clearTimeout(pause);
  pause = setTimeout(() => client.sync(view.state.doc), PAUSE_MS);
  clearLink();
}

/** The address must not hold another text than the editor, or a reload would open that text. */
function clearLink(): void {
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

/** Replaces the whole text. Returns `false` if the user chose to keep the present one. */
function load(text: string): boolean {
  choices++;
  const isReplaced = autosave.replace(view, text);
  if (isReplaced) {
    run.reset();
    client.sync(view.state.doc);
  }
  return isReplaced;
}

function loadExample(index: number): void {
  showExample(load(EXAMPLES[index].text) ? index : -1);
}

/** Selects an example in the menu, and shows its tab. -1 selects none. */
function showExample(index: number): void {
  examples.value = index < 0 ? "" : String(index);
  if (index >= 0) {
    void tabs.show(EXAMPLES[index].tab);
  }
}

/** The text that the address holds, if any. */
function readLink(): Promise<string | undefined> {
  return textOf(location.hash).catch(() => {
    notify("This link is damaged, or holds too much.");
    return undefined;
  });
}

function loadLink(text: string | undefined): void {
  if (text === undefined || text === view.state.doc.toString()) {
    return;
  }
  const { href } = location;
  if (load(text)) {
    history.replaceState(null, "", href);
  } else {
    clearLink();
  }
}

async function loadFile(file: File): Promise<void> {
  const choice = ++choices;
  notify(`Opening ${file.name}…`);
  const opened = await file
    .arrayBuffer()
    .then((content) => client.query("open", file.name, new Uint8Array(content)))
    .catch((error: Error) => error);
  if (choice !== choices) {
    return;
  }
  if (opened instanceof Error) {
    await tabs.show("messages");
    messages.showText(opened.message);
    return notify(`Cannot open ${file.name}.`);
  }
  const [text, isBinary] = opened;
  const isLoaded = load(text.replace(/^\uFEFF/, ""));
  notify(isLoaded ? `${isBinary ? "Disassembled" : "Opened"} ${file.name}.` : "");
}

function openDrafts(): void {
  autosave.save();
  showDrafts({
    open: ({ text }) => load(text),
    // A text that stayed in the editor would be stored again.
    close: ({ text }) => text === view.state.doc.toString() && load(""),
  });
  // Deleting drafts may have made room for the text.
  byId("drafts-dialog").addEventListener("close", () => autosave.save(), { once: true });
}

function download(): void {
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([view.state.doc.toString()]));
  anchor.download = FILE_NAME;
  anchor.click();
  URL.revokeObjectURL(anchor.href);
}

async function share(): Promise<void> {
  const { doc } = view.state;
  const link = await linkTo(doc.toString());
  if (doc !== view.state.doc) {
    return share();
  }
  if (link === undefined) {
    return notify("The text is too large for a link. Save it as a file instead.");
  }
  history.replaceState(null, "", link);
  try {
    await navigator.clipboard.writeText(link);
    notify("Copied a link that holds the text.");
  } catch {
    notify("The address bar now has a link that holds the text.");
  }
}

/** The keys that work wherever the focus is. */
function onKey(event: KeyboardEvent): void {
  const [target, key] = [event.target as Element, event.key.toLowerCase()];
  const hasModifier = (event.ctrlKey || event.metaKey) && !event.altKey;
  if (target.closest("dialog")) {
    return;
  }
  if (key === "escape") {
    view.dispatch({ effects: closeHoverTooltips });
  } else if (hasModifier && key === "enter") {
    event.preventDefault();
    void tabs.show("run").then(() => run.submit());
  } else if (
    hasModifier &&
    (key === "z" || key === "y") &&
    !event.defaultPrevented &&
    !target.closest("input")
  ) {
    event.preventDefault();
    (key === "y" || event.shiftKey ? redo : undo)(view);
  }
}

const commands = {
  format: () => format(view, client),
  fold: () => rewrite(view, client, "Fold"),
  unfold: () => rewrite(view, client, "Unfold"),
  fix: () => rewrite(view, client, "FixAll"),
  undo: () => undo(view) || notify("There is nothing to undo."),
  drafts: openDrafts,
  open: () => fileInput.click(),
  save: download,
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
addEventListener("keydown", onKey);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (file) {
    event.preventDefault();
    void loadFile(file);
  }
});
addEventListener("hashchange", async () => loadLink(await readLink()));
addEventListener("unhandledrejection", ({ reason }) => notify(String(reason?.message ?? reason)));

loadLink(linked);
client.sync(view.state.doc);
showExample(EXAMPLES.findIndex(({ text }) => text === view.state.doc.toString()));
