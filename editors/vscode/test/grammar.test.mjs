// Runs the grammar through the tokeniser that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFileSync(new URL(path, import.meta.url));

await oniguruma.loadWASM(read("../node_modules/vscode-oniguruma/release/onig.wasm"));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("../syntaxes/wat.tmLanguage.json")),
}).loadGrammar("source.wat");

/** Each token with its innermost scope, which is `source` for plain text. */
function tokenise(text) {
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => [
      line.slice(startIndex, endIndex),
      scopes.at(-1).replace(/\.wat$/, ""),
    ]);
  });
}

const scoped = (text) => tokenise(text).filter(([, scope]) => scope !== "source");

test("every word of a real module has a scope", () => {
  const tokens = tokenise(String(read("../../../examples/shapes.wat")));
  const plain = tokens.filter(([, scope]) => scope === "source").map(([text]) => text);
  assert.match(plain.join(""), /^[() ]+$/);
});

test("every instruction of the table is one keyword", () => {
  for (const row of String(read("../../../grammar/instructions.tsv")).match(/^[a-z]\S*/gm)) {
    const scope = row.includes(".") ? "keyword.other.instruction" : "keyword.control";
    assert.deepEqual(scoped(`(${row})`), [[row, scope]]);
  }
});

test("a word that only holds a keyword is none", () => {
  assert.deepEqual(scoped("i32.addd xi32 br_iff 1x i32.ad"), []);
});

test("each kind of token gets its scope", () => {
  assert.deepEqual(scoped("(struct (field $a.b (mut (ref null struct))))"), [
    ["struct", "storage.type"],
    ["field", "storage.type"],
    ["$a.b", "variable.other"],
    ["mut", "storage.modifier"],
    ["ref", "storage.type"],
    ["null", "storage.modifier"],
    ["struct", "support.type"],
  ]);
  assert.deepEqual(scoped("(@name) offset=0x10 -1.5e3 0x1.8p-2 nan:0x1"), [
    ["@name", "entity.name.tag.annotation"],
    ["offset=", "entity.other.attribute-name"],
    ["0x10", "constant.numeric"],
    ["-1.5e3", "constant.numeric"],
    ["0x1.8p-2", "constant.numeric"],
    ["nan:0x1", "constant.numeric"],
  ]);
});

test("comments and strings hide what is in them, and end where they should", () => {
  for (const [text, scope] of [
    ["(; a (; nested ;)\n drop ;)", "comment.block"],
    [';; "drop (;\n', "comment.line.double-semicolon"],
    ['"\\" ;; drop"', "string.quoted.double"],
    ['"never closed drop\n', "string.quoted.double"],
    ['$"é drop"', "variable.other"],
  ]) {
    const tokens = scoped(`${text} nop`);
    assert.deepEqual(tokens.pop(), ["nop", "keyword.control"]);
    assert.equal(tokens.find(([text]) => text.includes("drop"))[1], scope);
  }
});
