// The types as a tree. Picking two asks whether the first is a subtype of the second.

import type { EditorView } from "@codemirror/view";
import type { Client } from "../client.js";
import { button, byId, element, prose } from "../dom.js";
import type { DefinedType } from "../worker/queries.js";
import type { Panel } from "./tabs.js";

const MAX_TYPES = 300;
const MAX_MEMBERS = 8;
const KINDS = ["struct", "array", "func", "cont"];

export class Types implements Panel {
  #types: DefinedType[] = [];
  /** The names on up to two cards. */
  #picked: string[] = [];
  readonly #cards = new Map<string, HTMLElement>();

  constructor(
    private readonly view: EditorView,
    private readonly client: Client,
  ) {}

  async refresh(): Promise<void> {
    const all = await this.client.query("types", this.view.state.doc.toString());
    this.#types = all?.slice(0, MAX_TYPES) ?? [];
    this.#cards.clear();
    const kinds = KINDS.filter((kind) => this.#types.some((type) => type.kind === kind));
    const roots = kinds.map((kind) => {
      const below = this.#types.filter((type) => type.kind === kind && type.supertype === null);
      return this.#branch(this.#card(kind, "abstract"), below);
    });
    const picture = byId("picture");
    picture.replaceChildren(element("ul", "roots", ...roots));
    if (all && all.length > MAX_TYPES) {
      picture.append(element("p", "empty", `These are the first ${MAX_TYPES} of ${all.length}.`));
    }
    if (this.#types.length === 0) {
      const why = all ? "The module defines no types." : "An error leaves the types unknown.";
      this.#say("", element("p", "", why));
      return;
    }
    await this.#pick(this.#picked.filter((name) => this.#cards.has(name)));
  }

  #branch(card: HTMLElement, below: DefinedType[]): HTMLElement {
    const children = below.map((type) => {
      const subtypes = this.#types.filter(({ supertype }) => supertype === type.index);
      return this.#branch(this.#definedCard(type), subtypes);
    });
    return element("li", "", card, ...(children.length ? [element("ul", "", ...children)] : []));
  }

  #definedCard(type: DefinedType): HTMLElement {
    const { index, reference, members, isRefused, isFinal, canonical, group } = type;
    const card = this.#card(reference, isRefused ? "defined refused" : "defined");
    const groups = [...new Set(this.#types.map((type) => type.group))].filter((it) => it !== null);
    const tags = [
      isRefused ? "refused" : "",
      isFinal ? "final" : "",
      group === null ? "" : `rec ${groups.indexOf(group) + 1}`,
      canonical === index ? "" : `= ${this.#types[canonical].reference}`,
    ];
    const shown = members.length > MAX_MEMBERS ? [...members.slice(0, MAX_MEMBERS), "…"] : members;
    card.firstElementChild?.append(...tags.filter(Boolean).map((tag) => element("small", "", tag)));
    card.append(...shown.map((member) => element("span", "member", member)));
    return card;
  }

  #card(name: string, className: string): HTMLElement {
    const pick = () => this.#pick(this.#picked.length === 1 ? [...this.#picked, name] : [name]);
    const title = element("b", "", /^\d/.test(name) ? `type ${name}` : name);
    const card = button(`card ${className}`, pick, element("span", "title", title));
    this.#cards.set(name, card);
    return card;
  }

  async #pick(names: string[]): Promise<void> {
    this.#picked = names;
    for (const [name, card] of this.#cards) {
      card.setAttribute("aria-pressed", String(names.includes(name)));
    }
    if (names.length < 2) {
      const hint = names.length
        ? `Is \`${names[0]}\` a subtype of… pick the other type.`
        : "Pick two types, to see why the first is or is not a subtype of the second.";
      this.#say("", element("p", "", ...prose(hint)));
      return;
    }
    // A long name is cut short on its card, so the question goes by index.
    const [sub, sup] = names.map((name) =>
      String(this.#types.find(({ reference }) => reference === name)?.index ?? name),
    );
    const answer = await this.client.query("why", this.view.state.doc.toString(), sub, sup);
    if (answer && names === this.#picked) {
      const [verdict, ...reasons] = answer.text.trimEnd().split("\n");
      const swap = async () => {
        await this.#pick(names.toReversed());
        byId("answer").querySelector("button")?.focus();
      };
      this.#say(
        answer.holds ? "yes" : "no",
        element("p", "verdict", ...prose(verdict)),
        button("", swap, "Swap"),
        element("pre", "", reasons.map((line) => line.slice(2)).join("\n")),
      );
    }
  }

  #say(className: string, ...parts: HTMLElement[]): void {
    byId("answer").className = `bar ${className}`;
    byId("answer").replaceChildren(...parts);
  }
}
