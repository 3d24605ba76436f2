// The default import, which holds the named exports.

import wgc from "wgc-wat";

const found: wgc.Diagnostic[] = wgc.check("(func nope)");
if (found[0]?.code !== "E0104") {
  throw new Error("the package gave a wrong result");
}
