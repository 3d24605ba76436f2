// Starts `wgc lsp`, or the bundled server, for WebAssembly text. Every feature lives in the server.

import {
  commands,
  type ExtensionContext,
  ProcessExecution,
  Task,
  TaskScope,
  tasks,
  window,
  workspace,
} from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import { findProgram } from "./program.js";

let client: LanguageClient | undefined;

/** The start or restart under way. Each waits for the one before, so only one server runs. */
let latest: Promise<void> = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  const outputChannel = window.createOutputChannel("wgc");

  async function start(): Promise<void> {
    const settings = workspace.getConfiguration("wgc");
    const command = findProgram(settings.get<string>("path"));
    const flags = settings.get<string[]>("arguments", []);
    const server = command
      ? { command, args: ["lsp", ...flags] }
      : { module: context.asAbsolutePath("out/server.js"), transport: TransportKind.ipc };
    const name = command ? `"${command}"` : "the bundled server";
    outputChannel.appendLine(`Starting ${name}.`);
    if (!command && flags.length > 0) {
      void window.showWarningMessage('The bundled server ignores "wgc.arguments". Use a wgc.toml.');
    }
    const options = { documentSelector: [{ language: "wat" }], outputChannel };
    client = new LanguageClient("wgc", server, options);
    try {
      await client.start();
    } catch {
      void window.showErrorMessage(`Cannot start ${name}. Check the setting "wgc.path".`);
    }
  }

  function restart(): Promise<void> {
    latest = latest.then(deactivate).then(start, start);
    return latest;
  }

  context.subscriptions.push(
    outputChannel,
    commands.registerCommand("wgc.restart", restart),
    commands.registerCommand("wgc.runTest", runTest),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("wgc") && restart()),
  );
  return restart();
}

/** Carries out a test's code lens, whose arguments are those of `wgc`. */
async function runTest(...words: string[]): Promise<void> {
  const settings = workspace.getConfiguration("wgc");
  const program = findProgram(settings.get<string>("path"));
  if (!program) {
    void window.showErrorMessage('Tests need the program wgc. Install it, or set "wgc.path".');
    return;
  }
  await workspace.saveAll();
  const execution = new ProcessExecution(program, [...words, ...settings.get("arguments", [])]);
  await tasks.executeTask(
    new Task({ type: "process" }, TaskScope.Workspace, "test", "wgc", execution),
  );
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }
}
