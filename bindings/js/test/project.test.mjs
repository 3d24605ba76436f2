import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { assemble, assembleProject, check, checkProject, link, render } from "wgc-wat";

const folder = new URL("../../../examples/runtime/", import.meta.url);
const partsOf = (name) => [
  "types.wat",
  ...readdirSync(new URL(name, folder)).map((file) => `${name}/${file}`),
];
const modules = { lists: partsOf("lists"), app: partsOf("app") };
const read = (name) => [name, readFileSync(new URL(name, folder), "utf8")];
const files = Object.fromEntries(Object.values(modules).flat().map(read));
const runtime = { files, modules, define: { count_cells: [false, true] } };

const instantiate = ({ binary }, imports) =>
  new WebAssembly.Instance(new WebAssembly.Module(binary), imports).exports;
const LIB = '(func (export "one") (result i32) (i32.const 1)) (func (export "other"))';
const APP = '(import "lib" "one" (func $one (result i32))) (export "main" (func $one))';

test("the example runtime is checked, assembled and linked", () => {
  assert.deepEqual(checkProject(runtime), []);
  const has = (project, name) =>
    Buffer.from(assembleProject(project, "lists").binary).includes(name);
  assert.ok(!has(runtime, "cells") && has({ ...runtime, define: { count_cells: true } }, "cells"));
  assert.deepEqual(check(link(runtime, "app").binary), []);
});

test("modules are texts or binaries, named by their stems", () => {
  for (const lib of [{ "src/lib.wat": LIB }, { "lib.wasm": assemble(LIB).binary }]) {
    const project = { files: { "app.wat": APP, ...lib } };
    assert.deepEqual(Object.keys(instantiate(link(project, "app"))), ["main"]);
    assert.equal(instantiate(link(project, "app", { exportAll: true })).one(), 1);
    const apart = { lib: instantiate(assembleProject(project, "lib")) };
    assert.equal(instantiate(assembleProject(project, "app"), apart).main(), 1);
  }
  const project = {
    files: { "app.wat": APP, "lib.wat": LIB, "more.wat": '(func (export "more"))' },
  };
  assert.ok(instantiate(link(project, "app", { with: ["more"], exportAll: true })).more);
  const { sourceMap } = link(project, "app", { sourceMap: { mapUrl: "m", textUrl: "" } });
  assert.deepEqual(JSON.parse(sourceMap).sources, ["lib.wat"]);
});

test("an error is in its own files, with each file's columns", () => {
  const files = {
    "app.wat": `(; 🦀 ;) ${APP}`,
    "lib.wat": `(; 🦀🦀🦀 ;) ${LIB.replace("(result i32) (i32.const 1)", "")}`,
  };
  const [error, ...others] = checkProject({ files });
  assert.deepEqual([error.code, others], ["E0702", []]);
  assert.deepEqual(new Set(error.labels.map(({ file }) => file)), new Set(Object.keys(files)));
  const marked = error.labels.map((it) => files[it.file].slice(it.column - 1, it.end_column - 1));
  assert.deepEqual(marked.toSorted(), ['"one"', '"one"', "(result i32)", ")"]);
  const message = render([error], files).trimEnd();
  assert.throws(() => link({ files }, "app"), { name: "WgcError", message, diagnostics: [error] });
  assert.equal(checkProject({ files: { "a.wasm": Uint8Array.of(0, 97) } })[0].file, "a.wasm");
});

test("conditional text without its variable names `define`", () => {
  const files = { "a.wat": "(@if $wide (@then (memory 1)))" };
  assert.match(checkProject({ files, define: {} })[0].notes.join(), /`define`/);
});

test("a project that makes no sense throws a TypeError", () => {
  const files = { "a.wat": "", "b.wasm": assemble("").binary };
  for (const [work, message] of [
    [() => link({ files }, "c"), /no module `c`; it has `a`, `b`/],
    [() => checkProject({ files, modules: { a: "c.wat" } }), /no file `c.wat`/],
    [() => checkProject({ files, modules: { a: [] } }), /one or more texts/],
    [() => checkProject({ files, modules: { a: ["a.wat", "b.wasm"] } }), /one binary/],
    [() => checkProject({ files: { "x/a.wat": "", "y/a.wat": "" } }), /two files/],
    [() => checkProject({ files, defines: {} }), /no `defines`/],
    [() => checkProject({ files: { "a.wat": 1 } }), /not Number/],
    [() => checkProject("a.wat"), /project must be an object/],
  ]) {
    assert.throws(work, { name: "TypeError", message });
  }
});
