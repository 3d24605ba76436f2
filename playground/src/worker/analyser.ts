// The worker that holds wgc. It passes JSON-RPC to the language server, and answers the queries.

import instantiate, { Server } from "../../../bindings/wasm/out/editor.js";
import { type Queries, queries } from "./queries.js";

interface Message {
  id?: number;
  method: string;
  params: unknown;
}

const inbox: Message[] = [];
let server: Server | undefined;

// Messages that arrive together are handled together, so the server skips outdated versions.
addEventListener("message", ({ data }: MessageEvent<Message>) => {
  if (inbox.push(data) === 1) {
    setTimeout(work);
  }
});

instantiate({ module_or_path: new URL("editor.wasm", import.meta.url) }).then(() => {
  server = new Server();
  setTimeout(work);
}, reportError);

function work(): void {
  if (server === undefined) {
    return;
  }
  const messages = inbox.splice(0);
  const isQuery = ({ method }: Message) => Object.hasOwn(queries, method);
  for (const message of messages.filter((message) => !isQuery(message))) {
    server.receive(JSON.stringify(message));
  }
  for (const reply of server.poll()) {
    postMessage(JSON.parse(reply));
  }
  messages.filter(isQuery).forEach(answer);
}

function answer({ id, method, params }: Message): void {
  try {
    postMessage({
      id,
      result: Reflect.apply(queries[method as keyof Queries], null, params as []),
    });
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) {
      throw error;
    }
    postMessage({ id, error: { message: (error as Error).message } });
  }
}
