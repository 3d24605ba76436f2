// What the package takes from Node where the code may also run in a browser. Bundlers do not see
// `getBuiltinModule` as an import, so they leave it alone. It exists from Node 20.16.

export type FileSystem = typeof import("node:fs");

export const hostFileSystem: FileSystem | undefined =
  globalThis.process?.getBuiltinModule?.("node:fs");

// Jest's jsdom hides these two globals. build.mjs replaces each use of them by these exports.
const util = globalThis.process?.getBuiltinModule?.("node:util");
export const TextDecoder = globalThis.TextDecoder ?? util?.TextDecoder;
export const TextEncoder = globalThis.TextEncoder ?? util?.TextEncoder;
