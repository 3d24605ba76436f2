// With `--experimental-vm-modules`, Jest's jsdom imports the entry point for browsers.

import { assemble, disassemble, init, WgcError } from "wgc-wat";

test("the package works under jsdom, as an ES module", async () => {
  expect(typeof document).toBe("object");
  expect(disassemble(assemble('(func (export "é"))').binary)).toContain("(export");
  expect(() => assemble("(func nope)")).toThrow(WgcError);
  await init();
});
