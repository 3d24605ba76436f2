// Starts `wgc lsp` for WebAssembly text. Every feature lives in the server.

import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

/** The start or restart under way. Each waits for the one before, so only one server runs. */
let latest: Promise<void> = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  const outputChannel = window.createOutputChannel("wgc");

  async function start(): Promise<void> {
    const settings = workspace.getConfiguration("wgc");
    const command = settings.get<string>("path") || "wgc";
    const args = ["lsp", ...settings.get<string[]>("arguments", [])];
    const options = { documentSelector: [{ language: "wat" }], outputChannel };
    client = new LanguageClient("wgc", { command, args }, options);
    try {
      await client.start();
    } catch {
      void window.showErrorMessage(`Cannot start "${command}". Install wgc, or set "wgc.path".`);
    }
  }

  function restart(): Promise<void> {
    latest = latest.then(deactivate).then(start, start);
    return latest;
  }

  context.subscriptions.push(
    outputChannel,
    commands.registerCommand("wgc.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("wgc") && restart()),
  );
  return restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }
}
