import { expect, test } from "vitest";
import { assemble, diff, snapshot } from "wgc-wat";
import { compile } from "./compiler.js";

test("the output is valid, and as it was", async () => {
  const { binary } = assemble(compile("n + 1"));
  await expect(snapshot(binary)).toMatchFileSnapshot("sum.snap");
});

test("the output means what is written here", () => {
  const expected = `(func (export "sum") (param i32) (result i32)
                      (i32.add (i32.const 2) (local.get 0)))`;
  expect(diff(compile("2 + n"), expected)).toBe("");
});
