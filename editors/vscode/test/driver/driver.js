// An extension that uses the wgc extension as a person would, in a copy of editors/neovim/project.
// It writes "ok" or its failure to the file `result` there. .ci/checks/code-server.sh starts it.

const assert = require("node:assert/strict");
const { readFileSync, renameSync, writeFileSync } = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const vscode = require("vscode");

const { commands, languages, tasks, window, workspace } = vscode;

/** @param {string} name */
const uriOf = (name) => vscode.Uri.joinPath(workspace.workspaceFolders[0].uri, name);

/** @param {string} name */
const errorsIn = (name) =>
  languages
    .getDiagnostics(uriOf(name))
    .filter((found) => found.severity === vscode.DiagnosticSeverity.Error);

/**
 * @template T
 * @param {string} what
 * @param {() => T | Thenable<T>} attempt
 */
async function waitFor(what, attempt) {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(100)) {
    const result = await attempt();
    if (result) return result;
  }
  throw new Error(`gave up waiting for ${what}`);
}

async function diagnosticsAndTheirFix() {
  await window.showTextDocument(uriOf("vet.wat"));
  const { range, code } = await waitFor("the unknown name", () => errorsIn("vet.wat")[0]);
  assert.equal(code, "E0201");
  const fixes = await commands.executeCommand(
    "vscode.executeCodeActionProvider",
    uriOf("vet.wat"),
    range,
  );
  await workspace.applyEdit(fixes.find(({ title }) => title.startsWith("import")).edit);
  await waitFor("the error to go", () => errorsIn("vet.wat").length === 0);
}

async function formatOnSave() {
  const editor = await window.showTextDocument(uriOf("main.wat"));
  const formatted = editor.document.getText();
  await editor.edit((edit) => edit.insert(new vscode.Position(1, 0), "      "));
  await commands.executeCommand("workbench.action.files.save");
  await waitFor("the save", () => !editor.document.isDirty);
  assert.equal(readFileSync(uriOf("main.wat").fsPath, "utf8"), formatted);
}

async function project() {
  const [definition] = await commands.executeCommand(
    "vscode.executeDefinitionProvider",
    uriOf("main.wat"),
    new vscode.Position(1, 10),
  );
  assert.equal(definition.uri.path, uriOf("answer.wat").path);

  // The settings are not open, so only the editor's watcher tells the server.
  const settings = readFileSync(uriOf("wgc.toml").fsPath, "utf8");
  writeFileSync(uriOf("wgc.toml").fsPath, settings.replace("answer", "anwser"));
  await waitFor("the bad path", () => errorsIn("wgc.toml").length === 1);
  assert.deepEqual(errorsIn("main.wat"), []);
  writeFileSync(uriOf("wgc.toml").fsPath, settings);
  await waitFor("the mended path", () => errorsIn("wgc.toml").length === 0);
}

async function hintsAndTestLens() {
  const { document } = await window.showTextDocument(uriOf("zoo.wat"));
  const whole = new vscode.Range(0, 0, document.lineCount - 1, 0);
  const hints = await commands.executeCommand(
    "vscode.executeInlayHintProvider",
    document.uri,
    whole,
  );
  const labels = hints.map(({ label }) => label);
  assert.deepEqual(labels, ["$legs:", "$span:", "[(ref $animal)]", "[i32]"]);

  const [{ command }] = await commands.executeCommand(
    "vscode.executeCodeLensProvider",
    document.uri,
  );
  const ended = new Promise((resolve) => tasks.onDidEndTaskProcess(resolve));
  await commands.executeCommand(command.command, ...command.arguments);
  const { exitCode, execution } = await ended;
  assert.deepEqual([exitCode, execution.task.execution.args.at(-1)], [0, "$walks"]);
}

exports.activate = async () => {
  let result = "ok";
  try {
    for (const part of [diagnosticsAndTheirFix, formatOnSave, project, hintsAndTestLens]) {
      await part();
    }
  } catch (error) {
    result = error.stack;
  }
  writeFileSync(uriOf("result.new").fsPath, result);
  renameSync(uriOf("result.new").fsPath, uriOf("result").fsPath);
};
