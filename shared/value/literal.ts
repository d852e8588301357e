/** Parses the default value in a parameter declaration, such as the `8` in `--size: int = 8`. */
import { parseRangeLiteral } from "./range.ts";
import type { NuType } from "./type.ts";
import { Duration, Filesize, Glob, type Value } from "./value.ts";

const NANOSECONDS_PER_UNIT = { ns: 1, us: 1e3, ms: 1e6, sec: 1e9, min: 6e10, hr: 36e11, day: 864e11, wk: 6048e11 };
const BYTES_PER_UNIT = {
  b: 1,
  kb: 1e3,
  mb: 1e6,
  gb: 1e9,
  tb: 1e12,
  kib: 2 ** 10,
  mib: 2 ** 20,
  gib: 2 ** 30,
  tib: 2 ** 40,
};

/** Throws if the literal is not of this type. `roundsRanges` selects the float ranges of Nushell 0.114 and later. */
export function parseLiteral(literal: string, type: NuType, roundsRanges = false): Value {
  const value = tryParseLiteral(literal, type, roundsRanges);
  if (value === undefined) throw new Error(`\`${literal}\` is not a valid default for type ${type.text}`);
  return value;
}

function tryParseLiteral(literal: string, type: NuType, roundsRanges: boolean): Value | undefined {
  const text = /^(["'])(.*)\1$/s.exec(literal)?.[2] ?? literal;
  const isInt = /^-?\d+$/.test(literal);
  switch (type.kind) {
    case "string":
    case "path":
    case "directory":
      return text;
    case "glob":
      return new Glob(text);
    case "bool":
      return literal === "true" || literal === "false" ? literal === "true" : undefined;
    case "int":
      return isInt && Number.isSafeInteger(Number(literal)) ? Number(literal) : undefined;
    case "bigint":
      return isInt ? BigInt(literal) : undefined;
    case "float":
    case "number":
      return /^-?\d+(\.\d+)?$/.test(literal) ? Number(literal) : undefined;
    case "range":
      return parseRangeLiteral(literal, roundsRanges);
    case "duration":
      return parseQuantity(literal, NANOSECONDS_PER_UNIT, Duration);
    case "filesize":
      return parseQuantity(literal, BYTES_PER_UNIT, Filesize);
    case "oneof":
      // Every literal is also a valid string, so the other alternatives take priority.
      return (type.members ?? [])
        .map((member) => tryParseLiteral(literal, member, roundsRanges))
        .filter((value) => value !== undefined)
        .sort((a, b) => Number(typeof a === "string") - Number(typeof b === "string"))[0];
    case "list": {
      const inner = /^\[(.*)\]$/s.exec(literal)?.[1];
      if (inner === undefined) return undefined;
      return (inner.match(/"[^"]*"|'[^']*'|[^\s,]+/g) ?? []).map((item) =>
        parseLiteral(item, type.item as NuType, roundsRanges),
      );
    }
    default:
      return undefined;
  }
}

function parseQuantity<T>(literal: string, units: object, Quantity: new (amount: bigint) => T): T | undefined {
  const [, amount, unit] = /^(-?\d+)([a-z]+)$/.exec(literal.toLowerCase()) ?? [];
  const scale = Object.entries(units).find(([name]) => name === unit)?.[1] as number | undefined;
  return amount && scale ? new Quantity(BigInt(amount) * BigInt(scale)) : undefined;
}
