import { NuError } from "./error.ts";
import { defineInspect } from "./interop.ts";

/** A `number`, or a `bigint` for an int that a `number` cannot represent exactly. */
export type Numeric = number | bigint;

/** Converts an int to a `number` if that is exact. */
export function narrowInt(int: bigint): Numeric {
  return int >= -Number.MAX_SAFE_INTEGER && int <= Number.MAX_SAFE_INTEGER ? Number(int) : int;
}

export interface RangeFields {
  readonly start: Numeric;
  /** Null for an unbounded range. */
  readonly end: Numeric | null;
  readonly step?: Numeric;
  readonly inclusive?: boolean;
  readonly float?: boolean;
}

/**
 * Nushell's `range`. Iterate it to get its items.
 *
 * @example
 * const odd = [...new Range({ start: 1, step: 2, end: 9 })];
 */
export class Range implements Iterable<Numeric> {
  readonly start: Numeric;
  readonly end: Numeric | null;
  readonly step: Numeric;
  readonly inclusive: boolean;
  readonly float: boolean;

  constructor({ start, end, step = 1, inclusive = true, float = false }: RangeFields) {
    this.start = start;
    // As in Nushell, an infinite end makes the range unbounded.
    this.end = end === Number.POSITIVE_INFINITY * Math.sign(Number(step)) ? null : end;
    this.step = step;
    this.inclusive = inclusive || this.end === null;
    this.float = float || [start, end, step].some((n) => typeof n === "number" && !Number.isInteger(n));
  }

  [Symbol.iterator](): Iterator<Numeric> {
    return iterateRange(this, (index) => unroundedItem(this, index), 0);
  }

  /** Returns the range in Nushell syntax, such as `1..3..9`. */
  toString(): string {
    return formatRange(this);
  }

  toJSON(): string {
    return formatRange(this);
  }
}

// Not through `formatRange`, which throws for an invalid range. Logging a value must not fail.
defineInspect(Range, "Range", ({ start, step, end, inclusive }) => {
  return `${start}..${inclusive ? "" : "<"}${end ?? ""}${step === 1 ? "" : `, step ${step}`}`;
});

/**
 * A float range as Nushell iterates it from 0.114 on. Items are rounded to the first significant digit of the step, and
 * the end is compared with a small tolerance.
 */
class RoundedRange extends Range {
  override [Symbol.iterator](): Iterator<Numeric> {
    const step = Number(this.step);
    const scale = Math.abs(step) < 1 && step !== 0 ? Number(`1e${Math.ceil(-Math.log10(Math.abs(step)))}`) : 0;
    const itemAt = (index: number): number => {
      const exact = unroundedItem(this, index) as number;
      const steps = roundHalfAwayFromZero(exact / step);
      const snapped = Math.abs(exact / step - steps) < 1e-10 ? steps * step : exact;
      return scale > 0 ? roundHalfAwayFromZero(snapped * scale) / scale : snapped;
    };
    return iterateRange(this, itemAt, Number.EPSILON * 100);
  }
}

/** Rounds as Rust's `f64::round` does. `Math.round` would round -0.5 up. */
function roundHalfAwayFromZero(value: number): number {
  return Math.sign(value) * Math.round(Math.abs(value));
}

function* iterateRange(range: Range, itemAt: (index: number) => Numeric, tolerance: number): Generator<Numeric> {
  const { step, end, inclusive, float } = range;
  const margin = inclusive ? tolerance : -tolerance;
  const isWithin = (item: Numeric): boolean => {
    if (end === null) return float ? Number.isFinite(item) : fitsInt64(item);
    const [low, high] = step < 0 ? [end, item] : [item, end];
    const limit = margin === 0 ? high : Number(high) + margin;
    return inclusive ? low <= limit : low < limit;
  };
  for (let index = 0, item = itemAt(0); isWithin(item); item = itemAt(++index)) yield item;
}

function unroundedItem({ start, step, float }: Range, index: number): Numeric {
  return float ? Number(start) + Number(step) * index : narrowInt(BigInt(start) + BigInt(step) * BigInt(index));
}

function fitsInt64(value: Numeric): boolean {
  return value >= -(2n ** 63n) && value < 2n ** 63n;
}

/** Returns an error message if Nushell cannot represent this range. */
export function validateRange(range: Range): string | undefined {
  const { start, step, end, float } = range;
  const numbers = [start, step, end ?? 0];
  if (Number(step) === 0) return "The step of a range cannot be zero, or too small to change its start value";
  if (float)
    return numbers.every((number) => Number.isFinite(number))
      ? undefined
      : "The start, step and end of a range must be finite";
  return numbers.every(fitsInt64) ? undefined : "A range is beyond the limit of Nushell's 64-bit integers";
}

const NUMBER_PATTERN = String.raw`(-?\d+(?:\.\d+)?)`;
const RANGE_PATTERN = new RegExp(
  String.raw`^${NUMBER_PATTERN}(?:\.\.${NUMBER_PATTERN})?\.\.(?:(<?)${NUMBER_PATTERN})?$`,
);

function parseRangeFields(text: string): (RangeFields & { readonly float: boolean }) | undefined {
  const [, first, second, exclusive, last] = RANGE_PATTERN.exec(text) ?? [];
  if (first === undefined) return undefined;
  const float = /\d\.\d/.test(text);
  const parseNumber = (digits: string): Numeric => (float ? Number(digits) : narrowInt(BigInt(digits)));
  const fields = { start: parseNumber(first), end: last ? parseNumber(last) : null, inclusive: !exclusive, float };
  if (second === undefined) return fields;
  return { ...fields, step: float ? Number(second) - Number(first) : narrowInt(BigInt(second) - BigInt(first)) };
}

/** Parses `start..second..end`, the wire format from Nushell 0.114 on. `second` is omitted only if the step is 1. */
export function parseRange(text: string): Range | undefined {
  const fields = parseRangeFields(text);
  return fields && (fields.float ? new RoundedRange(fields) : new Range(fields));
}

/** Parses a range as a user writes it. Without a second item, the step is derived from the start and the end. */
export function parseRangeLiteral(text: string, roundsRanges: boolean): Range | undefined {
  const fields = parseRangeFields(text);
  if (!fields) return undefined;
  const distance = fields.end === null ? 1 : Number(fields.end) - Number(fields.start);
  const needsFractionalStep = roundsRanges && distance !== 0 && Math.abs(distance) < 1;
  const stepSize = needsFractionalStep ? Number(`1e${Math.floor(Math.log10(Math.abs(distance)))}`) : 1;
  const withStep = { step: distance < 0 ? -stepSize : stepSize, ...fields };
  return roundsRanges && fields.float ? new RoundedRange(withStep) : new Range(withStep);
}

export function formatRange(range: Range): string {
  const format = (value: Numeric): string => (range.float ? formatFloat(Number(value)) : formatInt(value));
  // An empty range needs its second item, or the engine would iterate it backwards.
  const second =
    range.step === 1 && (range.end === null || range.end >= range.start) ? "" : `..${format(unroundedItem(range, 1))}`;
  const end = range.end === null ? "" : `${range.inclusive ? "" : "<"}${format(range.end)}`;
  return `${format(range.start)}${second}..${end}`;
}

function formatInt(value: Numeric): string {
  if (!fitsInt64(value)) throw new NuError(`${value} is beyond the limit of Nushell's 64-bit integers`);
  return BigInt(value).toString();
}

/**
 * Formats a float with a decimal point and no exponent. The engine recognizes a float by the point, and cannot parse
 * exponents here.
 */
function formatFloat(value: number): string {
  if (!Number.isFinite(value)) throw new RangeError(`${value} is not a valid range bound`);
  if (Number.isInteger(value)) return `${BigInt(value)}.0`;
  const [, sign, lead, rest, exponent] = /^(-?)(\d)\.?(\d*)e-(\d+)$/.exec(String(value)) ?? [];
  return exponent ? `${sign}0.${"0".repeat(Number(exponent) - 1)}${lead}${rest}` : String(value);
}
