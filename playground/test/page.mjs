// Opens the built playground, and gives the steps that a person takes in it.

import assert from "node:assert/strict";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { deflateRawSync } from "node:zlib";
import { isFirefox, openSite } from "./browser.mjs";

export const site = await openSite(fileURLToPath(new URL("../dist", import.meta.url)));
after(site.close);

export const linkTo = (text) => `${site.url}#text=${deflateRawSync(text).toString("base64url")}`;

function paste(target, text) {
  const event = new Event("paste", { bubbles: true, cancelable: true });
  target.dispatchEvent(Object.assign(event, { clipboardData: { getData: () => text } }));
}

/**
 * Opens a page that must have had no problem by the end of the test, and waits for its colours.
 * The option `prepare` is a script that runs in the page before the playground does.
 */
export async function open(context, url = site.url, { prepare, ...options } = {}) {
  const { page, problems } = await site.newPage(options);
  context.after(async () => {
    await page.close();
    assert.deepEqual(problems, []);
  });
  if (prepare) {
    await page.addInitScript(prepare);
  }
  await page.goto(url);
  await page.locator("#editor .token-keyword").first().waitFor();
  return {
    page,
    press: (name) => page.getByRole("button", { name, exact: true }).click(),
    tab: (name) => page.getByRole("tab", { name }).click(),
    choose: (label) => page.getByLabel("Examples").selectOption({ label }),
    sees: (selector, hasText) => page.locator(selector, { hasText }).first().waitFor(),
    /** Waits until the editor holds exactly these lines. */
    holds: (...lines) =>
      page.waitForFunction((text) => {
        const shown = document.querySelectorAll("#editor .cm-line");
        return Array.from(shown, (line) => line.textContent).join("\n") === text;
      }, lines.join("\n")),
    /** Presses keys in the editor. */
    async keys(...names) {
      await page.locator("#editor .cm-content").focus();
      for (const name of names) await page.keyboard.press(name);
    },
    /** Types over the whole text. */
    async write(text) {
      await page.locator("#editor .cm-content").focus();
      await page.keyboard.press("ControlOrMeta+a");
      // Playwright's way to insert text adds a line in Firefox.
      await (isFirefox
        ? page.locator("#editor .cm-content").evaluate(paste, text)
        : page.keyboard.insertText(text));
    },
    openFile: (text, name = "a.wat") =>
      page
        .locator("#file")
        .setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) }),
    /** Does something that must make the page ask, and gives the type of the dialog. */
    async asks(action, answer) {
      const asked = new Promise((resolve) => {
        page.on("dialog", async function listener(dialog) {
          await dialog[answer]();
          page.off("dialog", listener);
          resolve(dialog.type());
        });
      });
      return (await Promise.all([asked, page.waitForEvent("dialog"), action()]))[0];
    },
    /** The start of each text in the list of drafts. */
    async drafts() {
      await page.getByRole("button", { name: "Drafts" }).click();
      const previews = await page.locator("#drafts-list code").allTextContents();
      await page.keyboard.press("Escape");
      return previews;
    },
  };
}
