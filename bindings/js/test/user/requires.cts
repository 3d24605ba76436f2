// The same user, in CommonJS.

import wgc = require("wgc-wat");

if (wgc.assemble("(module)").binary.join() !== "0,97,115,109,1,0,0,0") {
  throw new Error("the package gave a wrong binary");
}
