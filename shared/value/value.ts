import type { CellPath } from "./cell-path.ts";
import type { Moment } from "./datetime.ts";
import type { NuError } from "./error.ts";
import type { Range } from "./range.ts";

/** A whole float where the type is `any`: a bare `2` would go back as an int. */
export class Float {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

export class Filesize {
  readonly bytes: bigint;

  constructor(bytes: number | bigint) {
    this.bytes = BigInt(bytes);
  }
}

export class Duration {
  readonly nanoseconds: bigint;

  constructor(nanoseconds: number | bigint) {
    this.nanoseconds = BigInt(nanoseconds);
  }
}

export class Glob {
  readonly pattern: string;
  /** The user quoted it, so its wildcards are plain characters. */
  readonly literal: boolean;

  constructor(pattern: string, literal = false) {
    this.pattern = pattern;
    this.literal = literal;
  }
}

/** A value that only the engine can read: a closure, a custom value, or a kind newer than this code. */
export class Opaque {
  readonly kind: string;
  /** @internal */
  readonly bytes: Uint8Array;

  constructor(kind: string, bytes: Uint8Array) {
    this.kind = kind;
    this.bytes = bytes;
  }
}

export interface NuRecord {
  readonly [column: string]: Value;
}

/** Any Nushell value. A `Map` is taken as a record, for columns whose order an object cannot hold. */
export type Value =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | Moment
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

/** Objects put keys such as "2" first, so the true order of those records is kept beside them. */
const columnOrder = new WeakMap<object, readonly string[]>();

export function makeRecord(entries: readonly (readonly [string, Value])[]): NuRecord {
  const record: NuRecord = Object.fromEntries(entries);
  if (entries.some(([name]) => name.charCodeAt(0) <= 0x39)) {
    const names = entries.map(([name]) => name);
    columnOrder.set(record, names);
  }
  return record;
}

export function columnsOf(record: object): readonly string[] {
  const names = Object.keys(record);
  const order = columnOrder.get(record);
  return order ? [...new Set([...order.filter((name) => Object.hasOwn(record, name)), ...names])] : names;
}
