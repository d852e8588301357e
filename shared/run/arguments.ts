import { homedir } from "node:os";
import { join as joinPath, sep } from "node:path";
import type { Cursor } from "../codec/cursor.ts";
import { acceptsKind, alternativesFor, decodeValue } from "../protocol/decode.ts";
import type { RunCall } from "../protocol/incoming.ts";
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

/** Checks and names a call's arguments. The engine fills in no defaults, and only its parser checks types. */
export function bindArguments(parameters: readonly Parameter[], run: RunCall, call: Call): Arguments {
  const args: Arguments = {};
  let position = 0;
  call.setParameters(parameters);
  for (const parameter of parameters) {
    const { role, name, key, type } = parameter;
    const flag = role === "flag" ? run.flags.get(name) : undefined;
    let values: readonly Cursor[] = flag?.value ? [flag.value] : [];
    if (role !== "flag") values = run.positional.slice(position, role === "rest" ? undefined : ++position);

    const spans: Span[] = [...(flag ? [flag.span] : []), ...values.map(spanOf)];
    const [first] = spans;
    // A value from a variable carries the span of where it was made, which may be far from the flag.
    if (first) call.setArgumentSpan(key, flag && spans[1] && !follows(first, spans[1]) ? first : join(first, spans));

    const [value] = values;
    if (!type) args[key] = flag !== undefined && isOn(value);
    else if (role === "rest") args[key] = values.map((each) => read(each, parameter, type));
    else if (value && (parameter.required || peekKind(value) !== "Nothing")) args[key] = read(value, parameter, type);
    else if (parameter.required) throw new NuError(`Missing ${shown(parameter)}`, { code: "nu_evergreen::missing" });
    else args[key] = defaultOf(parameter, type, call.encoder.dialect);
  }
  return args;
}

/** A handler may change an array, and a range's items depend on the release, so those are read afresh. */
function defaultOf({ literal, defaultValue: fallback }: Parameter, type: NuType, dialect: Dialect): Value | undefined {
  if (literal === undefined) return undefined;
  const value = typeof fallback === "object" ? parseLiteral(literal, type, dialect.roundedRanges) : fallback;
  return mapPaths(value, type, expandHome);
}

/** The engine does this for what the user types, and never sees a default. */
function expandHome(path: string): string {
  return path === "~" || path.startsWith("~/") || path.startsWith(`~${sep}`)
    ? joinPath(homedir(), path.slice(1))
    : path;
}

function follows(flag: Span, value: Span): boolean {
  return value.start >= flag.start && value.start <= flag.end + 2;
}

function join(first: Span, spans: readonly Span[]): Span {
  return { start: first.start, end: spans.reduce((end, span) => Math.max(end, span.end), first.end) };
}

function shown({ role, name }: Parameter): string {
  return role === "flag" ? `--${name}` : name;
}

/** `--loud` has no value; `--loud=false` and `--loud=$maybe` have one. */
function isOn(value: Cursor | undefined): boolean {
  if (!value) return true;
  const kind = peekKind(value);
  if (kind !== "Bool" && kind !== "Nothing") throw typeMismatch(value, "bool");
  return kind === "Bool" && payloadOf(value).bool();
}

function read(cursor: Cursor, parameter: Parameter, type: NuType): Value {
  const { choices, key } = parameter;
  const value = choices && !acceptsKind(type, peekKind(cursor)) ? null : decodeValue(cursor.fork(), type);
  if (!choices || (typeof value === "string" && choices.includes(value))) return value;
  throw new NuError(`Invalid ${shown(parameter)}${typeof value === "string" ? ` ${excerpt(value)}` : ""}`, {
    label: `expected one of: ${choices.join(", ")}`,
    help: `the choices are ${choices.join(", ")}`,
    code: "nu_evergreen::invalid_choice",
    at: key,
  });
}

export function containsPaths(type: NuType | undefined): boolean {
  if (!type) return false;
  return (
    type.kind === "path" ||
    type.kind === "directory" ||
    [type.item, ...type.columns.values(), ...(type.kind === "oneof" ? (type.members ?? []) : [])].some(containsPaths)
  );
}

/** From 0.106 the engine leaves paths relative, and a plugin runs in another folder than its caller. */
export function resolvePaths(value: Value | undefined, type: NuType | undefined, folder: string): Value | undefined {
  return mapPaths(value, type, (path) => resolvePathArgument(folder, path));
}

function mapPaths(
  value: Value | undefined,
  type: NuType | undefined,
  change: (path: string) => string,
): Value | undefined {
  if (value === undefined || !type || !containsPaths(type)) return value;
  if (type.kind === "oneof") {
    const kind = typeof value === "string" ? "String" : Array.isArray(value) ? "List" : isRecord(value) ? "Record" : "";
    return mapPaths(value, alternativesFor(type, kind)[0], change);
  }
  if (typeof value === "string") return change(value);
  if (Array.isArray(value)) return value.map((item) => mapPaths(item, type.item ?? type, change) as Value);
  const record = value as NuRecord;
  return recordOf(
    columnsOf(record).map((name) => [name, mapPaths(record[name], type.columns.get(name), change) as Value]),
  );
}
