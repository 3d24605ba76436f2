// A user's program, which .ci/checks/npm.sh compiles and runs beside the installed tarball.

import { assemble, type Diagnostic, WgcError } from "wgc-wat";
import wat from "wgc-wat/vite";

// The plugin's declarations must suit Vite's.
export const config: import("vite").UserConfig = { plugins: [wat({ deny: ["warnings"] })] };

const { binary } = assemble('(func (export "answer") (result i32) (i32.const 42))');
const { instance } = await WebAssembly.instantiate(binary);

let diagnostics: Diagnostic[] = [];
try {
  // @ts-expect-error: the declarations know which options there are.
  assemble("(func nope)", { dialect: undefined as "latin" | undefined });
} catch (error) {
  diagnostics = error instanceof WgcError ? error.diagnostics : [];
}

if ((instance.exports.answer as () => number)() !== 42 || diagnostics[0]?.code !== "E0104") {
  throw new Error("the package gave a wrong result");
}
