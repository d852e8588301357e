import { parseRange } from "../value/range.ts";
import { type NuType, parseType } from "../value/type.ts";
import { Duration, Filesize, Glob, type Value } from "../value/value.ts";

export interface Parameter {
  readonly role: "required" | "optional" | "rest" | "flag";
  /** As the user sees it. */
  readonly name: string;
  /** As the handler sees it. */
  readonly key: string;
  readonly short: string | undefined;
  readonly description: string;
  /** Undefined for a switch. */
  readonly type: NuType | undefined;
  readonly choices: readonly string[] | undefined;
  readonly fallback: Value | undefined;
  readonly required: boolean;
}

const SPELLING = /^(--|\.\.\.)?([a-zA-Z][\w-]*)([?!])?(?: \(-(\w)\))?(?:: (.+?)(?:@\[(.+?)\])?(?: = (.+))?)?$/s;

export function parseParameters(params: Readonly<Record<string, string>>): Parameter[] {
  const parameters = Object.entries(params).map(([spelling, description]) => {
    try {
      return parseParameter(spelling, description);
    } catch (error) {
      throw new Error(`the parameter \`${spelling}\`: ${(error as Error).message}`);
    }
  });
  checkTogether(parameters);
  return parameters;
}

function parseParameter(spelling: string, description: string): Parameter {
  const [, prefix, name, mark, short, typeText, choiceText, literal] = SPELLING.exec(spelling) ?? [];
  const isFlag = prefix === "--";
  if (!name) throw new Error("write `name: type`, `name?: type`, `...name: type` or `--name (-n): type = default`");
  if (!typeText && (!isFlag || mark)) throw new Error("it needs a type");
  if (short && !isFlag) throw new Error("only a flag has a short form");
  if (mark === "!" && (!isFlag || literal)) throw new Error("`!` marks a flag that is required, and so has no default");
  if (mark === "?" && prefix) throw new Error("`?` marks an optional positional");
  if (literal && prefix === "...") throw new Error("a rest parameter has no default");
  if (typeText?.includes("byte-stream")) throw new Error("only input can be a byte-stream");
  if (choiceText && typeText !== "string") throw new Error("only a string has choices");

  const type = typeText ? parseType(typeText) : undefined;
  const choices = choiceText?.split(" ");
  const fallback = type && literal ? parseLiteral(literal, type) : undefined;
  if (choices && typeof fallback === "string" && !choices.includes(fallback)) {
    throw new Error("its default is not one of its choices");
  }
  const role = isFlag ? "flag" : prefix ? "rest" : mark || literal ? "optional" : "required";
  const key = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  return {
    role,
    name,
    key,
    short,
    description,
    type,
    choices,
    fallback,
    required: role === "required" || mark === "!",
  };
}

function checkTogether(parameters: readonly Parameter[]): void {
  const taken = new Set(["--help", "-h"]);
  let previous: Parameter["role"] = "required";
  for (const { role, name, key, short } of parameters) {
    for (const label of [key, ...(role === "flag" ? [`--${name}`] : []), ...(short ? [`-${short}`] : [])]) {
      if (taken.has(label)) throw new Error(`\`${label}\` is taken`);
      taken.add(label);
    }
    if (role === "flag") continue;
    if (previous === "rest" || (previous === "optional" && role === "required")) {
      throw new Error(`\`${name}\` is out of order: required parameters come first, then optional, then one rest`);
    }
    previous = role;
  }
}

const NANOSECONDS = { ns: 1, us: 1e3, ms: 1e6, sec: 1e9, min: 6e10, hr: 36e11, day: 864e11, wk: 6048e11 };
const BYTES = { b: 1, kb: 1e3, mb: 1e6, gb: 1e9, tb: 1e12, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30, tib: 2 ** 40 };

function parseLiteral(literal: string, type: NuType): Value {
  const value = tryLiteral(literal, type);
  if (value === undefined) throw new Error(`\`${literal}\` cannot be the default of a ${type.text}`);
  return value;
}

function tryLiteral(literal: string, type: NuType): Value | undefined {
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
      return parseRange(literal);
    case "duration":
      return quantity(literal, NANOSECONDS, Duration);
    case "filesize":
      return quantity(literal, BYTES, Filesize);
    case "list": {
      const inner = /^\[(.*)\]$/s.exec(literal)?.[1];
      if (inner === undefined) return undefined;
      return (inner.match(/"[^"]*"|'[^']*'|[^\s,]+/g) ?? []).map((item) => parseLiteral(item, type.item as NuType));
    }
    default:
      return undefined;
  }
}

function quantity<T>(literal: string, units: object, Kind: new (amount: bigint) => T): T | undefined {
  const [, amount, unit] = /^(-?\d+)([a-z]+)$/.exec(literal.toLowerCase()) ?? [];
  const scale = Object.entries(units).find(([name]) => name === unit)?.[1] as number | undefined;
  return amount && scale ? new Kind(BigInt(amount) * BigInt(scale)) : undefined;
}
