// The dialog that lists the drafts, to open or delete them.

import { button, byId, counted, element } from "../dom.js";
import { type Draft, deleteDraft, readDrafts } from "./storage.js";

const PREVIEW_LENGTH = 120;

export interface DraftActions {
  open(draft: Draft): void;
  /** Called before the draft is deleted. */
  close(draft: Draft): void;
}

export function showDrafts(actions: DraftActions): void {
  listDrafts(actions);
  byId<HTMLDialogElement>("drafts-dialog").showModal();
}

function listDrafts(actions: DraftActions): void {
  const rows = readDrafts().map((draft) => row(draft, actions));
  const none = element("li", "", "There are no drafts. A text becomes one when you edit it.");
  byId("drafts-list").replaceChildren(...(rows.length ? rows : [none]));
}

function row(draft: Draft, actions: DraftActions): HTMLElement {
  const open = () => {
    byId<HTMLDialogElement>("drafts-dialog").close();
    actions.open(draft);
  };
  const remove = () => {
    if (confirm("Delete this draft?")) {
      actions.close(draft);
      deleteDraft(draft);
      listDrafts(actions);
    }
  };
  const preview = draft.text.trimStart().slice(0, PREVIEW_LENGTH);
  const time = new Date(draft.edited).toLocaleString();
  const details = element("small", "", `${time} · ${counted(draft.text.length, "character")}`);
  return element(
    "li",
    "",
    button("draft", open, element("code", "", preview), details),
    button("", remove, "Delete"),
  );
}
