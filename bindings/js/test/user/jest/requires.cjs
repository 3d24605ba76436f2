// Jest's jsdom asks for a browser's entry point, loads it by `require`, and has no `TextEncoder`.

const { assemble, disassemble, init, WgcError } = require("wgc-wat");

test("the package works under jsdom", async () => {
  expect(typeof document).toBe("object");
  expect(disassemble(assemble('(func (export "é"))').binary)).toContain("(export");
  expect(() => assemble("(func nope)")).toThrow(WgcError);
  await init();
});
