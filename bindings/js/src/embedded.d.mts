// build.mjs writes embedded.mjs: the bytes of wgc.wasm, in a form that every bundler can carry.

declare const bytes: Uint8Array<ArrayBuffer>;
export default bytes;
