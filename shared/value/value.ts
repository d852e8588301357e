import type { CellPath } from "./cell-path.ts";
import type { DatetimeLike } from "./datetime.ts";
import type { NuError } from "./error.ts";
import type { Range } from "./range.ts";
import type { NuType } from "./type.ts";

/**
 * A whole float where the type is `any`: a bare `2` would go back as an int.
 *
 * @example
 * return { price: new Float(2) }; // {price: 2.0}
 */
export class Float {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }

  /** As in `2.0`. */
  toString(): string {
    return String(this.value).replace(/^-?\d+$/, "$&.0");
  }
}

/**
 * Nushell's `filesize`.
 *
 * @example
 * return new Filesize(file.size);
 */
export class Filesize {
  readonly bytes: bigint;

  constructor(bytes: number | bigint) {
    this.bytes = BigInt(bytes);
  }

  /** Exact, as in `1500 B`. */
  toString(): string {
    return `${this.bytes} B`;
  }
}

/** Each unit, and how many of it make the next. */
const DURATION_UNITS = Object.entries({ ns: 1000n, µs: 1000n, ms: 1000n, sec: 60n, min: 60n, hr: 24n, day: 7n });

/**
 * Nushell's `duration`.
 *
 * @example
 * await Bun.sleep(Number(wait.nanoseconds / 1_000_000n));
 */
export class Duration {
  readonly nanoseconds: bigint;

  constructor(nanoseconds: number | bigint) {
    this.nanoseconds = BigInt(nanoseconds);
  }

  /** As Nushell shows it: `1min 30sec`. */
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
}

/**
 * Nushell's `glob`, which a plugin gets unexpanded.
 *
 * @example
 * const paths = files.literal ? [files.pattern] : [...new Bun.Glob(files.pattern).scanSync(folder)];
 */
export class Glob {
  readonly pattern: string;
  /** The user quoted it, so its wildcards are plain characters. */
  readonly literal: boolean;

  constructor(pattern: string, literal = false) {
    this.pattern = pattern;
    this.literal = literal;
  }

  toString(): string {
    return this.pattern;
  }
}

/**
 * A value that only the engine can read: a closure, or a kind newer than this code. It can be handed back.
 *
 * @example
 * const apply = (engine: Engine, body: Opaque) => engine.evaluate(body, { args: [1] });
 */
export class Opaque {
  readonly kind: string;
  /** @internal */
  readonly bytes: Uint8Array;
  /** @internal What it was declared as, which for a closure gives the types of its arguments. */
  readonly type: NuType | undefined;

  constructor(kind: string, bytes: Uint8Array, type?: NuType) {
    this.kind = kind;
    this.bytes = bytes;
    this.type = type;
  }
}

/**
 * A parameter declared as `closure(…)`. `engine.evaluate` then takes just those arguments.
 *
 * @example
 * const test = (engine: Engine, body: Closure<readonly [number]>) => engine.evaluate(body, { args: [1] });
 */
export type Closure<Arguments extends readonly unknown[]> = Opaque & { readonly "~takes"?: (takes: Arguments) => void };

/**
 * Nushell's `record`. `columnsOf` gives the order of its columns.
 *
 * @example
 * const withTotal = (row: NuRecord, total: number): NuRecord => ({ ...row, total });
 */
export interface NuRecord {
  readonly [column: string]: Value;
}

/**
 * Any Nushell value. An int is a `number`, or a `bigint` beyond ±2^53, and a whole float is a `Float`. A `Map` is taken
 * as a record.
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

/** An object whose type is an `interface`, which TypeScript never takes for a `NuRecord`. No function, promise or list. */
export type InterfaceObject = object & {
  readonly [Symbol.hasInstance]?: never;
  readonly [Symbol.toStringTag]?: never;
  readonly [Symbol.iterator]?: never;
  readonly [Symbol.asyncIterator]?: never;
};

/** What may be sent where the type is `any`. The cells of an `interface` are checked at run time. */
export type Sendable = Value | InterfaceObject | readonly Sendable[] | ReadonlyMap<string, Sendable>;
