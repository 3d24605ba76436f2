// The page's end of the analyser: a client of the language server, for one document.

import type { Text } from "@codemirror/state";
import type {
  ClientCapabilities,
  Diagnostic,
  InitializeResult,
  PublishDiagnosticsParams,
} from "vscode-languageserver-protocol";
import { notify } from "./dom.js";
import type { Queries } from "./worker/queries.js";

export const FILE_NAME = "main.wat";
export const URI = `untitled:${FILE_NAME}`;

const CAPABILITIES: ClientCapabilities = {
  textDocument: {
    publishDiagnostics: { relatedInformation: false },
    codeAction: {
      codeActionLiteralSupport: { codeActionKind: { valueSet: [] } },
      isPreferredSupport: true,
      dataSupport: true,
      resolveSupport: { properties: ["edit"] },
    },
  },
};

interface Incoming {
  id?: number;
  result?: unknown;
  error?: { message: string };
  method?: string;
  params?: PublishDiagnosticsParams;
}

export class Client {
  /** Gets the diagnostics of the newest text. */
  onDiagnostics: (doc: Text, diagnostics: Diagnostic[]) => void = () => {};
  /** The names that semantic tokens give by number. */
  tokenTypes: string[] = [];

  #worker: Worker | undefined;
  #doc: Text | undefined;
  #version = 0;
  #lastId = 0;
  readonly #waiting = new Map<number, (reply: Incoming) => void>();

  /** Tells the server of a text, unless it knows it already. */
  sync(doc: Text): void {
    if (doc === this.#doc) {
      return;
    }
    const [text, textDocument] = [doc.toString(), { uri: URI, version: ++this.#version }];
    if (this.#doc === undefined) {
      const item = { ...textDocument, languageId: "wat", text };
      this.#send({ method: "textDocument/didOpen", params: { textDocument: item } });
    } else {
      const params = { textDocument, contentChanges: [{ text }] };
      this.#send({ method: "textDocument/didChange", params });
    }
    this.#doc = doc;
  }

  /** Sends the request `textDocument/${name}` about a text. */
  ask<T>(doc: Text, name: string, params: object = {}): Promise<T> {
    this.sync(doc);
    return this.request(`textDocument/${name}`, { textDocument: { uri: URI }, ...params });
  }

  query<K extends keyof Queries>(name: K, ...args: Parameters<Queries[K]>) {
    return this.request<ReturnType<Queries[K]>>(name, args);
  }

  request<T>(method: string, params: object): Promise<T> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, ({ result, error }) =>
        error ? reject(new Error(error.message)) : resolve(result as T),
      );
      this.#send({ id, method, params });
    });
  }

  #send(message: object): void {
    if (this.#worker === undefined) {
      this.#worker = new Worker(new URL("analyser.js", import.meta.url), { type: "module" });
      this.#worker.addEventListener("message", ({ data }) => this.#receive(data));
      this.#worker.addEventListener("error", ({ message }) => this.#abandon(message));
      this.request<InitializeResult>("initialize", { capabilities: CAPABILITIES }).then(
        (result) => {
          this.tokenTypes = result.capabilities.semanticTokensProvider?.legend.tokenTypes ?? [];
        },
      );
    }
    this.#worker.postMessage(message);
  }

  #receive(message: Incoming): void {
    if (message.method === "textDocument/publishDiagnostics") {
      if (this.#doc && message.params?.version === this.#version) {
        this.onDiagnostics(this.#doc, message.params.diagnostics);
      }
    } else if (message.id !== undefined) {
      this.#waiting.get(message.id)?.(message);
      this.#waiting.delete(message.id);
    }
  }

  /** After a failed download or a trap, the next message starts a new worker. */
  #abandon(reason = "it could not be loaded"): void {
    this.#worker?.terminate();
    this.#worker = this.#doc = undefined;
    this.#waiting.clear();
    notify(`wgc has stopped, and starts again at the next edit: ${reason}`);
  }
}
