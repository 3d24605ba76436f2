// The tabs beside the editor. Only the one that is shown does any work.

import { byId } from "../dom.js";

export interface Panel {
  /** Shows the editor's present text. */
  refresh(): Promise<void>;
  /** Another tab is now shown. */
  leave?(): void;
}

export class Tabs<Name extends string> {
  #shown: Name;

  constructor(private readonly panels: Record<Name, Panel>) {
    const names = Object.keys(panels) as Name[];
    names.forEach((name, index) => {
      const tab = byId(`${name}-tab`);
      tab.addEventListener("click", () => this.show(name));
      tab.addEventListener("keydown", (event) => {
        const steps = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 };
        const step = steps[event.key as keyof typeof steps];
        if (step !== undefined) {
          const next = names[(step + names.length) % names.length];
          event.preventDefault();
          byId(`${next}-tab`).focus();
          void this.show(next);
        }
      });
    });
    this.#shown = names[0];
    this.#select();
  }

  show(name: Name): Promise<void> {
    this.panels[this.#shown].leave?.();
    this.#shown = name;
    this.#select();
    return this.refresh();
  }

  refresh(): Promise<void> {
    return this.panels[this.#shown].refresh();
  }

  #select(): void {
    for (const name of Object.keys(this.panels)) {
      const [tab, isShown] = [byId(`${name}-tab`), name === this.#shown];
      tab.setAttribute("aria-selected", String(isShown));
      tab.tabIndex = isShown ? 0 : -1;
      byId(name).hidden = !isShown;
    }
  }
}
