/**
 * Nushell's values as a handler sees them. This folder knows nothing about the wire format.
 *
 * This file defines `Value` and the small classes for types that JavaScript lacks; ranges, cell paths, datetimes,
 * records and errors have their own files. `type.ts` and `signature.ts` describe what commands declare, and `plain.ts`
 * converts values for libraries.
 */
import type { CellPath } from "./cell-path.ts";
import type { DatetimeLike } from "./datetime.ts";
import { NuError, UPGRADE_HELP } from "./error.ts";
import { defineInspect, intToJson } from "./interop.ts";
import { narrowInt, type Range } from "./range.ts";
import type { NuType } from "./type.ts";

/**
 * A whole-number float, where the declared type is `any`. A plain `2` would be sent to Nushell as an int.
 *
 * A `Float` acts as its number in arithmetic, `<`, `JSON.stringify` and methods such as `toFixed`. It is still an
 * object, so use `value` for `===`, `typeof` and truthiness.
 *
 * @example
 * return { price: new Float(2) }; // {price: 2.0}
 */
export class Float extends Number {
  readonly value: number;

  constructor(value: number) {
    super(value);
    this.value = value;
  }

  /** Returns the number with a decimal point, such as `2.0`. */
  override toString(radix = 10): string {
    if (radix !== 10) return super.toString(radix);
    return Object.is(this.value, -0) ? "-0.0" : String(this.value).replace(/^-?\d+$/, "$&.0");
  }

  toJSON(): number {
    return this.value;
  }
}

defineInspect(Float, "Float");

/** Returns the items of a typed array, as ints or floats according to its class. Returns undefined for anything else. */
export function numbersOf(array: unknown): Value[] | undefined {
  if (!ArrayBuffer.isView(array) || !(Symbol.iterator in array)) return undefined;
  const isFloat = array instanceof Float64Array || array instanceof Float32Array || array instanceof Float16Array;
  return Array.from(array as Iterable<number | bigint>, (item) => {
    if (typeof item === "bigint") return narrowInt(item);
    return isFloat && Number.isSafeInteger(item) ? new Float(item) : item;
  });
}

/**
 * Nushell's `filesize`. It acts as its number of bytes in arithmetic, `<` and `JSON.stringify`.
 *
 * @example
 * return new Filesize(file.size);
 */
export class Filesize {
  readonly bytes: bigint;

  constructor(bytes: number | bigint) {
    this.bytes = BigInt(bytes);
  }

  /** Returns the exact size, such as `1500 B`. */
  toString(): string {
    return `${this.bytes} B`;
  }

  /** Returns the bytes as a `number`, or as a `bigint` beyond ±2^53, so that they are never rounded. */
  valueOf(): number | bigint {
    return narrowInt(this.bytes);
  }

  toJSON(): unknown {
    return intToJson(this.bytes);
  }
}

defineInspect(Filesize, "Filesize");

/** Each duration unit, with how many of it make up the next larger unit. */
const DURATION_UNITS = Object.entries({ ns: 1000n, µs: 1000n, ms: 1000n, sec: 60n, min: 60n, hr: 24n, day: 7n });

/**
 * Nushell's `duration`. It acts as its number of nanoseconds in arithmetic, `<` and `JSON.stringify`.
 *
 * @example
 * await Bun.sleep(Number(wait.nanoseconds / 1_000_000n));
 */
export class Duration {
  readonly nanoseconds: bigint;

  constructor(nanoseconds: number | bigint) {
    this.nanoseconds = BigInt(nanoseconds);
  }

  /** Returns the duration as Nushell displays it, such as `1min 30sec`. */
  toString(): string {
    const sign = this.nanoseconds < 0n ? "-" : "";
    let rest = sign ? -this.nanoseconds : this.nanoseconds;
    const parts: string[] = [];
    for (const [unit, size] of DURATION_UNITS) {
      if (rest % size > 0n) parts.unshift(`${rest % size}${unit}`);
      rest /= size;
    }
    if (rest > 0n) parts.unshift(`${rest}wk`);
    return sign + (parts.join(" ") || "0sec");
  }

  /** Returns the nanoseconds as a `number`, or as a `bigint` beyond ±2^53 (about 104 days), so that they are never rounded. */
  valueOf(): number | bigint {
    return narrowInt(this.nanoseconds);
  }

  toJSON(): unknown {
    return intToJson(this.nanoseconds);
  }
}

defineInspect(Duration, "Duration");

/**
 * Nushell's `glob`. A plugin receives the pattern unexpanded.
 *
 * @example
 * const paths = files.literal ? [files.pattern] : [...new Bun.Glob(files.pattern).scanSync(directory)];
 */
export class Glob {
  readonly pattern: string;
  /** True if the user quoted the pattern, so that its wildcards are ordinary characters. */
  readonly literal: boolean;

  constructor(pattern: string, literal = false) {
    this.pattern = pattern;
    this.literal = literal;
  }

  toString(): string {
    return this.pattern;
  }

  toJSON(): string {
    return this.pattern;
  }
}

defineInspect(Glob, "Glob", ({ pattern, literal }) => (literal ? JSON.stringify(pattern) : pattern));

/**
 * A value that only the engine can interpret: a closure, or a value in a format that is newer than this library. A
 * plugin can pass it back to the engine unchanged.
 *
 * @example
 * const apply = (engine: Engine, body: Opaque) => engine.evaluate(body, { args: [1] });
 */
export class Opaque {
  readonly kind: string;
  /** @internal */
  readonly bytes: Uint8Array;
  /** @internal The declared type. For a closure, it contains the argument types. */
  readonly type: NuType | undefined;

  constructor(kind: string, bytes: Uint8Array, type?: NuType) {
    this.kind = kind;
    this.bytes = bytes;
    this.type = type;
  }

  /** Returns a placeholder, such as `<Closure>`. */
  toString(): string {
    return `<${this.kind}>`;
  }

  /** Throws, as Nushell's `to json` does for a closure. */
  toJSON(): never {
    throw new NuError(`Cannot convert a ${this.kind.toLowerCase()} to JSON`, {
      help: this.kind === "Closure" ? "remove it first, for example with `reject`" : UPGRADE_HELP,
      code: "nu_evergreen::lossy",
    });
  }
}

defineInspect(Opaque, "Opaque", ({ kind }) => kind);

/**
 * The value of a parameter declared as `closure(…)`. `engine.evaluate` accepts only the declared argument types.
 *
 * @example
 * const test = (engine: Engine, body: Closure<readonly [number]>) => engine.evaluate(body, { args: [1] });
 */
export type Closure<Arguments extends readonly unknown[]> = Opaque & { readonly "~takes"?: (takes: Arguments) => void };

/**
 * Nushell's `record`. Use `columnsOf` to get its columns in order.
 *
 * @example
 * const withTotal = (row: NuRecord, total: number): NuRecord => ({ ...row, total });
 */
export interface NuRecord {
  readonly [column: string]: Value;
}

/**
 * Any Nushell value. An int is a `number`, or a `bigint` beyond ±2^53. A whole-number float is a `Float`. A `Map` is
 * sent as a record.
 *
 * @example
 * const isEmpty = (value: Value): boolean => value === null || value === "";
 */
export type Value =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | DatetimeLike
  | Float
  | Filesize
  | Duration
  | Glob
  | Range
  | CellPath
  | Opaque
  | NuError
  | readonly Value[]
  | ReadonlyMap<string, Value>
  | NuRecord;

/**
 * An object typed by an `interface`, which TypeScript does not consider a `NuRecord` because it has no index signature.
 * The `never` keys exclude functions, promises and iterables.
 */
export type InterfaceObject = object & {
  readonly [Symbol.hasInstance]?: never;
  readonly [Symbol.toStringTag]?: never;
  readonly [Symbol.iterator]?: never;
  readonly [Symbol.asyncIterator]?: never;
};

/** What a handler may return where the type is `any`. The fields of an `interface` are validated at run time. */
export type Sendable = Value | InterfaceObject | readonly Sendable[] | ReadonlyMap<string, Sendable>;
