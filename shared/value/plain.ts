/** Converts to and from the plain JavaScript that libraries work with, and refuses whatever that would lose. */
import { checkpoint } from "../guard/checkpoint.ts";
import { NESTING_LIMIT } from "../guard/limits.ts";
import { CellPath } from "./cell-path.ts";
import { isDatetimeLike, parseDatetime } from "./datetime.ts";
import { excerpt, NuError } from "./error.ts";
import { narrowInt, Range } from "./range.ts";
import { cellOf, columnsOf, isRecord, recordOf } from "./record.ts";
import { Duration, Filesize, Float, Glob, Opaque, type Value } from "./value.ts";

/**
 * What a library can hold. By default that is what JSON can.
 *
 * @example
 * const toml: PlainOptions = { bigints: true, dates: true, nonFinite: true, nulls: false };
 */
export interface PlainOptions {
  /** Every int is a `bigint`, and so every `number` is a float. Without it, 2.0 and 2 are the same number. */
  readonly bigints?: boolean;
  /** A datetime is a `Date`, if it is in UTC and no finer than milliseconds. */
  readonly dates?: boolean;
  /** Binary is a `Uint8Array`. */
  readonly bytes?: boolean;
  /** NaN and the infinities. */
  readonly nonFinite?: boolean;
  /** False for a format without null. */
  readonly nulls?: boolean;
  /** Is offered each cell that would be refused, in either direction. Give what takes its place, or undefined. */
  readonly replace?: (cell: unknown) => unknown;
}

type Key = string | number;

/** Why a cell cannot be converted. */
class Loss {
  readonly what: string;
  readonly help: string | undefined;

  constructor(what: string, help?: string) {
    this.what = what;
    this.help = help;
  }
}

function refusal({ what, help }: Loss, path: readonly Key[]): NuError {
  const members = path
    .slice(0, 20)
    .map((key) => (typeof key === "number" || /^[a-z_]\w*$/i.test(key) ? key : excerpt(key)));
  const place = path.length > 0 ? `the cell ${members.join(".")}${path.length > 20 ? "…" : ""}` : "the value";
  return new NuError(`Cannot convert ${place} without loss: it is ${what}`, {
    label: path.length > 0 ? `this holds ${what}` : `this is ${what}`,
    help,
    code: "nu_evergreen::lossy",
  });
}

/** One direction of the conversion. */
interface Direction<T> {
  leaf(cell: unknown, options: PlainOptions): T | Loss;
  /** What to make of that which `replace` gave. */
  replaced(cell: unknown, options: PlainOptions): T | Loss;
  list(items: T[]): T;
  record(entries: [string, T][]): T;
}

function convert<T>(root: unknown, options: PlainOptions, direction: Direction<T>): T {
  const path: Key[] = [];

  function child(key: Key, cell: unknown): T {
    path.push(key);
    const converted = visit(cell);
    path.pop();
    return converted;
  }

  function visit(cell: unknown): T {
    checkpoint();
    if (cell instanceof NuError) throw cell;
    if (path.length > NESTING_LIMIT) throw refusal(new Loss("nested too deeply, or part of itself"), path);
    if (Array.isArray(cell) || cell instanceof Set)
      return direction.list(Array.from(cell, (item, index) => child(index, item)));
    if (isRecord(cell)) {
      const names = new Set<string>();
      return direction.record(
        columnsOf(cell).map((key) => {
          const name = nameFor(key, names);
          if (name instanceof Loss) throw refusal(name, path);
          return [name, child(name, cellOf(cell, key))];
        }),
      );
    }
    let converted = direction.leaf(cell, options);
    const replacement = converted instanceof Loss ? options.replace?.(cell) : undefined;
    if (replacement !== undefined) converted = direction.replaced(replacement, options);
    if (converted instanceof Loss) throw refusal(converted, path);
    return converted;
  }

  return visit(root);
}

/** A parser's `Map` may have any keys. Those that are single values are written out, as Nushell's `from yaml` does. */
function nameFor(key: unknown, taken: Set<string>): string | Loss {
  if (typeof key === "object" && key !== null) return new Loss("a map with a key that is not a single value");
  const name = String(key);
  if (!name.isWellFormed()) return new Loss("a map with half a surrogate pair in a key");
  return taken.size === taken.add(name).size ? new Loss(`a map with two keys named ${excerpt(name)}`) : name;
}

const AS_TEXT = "convert it first, as with `into string`";
const AS_NUMBER = "convert it first, with `into int` or `into string`";

const OUTWARDS: Direction<unknown> = {
  leaf(cell, { bigints, dates, bytes, nonFinite, nulls = true }) {
    if (typeof cell === "string" || typeof cell === "boolean") return cell;
    if (cell === null || cell === undefined)
      return nulls ? null : new Loss("null", "fill it with `default`, or remove it with `reject` or `compact`");
    if (typeof cell === "bigint") {
      const int = bigints ? cell : narrowInt(cell);
      return bigints || typeof int === "number" ? int : new Loss(`${cell}, an int beyond ±2^53`, AS_TEXT);
    }
    if (bigints && Number.isSafeInteger(cell) && !Object.is(cell, -0)) return BigInt(cell as number);
    const number = cell instanceof Float ? cell.value : cell;
    if (typeof number === "number")
      return nonFinite || Number.isFinite(number) ? number : new Loss(`the float ${number}`, AS_TEXT);
    if (cell instanceof Uint8Array)
      return bytes ? cell : new Loss("binary", "convert it first, as with `encode base64`");
    if (isDatetimeLike(cell))
      return dates ? dateOf(cell) : new Loss("a datetime", "convert it first, with `format date`");
    if (cell instanceof Filesize) return new Loss("a filesize", AS_NUMBER);
    if (cell instanceof Duration) return new Loss("a duration", AS_NUMBER);
    if (cell instanceof Glob) return new Loss("a glob", AS_TEXT);
    if (cell instanceof CellPath) return new Loss("a cell path", "convert it first, with `to nuon`");
    if (cell instanceof Range) return new Loss("a range", "make a list of it first, with `each { $in }`");
    return new Loss(cell instanceof Opaque ? `a ${cell.kind.toLowerCase()}` : describe(cell));
  },
  replaced: (cell) => cell,
  list: (items) => items,
  record(entries) {
    const object = Object.fromEntries(entries);
    const names = entries.map(([name]) => name);
    if (Object.keys(object).every((name, index) => name === names[index])) return object;
    // Libraries list an object's keys, and only a proxy can answer that in any order.
    const ownKeys = (): (string | symbol)[] => [
      ...new Set([...names.filter((name) => Object.hasOwn(object, name)), ...Reflect.ownKeys(object)]),
    ];
    return new Proxy(object, { ownKeys });
  },
};

function dateOf(moment: Temporal.ZonedDateTime | Temporal.Instant | Date): Date | Loss {
  if (moment instanceof Date) return moment;
  const help = "convert it first, with `format date`";
  if (moment.epochNanoseconds % 1_000_000n !== 0n) return new Loss("a datetime that is finer than milliseconds", help);
  if (moment instanceof Temporal.ZonedDateTime && moment.offsetNanoseconds !== 0)
    return new Loss("a datetime with an offset", `${help} or \`date to-timezone UTC\``);
  return new Date(moment.epochMilliseconds);
}

const INWARDS: Direction<Value> = {
  leaf(cell, { bigints }) {
    if (cell === null || cell === undefined) return null;
    if (typeof cell === "boolean" || cell instanceof Uint8Array) return cell;
    if (typeof cell === "string") return cell.isWellFormed() ? cell : new Loss("text with half a surrogate pair");
    if (typeof cell === "bigint")
      return BigInt.asIntN(64, cell) === cell ? narrowInt(cell) : new Loss(`${cell}, an int beyond 64 bits`);
    if (typeof cell === "number") {
      if (Number.isSafeInteger(cell)) return bigints ? new Float(cell) : cell;
      const mayBeRounded = !bigints && Math.abs(cell) >= 2 ** 53 && Math.abs(cell) <= 2 ** 64;
      return mayBeRounded ? new Loss("an int beyond ±2^53, which the parser may have rounded", "quote it") : cell;
    }
    if (cell instanceof Date) return datetimeOf(cell);
    if (isDatetimeLike(cell) || KINDS.some((kind) => cell instanceof kind)) return cell as Value;
    const isLocal = [Temporal.PlainDate, Temporal.PlainTime, Temporal.PlainDateTime].some(
      (kind) => cell instanceof kind,
    );
    return isLocal ? String(cell) : new Loss(describe(cell));
  },
  replaced: (cell, { replace: _, ...options }) => convert(cell, options, INWARDS),
  list: (items) => items,
  record: recordOf,
};

const KINDS = [Float, Filesize, Duration, Glob, Range, CellPath];

/** TOML parsers subclass `Date` to keep what was written. A local date or time is no instant, so it stays text. */
function datetimeOf(date: Date): Value | Loss {
  if (Number.isNaN(date.getTime())) return new Loss("an invalid date");
  const text = date.toISOString();
  return parseDatetime(text) ?? text;
}

function describe(cell: unknown): string {
  return typeof cell === "object" ? `an instance of ${cell?.constructor?.name || "a class"}` : `a ${typeof cell}`;
}

/**
 * A value as plain JavaScript, with its columns in order. It throws a `NuError` that names the first cell that the
 * library could not hold, such as a file size.
 *
 * @example
 * const text = JSON5.stringify(toPlain(input));
 */
export function toPlain(value: Value, options: PlainOptions = {}): unknown {
  return convert(value, options, OUTWARDS);
}

/**
 * What a library gave, as a value. It throws a `NuError` that names the first cell that Nushell could not hold. Have a
 * parser give `Map`s if it can, since an object has already reordered keys such as "2024".
 *
 * @example
 * return fromPlain(YAML.parse(text, { mapAsMap: true, intAsBigInt: true }), { bigints: true });
 */
export function fromPlain(plain: unknown, options: PlainOptions = {}): Value {
  return convert(plain, options, INWARDS);
}
