// Each text file of the project gives the same results through the package as through the program,
// whose path is in WGC.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { assemble, check, disassemble, fix, format, render, snapshot, WgcError } from "wgc-wat";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const program = resolve(process.env.WGC ?? join(root, "target/debug/wgc"));
const listed = execFileSync("git", ["ls-files", "-z", "*.wat"], { cwd: root, encoding: "utf8" });
const files = listed.split("\0").filter(Boolean);

// Away from any `wgc.toml`.
const work = mkdtempSync(join(tmpdir(), "wgc-"));
after(() => rmSync(work, { recursive: true }));

function run(...args) {
  const options = { cwd: work, maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync(
    program,
    [...args, "--message-format=json"],
    options,
  );
  assert.ok(status === 0 || status === 1, `${args}: ${stderr}`);
  const lines = `${args[0] === "dis" ? "" : stdout}${stderr}`.split("\n");
  const diagnostics = lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
  return { succeeded: status === 0, stdout, diagnostics };
}

/** The result of `work`, or else the diagnostics that it threw. */
function attempt(work) {
  try {
    return { value: work(), diagnostics: [] };
  } catch (error) {
    assert.ok(error instanceof WgcError, error);
    return { diagnostics: error.diagnostics, message: error.message };
  }
}

/** The program's columns count characters, and not a byte-order mark. */
function inCharacters(diagnostics, text) {
  const lines = text.split(/\r\n|\r|\n/);
  return JSON.parse(JSON.stringify(diagnostics), function (key, value) {
    // An origin has no end. Its column is copied from a comment, and belongs to another file.
    if ((key !== "column" && key !== "end_column") || !("end_column" in this)) return value;
    const line = this[key.replace("column", "line")];
    const before = lines[line - 1].slice(0, value - 1);
    return [...(line === 1 ? before.replace(/^\uFEFF/, "") : before)].length + 1;
  });
}

/** A flag, a command, a Rust function or the settings file, none of which the package has. */
const NAMES_THE_PROGRAM = /`--[a-z]|`-[A-Za-z] |`wgc[ :.]/;

/** Advice that names the program is worded otherwise by the package. */
function withAdviceOf(ours, theirs) {
  const note = (note, index) => (NAMES_THE_PROGRAM.test(note) ? ours?.notes[index] : note);
  return { ...theirs, notes: theirs.notes.map(note) };
}

test("the WebAssembly file is at most 0.9 MB gzipped", { skip: process.env.WGC_PROFILE }, () => {
  const size = gzipSync(readFileSync(new URL("../dist/wgc.wasm", import.meta.url)), { level: 9 });
  assert.ok(size.length <= 900_000, `${size.length} bytes`);
});

test("there are files to compare, and a program", () => {
  assert.ok(files.length > 100 && existsSync(program));
});

for (const path of files) {
  const bytes = readFileSync(join(root, path));
  const text = bytes.toString();
  const skip = !bytes.equals(Buffer.from(text)) || /^\(component/m.test(text);
  test(path, { skip }, () => {
    const file = "a.wat";
    const reset = () => copyFileSync(join(root, path), join(work, file));
    const read = () => readFileSync(join(work, file), "utf8");
    const same = (ours, theirs) => {
      assert.doesNotMatch(JSON.stringify(ours), NAMES_THE_PROGRAM);
      const expected = theirs.diagnostics.map((it, index) => withAdviceOf(ours[index], it));
      assert.deepEqual(inCharacters(ours, text), expected);
    };
    reset();

    same(check(text, { file }).slice(0, 100), run("check", file));

    const assembly = attempt(() => assemble(text, { file }));
    const assembled = run("asm", file, "-o", "a.wasm");
    same(assembly.value?.warnings ?? assembly.diagnostics, assembled);
    assert.equal(assembly.value !== undefined, assembled.succeeded);
    if (assembly.message !== undefined && assembly.diagnostics.length <= 10) {
      assert.equal(render(assembly.diagnostics, text).trimEnd(), assembly.message);
    }
    if (assembled.succeeded) {
      const { binary } = assembly.value;
      assert.deepEqual(Buffer.from(binary), readFileSync(join(work, "a.wasm")));
      assert.equal(disassemble(binary), run("dis", "a.wasm").stdout.toString());
      assert.equal(snapshot(binary), run("dis", "--stable", "a.wasm").stdout.toString());
    }

    const formatted = attempt(() => format(text, { file }));
    same(formatted.diagnostics, run("fmt", file));
    assert.equal(formatted.value ?? text, read());

    reset();
    run("fix", file);
    assert.equal(fix(text).text, read());
  });
}
