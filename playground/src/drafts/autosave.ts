// Stores the editor's text as it changes, and asks before a text that cannot be stored is lost.

import { invertedEffects, isolateHistory } from "@codemirror/commands";
import { type Extension, StateEffect, type Text, type Transaction } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { byId } from "../dom.js";
import { EXAMPLES } from "../examples.js";
import {
  type Draft,
  newDraftKey,
  readDraft,
  readDrafts,
  writeDraft,
  writeTabText,
} from "./storage.js";

/** How long typing must pause before the text is stored. */
const PAUSE_MS = 150;

/**
 * Marks a change that puts another document in the editor, and the undo and redo of that change.
 * The new text then gets its own draft. The value says whether the new text is also in a link or
 * a file, and so needs no draft until it is edited.
 */
const switchDocument = StateEffect.define<boolean>();

function switchIn(transaction: Transaction): StateEffect<boolean> | undefined {
  return transaction.effects.find((effect) => effect.is(switchDocument));
}

function needsDraft(text: string): boolean {
  return /\S/.test(text) && !EXAMPLES.some((example) => example.text === text);
}

export class Autosave {
  readonly extension: Extension = [
    invertedEffects.of((transaction) => (switchIn(transaction) ? [switchDocument.of(false)] : [])),
    EditorView.updateListener.of(({ transactions }) => {
      for (const transaction of transactions.filter(({ docChanged }) => docChanged)) {
        this.#follow(transaction);
      }
    }),
  ];

  #doc: Text | string;
  /** Whether the text is unedited from a link or a file. */
  #hasCopy: boolean;
  /** The draft of this document, as this page last read or wrote it. */
  #draft: Draft | undefined;
  #pause: number | undefined;

  constructor(text: string, { hasCopy }: { hasCopy: boolean }) {
    this.#doc = text;
    this.#hasCopy = hasCopy;
    this.save();
    // Phones close a hidden page without `beforeunload`.
    document.addEventListener("visibilitychange", () => this.save());
    addEventListener("pagehide", () => this.save());
    addEventListener("beforeunload", (event) => {
      if (!this.save().survivesLeaving) {
        event.preventDefault();
      }
    });
  }

  /** Stores the text now, and shows a warning for as long as that fails. */
  save(): { survivesReplacing: boolean; survivesLeaving: boolean } {
    clearTimeout(this.#pause);
    const text = this.#doc.toString();
    const [isInTab, isInDraft] = [writeTabText(text), this.#saveDraft(text)];
    const survivesLeaving = isInDraft && (isInTab || !needsDraft(text));
    byId("unsaved").hidden = survivesLeaving;
    return { survivesReplacing: isInDraft, survivesLeaving };
  }

  /**
   * Puts another document in the editor, in a step that can be undone. If that would lose the only
   * copy of the present text, asks first, and returns `false` if the user declines.
   */
  replace(view: EditorView, text: string): boolean {
    const question = "The browser cannot store the text in the editor. Replace it anyway?";
    if (!this.save().survivesReplacing && !confirm(question)) {
      return false;
    }
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      scrollIntoView: true,
      effects: switchDocument.of(true),
      annotations: isolateHistory.of("full"),
    });
    return true;
  }

  #follow(transaction: Transaction): void {
    const switched = switchIn(transaction);
    if (switched) {
      this.save();
      this.#draft = undefined;
    }
    this.#doc = transaction.newDoc;
    this.#hasCopy = switched?.value ?? false;
    clearTimeout(this.#pause);
    if (switched) {
      this.save();
    } else {
      this.#pause = setTimeout(() => this.save(), PAUSE_MS);
    }
  }

  /** Returns whether a draft now holds the text, or none is needed. */
  #saveDraft(text: string): boolean {
    if (!needsDraft(text)) {
      // Emptying the editor leaves the draft as it was. What is typed next gets a new one.
      this.#draft = undefined;
      return true;
    }
    const known = this.#draft;
    // If another browser tab has edited or deleted the draft, this tab continues in another one.
    const own = known && readDraft(known.key)?.text === known.text ? known : undefined;
    this.#draft = own ?? readDrafts().find((draft) => draft.text === text);
    if (this.#draft?.text === text) {
      // The copy is a draft, which another browser tab could change.
      this.#hasCopy = false;
      return true;
    }
    if (this.#hasCopy) {
      return true;
    }
    const edited = known?.text === text ? known.edited : Date.now();
    const draft = { key: own?.key ?? newDraftKey(), edited, text };
    const isWritten = writeDraft(draft);
    if (isWritten) {
      this.#draft = draft;
    }
    return isWritten;
  }
}
