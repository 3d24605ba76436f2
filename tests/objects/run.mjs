// Runs the module that was linked from main.c, access.s, first.wat and library.wat.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

/** @type {number[]} */
const logged = [];
const host = { log: (/** @type {number} */ value) => logged.push(value) };
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host });
const exports = /** @type {Record<string, (...values: number[]) => number>} */ (instance.exports);

assert.equal(exports.sum_of_squares(), 14);
assert.equal(exports.through_pointer(5), -5);
assert.equal(exports.count_from(40), 42);
assert.deepEqual(logged, [42]);
assert.equal(exports.table_size(), 3);
assert.equal(exports.handle(0, 5), 7);
assert.equal(exports.alias(2, 5), 25);
assert.equal(exports.caught(), 13);
assert.equal(exports.from_first(), 1 + 7 + 5);
assert.equal(exports.step, undefined);
