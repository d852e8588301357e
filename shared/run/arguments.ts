import { homedir } from "node:os";
import { join as joinPath, sep } from "node:path";
import type { Cursor } from "../codec/cursor.ts";
import { acceptsKind, alternativesFor, decodeValue } from "../protocol/decode.ts";
import type { Flag, RunCall } from "../protocol/incoming.ts";
import { payloadOf, peekKind, spanOf, typeMismatch } from "../protocol/raw-value.ts";
import type { Dialect } from "../protocol/releases.ts";
import type { Call } from "../session/call.ts";
import { excerpt, NuError, type Span } from "../value/error.ts";
import { parseLiteral } from "../value/literal.ts";
import { columnsOf, isRecord, recordOf } from "../value/record.ts";
import type { Parameter } from "../value/signature.ts";
import type { NuType } from "../value/type.ts";
import type { NuRecord, Value } from "../value/value.ts";
import type { Arguments } from "./definition.ts";
import { resolvePathArgument } from "./paths.ts";

const NO_VALUES: readonly Cursor[] = [];

/**
 * Builds a handler's `args`. The engine fills in no defaults and checks types only while parsing, so both happen here.
 */
export function bindArguments(parameters: readonly Parameter[], run: RunCall, call: Call): Arguments {
  const args: Arguments = {};
  let position = 0;
  call.setParameters(parameters);
  for (const parameter of parameters) {
    const { role, name, key, type } = parameter;
    const flag = role === "flag" ? run.flags.get(name) : undefined;
    let values = flag?.value ? [flag.value] : NO_VALUES;
    if (role !== "flag") values = run.positional.slice(position, role === "rest" ? undefined : ++position);
    const span = findArgumentSpan(flag, values);
    if (span) call.setArgumentSpan(key, span);

    const value = values[0];
    if (!type) args[key] = flag !== undefined && isSwitchOn(value);
    else if (role === "rest") args[key] = values.map((item) => decodeArgument(item, parameter, type));
    else if (value && (parameter.required || peekKind(value) !== "Nothing"))
      args[key] = decodeArgument(value, parameter, type);
    else if (parameter.required)
      throw new NuError(`Missing ${displayName(parameter)}`, { code: "nu_evergreen::missing" });
    else args[key] = defaultValueOf(parameter, type, call.encoder.dialect);
  }
  return args;
}

/** Object defaults are parsed again for each call: a handler may mutate an array, and ranges differ by release. */
export function defaultValueOf(
  { literal, defaultValue: declared }: Parameter,
  type: NuType,
  dialect: Dialect,
): Value | undefined {
  if (literal === undefined) return undefined;
  const value = typeof declared === "object" ? parseLiteral(literal, type, dialect.roundedRanges) : declared;
  return mapPaths(value, type, expandHome);
}

/** The engine expands `~` only when it evaluates an argument, so not in our default values or during completion. */
export function expandHome(path: string): string {
  return path === "~" || path.startsWith("~/") || path.startsWith(`~${sep}`)
    ? joinPath(homedir(), path.slice(1))
    : path;
}

/** Returns where the user wrote an argument, or undefined if it was left out. */
function findArgumentSpan(flag: Flag | undefined, values: readonly Cursor[]): Span | undefined {
  if (!flag) return values[0] && joinSpans(spanOf(values[0]), values.map(spanOf));
  const valueSpan = flag.value && spanOf(flag.value);
  // A value from a variable has the span of where it was created, which may be far from the flag.
  return valueSpan && directlyFollows(flag.span, valueSpan) ? joinSpans(flag.span, [valueSpan]) : flag.span;
}

function directlyFollows(flag: Span, value: Span): boolean {
  return value.start >= flag.start && value.start <= flag.end + 2;
}

function joinSpans(first: Span, spans: readonly Span[]): Span {
  return { start: first.start, end: spans.reduce((end, span) => Math.max(end, span.end), first.end) };
}

function displayName({ role, name }: Parameter): string {
  return role === "flag" ? `--${name}` : name;
}

/** `--loud` has no value; `--loud=false` and `--loud=$maybe` have one. */
function isSwitchOn(value: Cursor | undefined): boolean {
  if (!value) return true;
  const kind = peekKind(value);
  if (kind !== "Bool" && kind !== "Nothing") throw typeMismatch(value, "bool");
  return kind === "Bool" && payloadOf(value).bool();
}

export function decodeArgument(cursor: Cursor, parameter: Parameter, type: NuType): Value {
  const { choices, key } = parameter;
  const value = choices && !acceptsKind(type, peekKind(cursor)) ? null : decodeValue(cursor.fork(), type);
  if (!choices || (typeof value === "string" && choices.includes(value))) return value;
  throw new NuError(`Invalid ${displayName(parameter)}${typeof value === "string" ? ` ${excerpt(value)}` : ""}`, {
    label: `expected one of: ${choices.join(", ")}`,
    help: `the choices are ${choices.join(", ")}`,
    code: "nu_evergreen::invalid_choice",
    at: key,
  });
}

export function containsPaths(type: NuType | undefined): boolean {
  if (!type) return false;
  if (type.kind === "record") return [...type.columns.values()].some(containsPaths);
  if (type.kind === "oneof") return (type.members ?? []).some(containsPaths);
  return type.kind === "path" || type.kind === "directory" || containsPaths(type.item);
}

/**
 * Makes every path in an argument absolute. From 0.106 the engine leaves them all relative, and before that it did so
 * for quoted paths.
 */
export function resolvePaths(value: Value | undefined, type: NuType | undefined, directory: string): Value | undefined {
  return mapPaths(value, type, (path) => resolvePathArgument(directory, path));
}

export function mapPaths(
  value: Value | undefined,
  type: NuType | undefined,
  transform: (path: string) => string,
): Value | undefined {
  if (value === undefined || !type || !containsPaths(type)) return value;
  if (type.kind === "oneof") {
    const kind = typeof value === "string" ? "String" : Array.isArray(value) ? "List" : isRecord(value) ? "Record" : "";
    return mapPaths(value, alternativesFor(type, kind)[0], transform);
  }
  if (typeof value === "string") return transform(value);
  if (Array.isArray(value)) return value.map((item) => mapPaths(item, type.item ?? type, transform) as Value);
  const record = value as NuRecord;
  return recordOf(
    columnsOf(record).map((name) => [name, mapPaths(record[name], type.columns.get(name), transform) as Value]),
  );
}
