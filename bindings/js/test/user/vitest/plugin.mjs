import { expect, test } from "vitest";
import binary from "./answer.wat";
import text from "./answer.wat?raw";

test("a `.wat` file is imported as its binary", async () => {
  const { instance } = await WebAssembly.instantiate(binary);
  expect(instance.exports.answer()).toBe(42);
  expect(text).toContain("(func");
});
