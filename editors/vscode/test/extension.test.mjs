// Tests the choice of a server, and the bundled one under the protocol library that VS Code uses.
// `npm run build` comes first.

import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import rpc from "vscode-jsonrpc/node.js";

const work = mkdtempSync(join(tmpdir(), "wgc é "));
after(() => rmSync(work, { recursive: true }));

function write(path, text) {
  mkdirSync(join(work, path, ".."), { recursive: true });
  writeFileSync(join(work, path), text);
  return pathToFileURL(join(work, path)).href;
}

async function startServer(context) {
  const child = fork(fileURLToPath(new URL("../out/server.js", import.meta.url)), ["--node-ipc"]);
  context.after(() => child.kill());
  const server = rpc.createMessageConnection(
    new rpc.IPCMessageReader(child),
    new rpc.IPCMessageWriter(child),
  );
  server.listen();
  const codeAction = { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } };
  await server.sendRequest("initialize", { capabilities: { textDocument: { codeAction } } });
  /** Opens a document, and gives its diagnostics. */
  const open = (uri, text) =>
    new Promise((resolve) => {
      server.onNotification("textDocument/publishDiagnostics", (params) => {
        if (params.uri === uri) resolve(params.diagnostics);
      });
      const textDocument = { uri, languageId: "wat", version: 1, text };
      server.sendNotification("textDocument/didOpen", { textDocument });
    });
  return { child, server, open };
}

test("an installed program comes before the bundled server", async (context) => {
  const outfile = join(work, "program.mjs");
  buildSync({ entryPoints: ["src/program.ts"], format: "esm", outfile });
  const { findProgram } = await import(pathToFileURL(outfile));
  write("folder/wgc/file", "");
  write("bin/wgc", "");
  const path = process.env.PATH;
  context.after(() => Object.assign(process.env, { PATH: path }));
  process.env.PATH = [join(work, "folder"), join(work, "bin")].join(delimiter);
  assert.equal(findProgram("wgc"), undefined);
  chmodSync(join(work, "bin/wgc"), 0o755);
  assert.equal(findProgram("wgc"), join(work, "bin/wgc"));
  assert.equal(findProgram("/opt/wgc"), "/opt/wgc");
});

test("the bundled server reports, fixes, and ends", { timeout: 60_000 }, async (context) => {
  const { child, server, open } = await startServer(context);
  const uri = write("plain/a.wat", "");
  const text = '(func (export "🦀") (param i32) (drop (get_local 0)))';
  const [{ code, range }] = await open(uri, text);
  assert.deepEqual([code, range.start.character], ["E0120", text.indexOf("get_local")]);

  const params = { textDocument: { uri }, range, context: {} };
  const actions = await server.sendRequest("textDocument/codeAction", params);
  assert.deepEqual(actions[0].edit.changes[uri], [{ range, newText: "local.get" }]);
  assert.ok(actions.some(({ kind }) => kind === "source.fixAll"));

  await server.sendRequest("shutdown");
  server.sendNotification("exit");
  assert.deepEqual(await once(child, "exit"), [0, null]);
});

test("the bundled server reads wgc.toml", { timeout: 60_000 }, async (context) => {
  const { server, open } = await startServer(context);
  write("set/wgc.toml", 'features = "wasm2"\n[fmt]\nindent = 7\nexclude = ["vendor"]\n');
  const format = async (path) => {
    const uri = write(path, "");
    assert.match((await open(uri, "(type (struct))\n(func\nnop)"))[0].message, /`gc`/);
    const options = { tabSize: 2, insertSpaces: true };
    return server.sendRequest("textDocument/formatting", { textDocument: { uri }, options });
  };
  assert.equal((await format("set/src/a.wat")).at(-2).newText, " ".repeat(7));
  assert.equal(await format("set/vendor/a.wat"), null);
});
