// Writes the values of a running module as `wgc run` prints them.

import type { Program, Reading } from "./program.js";

const MAX_DEPTH = 16;
/** The most members shown of one object, and of one value. */
const MAX_MEMBERS = 100;
const MAX_TOTAL = 1000;
const MAX_STRING_LENGTH = 10_000;

const bytes = new DataView(new ArrayBuffer(8));

export class Printer {
  #membersLeft = 0;
  /** The objects that the one being written is inside of. */
  readonly #open: unknown[] = [];

  constructor(
    private readonly program: Program,
    private readonly exports: WebAssembly.Exports,
  ) {}

  /** Calls an added export, and gives its results as an array. */
  call(name: string, ...values: unknown[]): unknown[] {
    const result = (this.exports[`\0${name}`] as CallableFunction)(...values);
    return result === undefined ? [] : Array.isArray(result) ? result : [result];
  }

  /** The text of each of an added export's results. */
  results(readings: Reading[], carried: unknown[]): string[] {
    const rest = [...carried];
    return readings.map((reading) => {
      this.#membersLeft = MAX_TOTAL;
      return this.#take(reading, rest);
    });
  }

  /** The text of a value that the engine itself has handed over, so that a float is a number. */
  plain(reading: Reading, value: unknown): string {
    if (reading.carrier === "f32") {
      bytes.setFloat32(0, value as number);
      return floatText(bytes.getInt32(0));
    }
    if (reading.carrier === "f64") {
      bytes.setFloat64(0, value as number);
      return floatText(bytes.getBigInt64(0));
    }
    return this.results([reading], [value])[0];
  }

  /** Removes one value from the front of `carried`, and gives its text. */
  #take({ carrier, declared }: Reading, carried: unknown[]): string {
    const value = carried.shift();
    switch (carrier) {
      case "i32":
      case "i64":
        return String(value);
      case "f32":
      case "f64":
        return floatText(value as number | bigint);
      case "v128": {
        const halves = [value, carried.shift()] as bigint[];
        return `i32x4 ${halves.flatMap((half) => [BigInt.asIntN(32, half), half >> 32n]).join(" ")}`;
      }
      case "exn":
        return value ? "null" : "exception";
      default:
        return this.#reference(value, carrier === "extern" ? "extern " : "", declared);
    }
  }

  #reference(value: unknown, prefix: string, declared: number | null): string {
    if (typeof value === "function") {
      const found = this.program.funcs.find(
        ({ index }) => this.exports[`\0func ${index}`] === value,
      );
      return found ? `func ${found.name.replace(/^function /, "")}` : "func";
    }
    if (typeof value === "string") {
      return stringText(value);
    }
    if (value === null) {
      return "null";
    }
    return prefix + (typeof value === "number" ? `i31 ${value}` : this.#object(value, declared));
  }

  /** Of equivalent types, the `declared` one gives the names. */
  #object(object: unknown, declared: number | null): string {
    const [index] = this.call("type", object) as [number];
    const [found, hinted] = [this.program.types[index], this.program.types[declared ?? index]];
    const type = hinted.name && hinted.canonical === found.canonical ? hinted : found;
    const [name, isArray] = [type.name || type.kind, type.kind === "array"];
    if (this.#open.includes(object)) {
      return `<cycle to ${name}>`;
    }
    const length = isArray ? (this.call("length", object)[0] as number) : type.members.length;
    const [fields, shown] = [
      isArray ? [] : this.call(`members ${index}`, object, 0),
      [] as string[],
    ];
    this.#open.push(object);
    for (let at = 0; at < length; at++) {
      if (this.#open.length > MAX_DEPTH || at === MAX_MEMBERS || this.#membersLeft === 0) {
        shown.push(at === 0 ? "…" : `… ${length - at} more`);
        break;
      }
      this.#membersLeft--;
      const member = type.members[isArray ? 0 : at];
      const text = this.#take(
        member.reading,
        isArray ? this.call(`members ${index}`, object, at) : fields,
      );
      shown.push(member.name ? `${member.name}: ${text}` : text);
    }
    this.#open.pop();
    const members = shown.join(", ");
    return isArray ? `${name} [${members}]` : `${name} {${members && ` ${members} `}}`;
  }
}

/** The shortest text that reads back as the `f32` or `f64` with these bits. */
function floatText(bits: number | bigint): string {
  const isSingle = typeof bits === "number";
  isSingle ? bytes.setInt32(0, bits) : bytes.setBigInt64(0, bits);
  const size = Math.abs(isSingle ? bytes.getFloat32(0) : bytes.getFloat64(0));
  const sign = bits < 0 ? "-" : "";
  if (Number.isNaN(size)) {
    const width = isSingle ? 23 : 52;
    const payload = BigInt.asUintN(width, BigInt(bits));
    return payload === 1n << BigInt(width - 1)
      ? `${sign}nan`
      : `${sign}nan:0x${payload.toString(16)}`;
  }
  const rounded = Array.from({ length: 9 }, (_, digits) => Number(size.toPrecision(digits + 1)));
  const shortest = isSingle ? rounded.find((it) => Math.fround(it) === size) : size;
  return sign + String(shortest).replace("Infinity", "inf").replace("e+", "e");
}

function stringText(text: string): string {
  const escaped = text.slice(0, MAX_STRING_LENGTH).replace(/["\\\p{Cc}\p{Cs}]/gu, (char) => {
    const [named, code] = [
      { "\n": "n", "\t": "t", '"': '"', "\\": "\\" }[char],
      char.charCodeAt(0),
    ];
    return `\\${named ?? (code < 0x80 ? code.toString(16).padStart(2, "0") : `u{${code.toString(16)}}`)}`;
  });
  return `"${escaped}"${text.length > MAX_STRING_LENGTH ? "…" : ""}`;
}
