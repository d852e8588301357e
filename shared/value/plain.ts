/** Converts between Nushell values and the plain JavaScript that libraries use. A lossy conversion is an error. */
import { checkpoint } from "../guard/checkpoint.ts";
import { NESTING_LIMIT } from "../guard/limits.ts";
import { CellPath } from "./cell-path.ts";
import { type Coercion, columnCoercion, itemCoercionsOf } from "./coercion.ts";
import { isDatetimeLike, parseDatetime } from "./datetime.ts";
import { describeCell, describeType } from "./describe.ts";
import { ErrorCell, excerpt, NuError, UPGRADE_HELP } from "./error.ts";
import { narrowInt, Range } from "./range.ts";
import { cellOf, columnsOf, isRecord, objectWithKeyOrder, recordOf } from "./record.ts";
import { requireSynchronous } from "./synchronous.ts";
import { Duration, Filesize, Float, Glob, numbersOf, Opaque, type Value } from "./value.ts";

/**
 * The types that a library supports. By default, these are the types of JSON.
 *
 * @example
 * const toml: PlainOptions = { bigints: "large", dates: true, nonFinite: true, nulls: false };
 */
export interface PlainOptions {
  /**
   * Which ints the library reads and writes as a `bigint`:
   * - By default, none. A whole `number` is an int, and an int beyond ±2^53 is an error.
   * - `"large"`: at least those beyond ±2^53, as in most libraries. A whole `number` is an int too.
   * - `true`: all of them. Every `number` is then a float, so a library that returns the `number` 2 gives 2.0.
   */
  readonly bigints?: boolean | "large";
  /** Converts a whole float, such as 2.0, for a library that would write a plain `2` as an int. */
  readonly wholeFloat?: (value: number) => unknown;
  /** Represent a datetime as a `Date`. It must be in UTC and no more precise than milliseconds. */
  readonly dates?: boolean;
  /** Represent binary as a `Uint8Array`. */
  readonly bytes?: boolean;
  /** Allow NaN and the infinities. */
  readonly nonFinite?: boolean;
  /** Set to false for a format that has no null. */
  readonly nulls?: boolean;
  /** Called for each cell that cannot be converted, in either direction. Return a replacement, or undefined to fail. */
  readonly replace?: (cell: unknown) => unknown;
}

type Key = string | number;

/** Describes a cell that cannot be converted. `description` completes the sentence "it is …". */
class Unconvertible {
  readonly description: string;
  readonly help: string | undefined;

  constructor(description: string, help?: string) {
    this.description = description;
    this.help = help;
  }
}

function conversionError({ description, help }: Unconvertible, path: readonly Key[]): NuError {
  const location = path.length > 0 ? describeCell(path) : "the value";
  return new NuError(`Cannot convert ${location} without loss: it is ${description}`, {
    label: path.length > 0 ? `this contains ${description}` : `this is ${description}`,
    help,
    code: "nu_evergreen::lossy",
  });
}

/** One direction of the conversion: `TO_PLAIN` or `FROM_PLAIN`. */
interface Converter<T> {
  leaf(cell: unknown, options: PlainOptions): T | Unconvertible;
  /** Converts a value that the `replace` option returned. */
  replacement(cell: unknown, visit: (cell: unknown) => T): T;
  /** Converts a cell for which `replace` had nothing better. */
  fallback?(cell: unknown): T | undefined;
  list(items: T[]): T;
  record(entries: [string, T][]): T;
}

function convert<T>(root: unknown, options: PlainOptions, converter: Converter<T>): T {
  const path: Key[] = [];

  function visitChild(key: Key, cell: unknown, coercion: Coercion | undefined): T {
    path.push(key);
    const converted = visit(coercion ? coercion.undo(cell) : cell);
    path.pop();
    return converted;
  }

  function visit(cell: unknown, mayReplace = true): T {
    checkpoint();
    if (cell instanceof NuError) throw cell instanceof ErrorCell ? cell.toError() : cell;
    if (path.length > NESTING_LIMIT) throw conversionError(new Unconvertible("circular or nested too deeply"), path);
    if (Array.isArray(cell) || cell instanceof Set) {
      const coercions = itemCoercionsOf(cell);
      return converter.list(Array.from(cell, (item, index) => visitChild(index, item, coercions?.[index])));
    }
    if (isRecord(cell)) {
      const names = new Set<string>();
      return converter.record(
        columnsOf(cell).map((key) => {
          const name = toColumnName(key, names);
          if (name instanceof Unconvertible) throw conversionError(name, path);
          return [name, visitChild(name, cellOf(cell, key), columnCoercion(cell, name))];
        }),
      );
    }
    const converted = converter.leaf(cell, options);
    if (!(converted instanceof Unconvertible)) return converted;
    const replacement = mayReplace ? requireSynchronous("replace", options.replace?.(cell)) : undefined;
    // The cells inside a replacement may be replaced in turn, since a library's own classes nest.
    if (replacement !== undefined) return converter.replacement(replacement, (it) => visit(it, false));
    const fallback = converter.fallback?.(cell);
    if (fallback === undefined) throw conversionError(converted, path);
    return fallback;
  }

  return visit(root);
}

/**
 * Converts a `Map` key, which may be of any type, to a column name. Primitives become strings, as in Nushell's `from
 * yaml`.
 */
function toColumnName(key: unknown, usedNames: Set<string>): string | Unconvertible {
  if (typeof key === "object" && key !== null) return new Unconvertible("a map with a key that is not a primitive");
  const name = String(key);
  if (!name.isWellFormed()) return new Unconvertible("a map with an unpaired surrogate in a key");
  return usedNames.size === usedNames.add(name).size
    ? new Unconvertible(`a map with two keys named ${excerpt(name)}`)
    : name;
}

const CONVERT_TO_STRING_HELP = "convert it first with `into string`";
const CONVERT_TO_NUMBER_HELP = "convert it first with `into int` or `into string`";

const TO_PLAIN: Converter<unknown> = {
  leaf(cell, { bigints, wholeFloat, dates, bytes, nonFinite, nulls = true }) {
    if (typeof cell === "string" || typeof cell === "boolean") return cell;
    if (cell === null || cell === undefined)
      return nulls
        ? null
        : new Unconvertible("null", "fill it with `default`, or remove it with `reject` or `compact`");
    if (typeof cell === "bigint") {
      const int = bigints === true ? cell : narrowInt(cell);
      return bigints || typeof int === "number"
        ? int
        : new Unconvertible(`${cell}, an int beyond ±2^53`, CONVERT_TO_STRING_HELP);
    }
    if (bigints === true && Number.isSafeInteger(cell) && !Object.is(cell, -0)) return BigInt(cell as number);
    const number = cell instanceof Float ? cell.value : cell;
    // A whole `number` is an int, unless it is too large to be an exact one.
    if (wholeFloat && Number.isInteger(number) && !Number.isSafeInteger(cell))
      return requireSynchronous("wholeFloat", wholeFloat(number as number));
    if (typeof number === "number")
      return nonFinite || Number.isFinite(number)
        ? number
        : new Unconvertible(`the float ${number}`, CONVERT_TO_STRING_HELP);
    if (cell instanceof Uint8Array)
      return bytes ? cell : new Unconvertible("binary", "convert it first, for example with `encode base64`");
    if (isDatetimeLike(cell))
      return dates ? toDate(cell) : new Unconvertible("a datetime", "convert it first with `format date`");
    if (cell instanceof Filesize) return new Unconvertible("a filesize", CONVERT_TO_NUMBER_HELP);
    if (cell instanceof Duration) return new Unconvertible("a duration", CONVERT_TO_NUMBER_HELP);
    if (cell instanceof Glob) return new Unconvertible("a glob", CONVERT_TO_STRING_HELP);
    if (cell instanceof CellPath) return new Unconvertible("a cell path", "convert it first with `to nuon`");
    if (cell instanceof Range) return new Unconvertible("a range", "convert it to a list first with `each { $in }`");
    if (!(cell instanceof Opaque)) return new Unconvertible(describeType(cell));
    return new Unconvertible(`a ${cell.kind.toLowerCase()}`, cell.kind === "Closure" ? undefined : UPGRADE_HELP);
  },
  replacement: (cell) => cell,
  list: (items) => items,
  record: objectWithKeyOrder,
};

function toDate(datetime: Temporal.ZonedDateTime | Temporal.Instant | Date): Date | Unconvertible {
  if (datetime instanceof Date) return datetime;
  const help = "convert it first with `format date`";
  if (datetime.epochNanoseconds % 1_000_000n !== 0n)
    return new Unconvertible("a datetime that is finer than milliseconds", help);
  if (datetime instanceof Temporal.ZonedDateTime && datetime.offsetNanoseconds !== 0)
    return new Unconvertible("a datetime with an offset", `${help} or \`date to-timezone UTC\``);
  return new Date(datetime.epochMilliseconds);
}

const FROM_PLAIN: Converter<Value> = {
  leaf(cell, { bigints }) {
    if (cell === null || cell === undefined) return null;
    if (typeof cell === "boolean" || cell instanceof Uint8Array) return cell;
    if (typeof cell === "string")
      return cell.isWellFormed() ? cell : new Unconvertible("a string with an unpaired surrogate");
    if (typeof cell === "bigint")
      return BigInt.asIntN(64, cell) === cell
        ? narrowInt(cell)
        : new Unconvertible(`${cell}, an int that does not fit in 64 bits`);
    if (typeof cell === "number") {
      if (Number.isSafeInteger(cell)) return bigints === true ? new Float(cell) : cell;
      const mayBeRounded = !bigints && Math.abs(cell) >= 2 ** 53 && Math.abs(cell) <= 2 ** 64;
      return mayBeRounded
        ? new Unconvertible(
            "an int beyond ±2^53, which the parser may have rounded",
            "put the number in quotes to read it as a string",
          )
        : cell;
    }
    if (cell instanceof Date) return fromDate(cell);
    if (isDatetimeLike(cell) || VALUE_CLASSES.some((kind) => cell instanceof kind)) return cell as Value;
    const isLocal = [Temporal.PlainDate, Temporal.PlainTime, Temporal.PlainDateTime].some(
      (kind) => cell instanceof kind,
    );
    if (isLocal) return String(cell);
    return new Unconvertible(
      describeType(cell),
      "the plugin's author can convert such a value with the `replace` option",
    );
  },
  replacement: (cell, visit) => visit(cell),
  fallback: numbersOf,
  list: (items) => items,
  record: recordOf,
};

const VALUE_CLASSES = [Float, Filesize, Duration, Glob, Range, CellPath];

/**
 * Converts a `Date`. TOML parsers subclass `Date` so that `toISOString` returns the text as it was written. A local
 * date or time has no offset and is not an instant, so it stays a string.
 */
function fromDate(date: Date): Value | Unconvertible {
  if (Number.isNaN(date.getTime())) return new Unconvertible("an invalid date");
  const text = date.toISOString();
  return parseDatetime(text) ?? text;
}

/**
 * Converts a Nushell value to plain JavaScript, keeping the column order. Throws a `NuError` that names the first cell
 * that the library could not represent, such as a filesize.
 *
 * @example
 * const text = JSON5.stringify(toPlain(input));
 */
export function toPlain(value: Value, options: PlainOptions = {}): unknown {
  return convert(value, options, TO_PLAIN);
}

/**
 * Converts a library's result to a Nushell value. Throws a `NuError` that names the first cell that Nushell could not
 * represent. Make a parser return `Map`s if it can, because an object reorders keys such as "2024".
 *
 * @example
 * return fromPlain(YAML.parse(text, { mapAsMap: true, intAsBigInt: true }), { bigints: "large" });
 */
export function fromPlain(plain: unknown, options: PlainOptions = {}): Value {
  return convert(plain, options, FROM_PLAIN);
}
