/** A `number` where that is exact, else a `bigint`. */
export type Numeric = number | bigint;

export function narrow(int: bigint): Numeric {
  return int >= -Number.MAX_SAFE_INTEGER && int <= Number.MAX_SAFE_INTEGER ? Number(int) : int;
}

export interface RangeFields {
  readonly start: Numeric;
  /** Null for an endless range. */
  readonly end: Numeric | null;
  readonly step?: Numeric;
  readonly inclusive?: boolean;
  readonly float?: boolean;
}

export class Range implements Iterable<Numeric> {
  readonly start: Numeric;
  readonly end: Numeric | null;
  readonly step: Numeric;
  readonly inclusive: boolean;
  readonly float: boolean;

  constructor({ start, end, step = 1, inclusive = true, float = false }: RangeFields) {
    this.start = start;
    this.end = end;
    this.step = step;
    this.inclusive = inclusive || end === null;
    this.float = float || [start, end, step].some((n) => typeof n === "number" && !Number.isInteger(n));
  }

  *[Symbol.iterator](): Iterator<Numeric> {
    for (let index = 0; ; index++) {
      const value = element(this, index);
      if (this.end !== null) {
        const before = this.step < 0 ? value > this.end : value < this.end;
        const beyond = this.step < 0 ? value < this.end : value > this.end;
        if (this.inclusive ? beyond : !before) return;
      }
      yield value;
    }
  }
}

function element({ start, step, float }: Range, index: number): Numeric {
  return float ? Number(start) + Number(step) * index : narrow(BigInt(start) + BigInt(step) * BigInt(index));
}

const NUMBER = String.raw`(-?\d+(?:\.\d+)?)`;
const RANGE = new RegExp(String.raw`^${NUMBER}(?:\.\.${NUMBER})?\.\.(?:(<?)${NUMBER})?$`);

/** Reads `start..second..end`, the wire form from Nushell 0.114 on. */
export function parseRange(text: string): Range | undefined {
  const [, first, second, exclusive, last] = RANGE.exec(text) ?? [];
  if (first === undefined) return undefined;
  const float = /\d\.\d/.test(text);
  const read = (digits: string): Numeric => (float ? Number(digits) : narrow(BigInt(digits)));
  let step: Numeric = 1;
  if (second !== undefined) step = float ? Number(second) - Number(first) : narrow(BigInt(second) - BigInt(first));
  return new Range({ start: read(first), end: last ? read(last) : null, step, inclusive: !exclusive, float });
}

export function formatRange(range: Range): string {
  const write = (value: Numeric): string => (range.float ? decimal(Number(value)) : BigInt(value).toString());
  const second = range.step === 1 ? "" : `..${write(element(range, 1))}`;
  const end = range.end === null ? "" : `${range.inclusive ? "" : "<"}${write(range.end)}`;
  return `${write(range.start)}${second}..${end}`;
}

/** The engine cannot read an exponent, and tells a float by its point. */
function decimal(value: number): string {
  if (!Number.isFinite(value)) throw new RangeError(`${value} cannot bound a range`);
  if (Number.isInteger(value)) return `${BigInt(value)}.0`;
  const [, sign, lead, rest, exponent] = /^(-?)(\d)\.?(\d*)e-(\d+)$/.exec(String(value)) ?? [];
  return exponent ? `${sign}0.${"0".repeat(Number(exponent) - 1)}${lead}${rest}` : String(value);
}
