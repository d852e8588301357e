import { Cursor, DecodeError } from "../codec/cursor.ts";
import { checkpoint } from "../guard/checkpoint.ts";
import { NESTING_LIMIT, nestingLimitError } from "../guard/limits.ts";
import { CellPath } from "../value/cell-path.ts";
import { Coercion, receivedValue, saveColumnCoercion, saveItemCoercion } from "../value/coercion.ts";
import { suggestColumn } from "../value/columns.ts";
import { customTypeNamed } from "../value/custom.ts";
import { parseDatetime } from "../value/datetime.ts";
import { ErrorCell, excerpt, NuError, repeatedColumnError, type Span } from "../value/error.ts";
import { recordOf } from "../value/record.ts";
import { requireSynchronous } from "../value/synchronous.ts";
import { ANY, type NuType, type TypeKind } from "../value/type.ts";
import { Duration, Filesize, Float, Glob, Opaque, type Value } from "../value/value.ts";
import { type RawCustomValue, readCustom } from "./custom.ts";
import { handleStore } from "./handle-store.ts";
import { readCellPath, readIfSupported, readRange } from "./ranges-and-cell-paths.ts";
import { columnNames, enterPayload, readError, readKind, spanOf, typeMismatch } from "./raw-value.ts";

/**
 * The kinds of value that each type accepts. The first is its exact match, and the rest are Nushell's own coercions.
 */
const ACCEPTED_KINDS: Readonly<Record<Exclude<TypeKind, "any" | "oneof">, readonly string[]>> = {
  bigint: ["Int"],
  binary: ["Binary"],
  bool: ["Bool"],
  "byte-stream": ["String", "Binary"],
  "cell-path": ["CellPath", "String", "Int"],
  closure: ["Closure"],
  custom: ["Custom"],
  datetime: ["Date"],
  directory: ["String", "Glob"],
  duration: ["Duration"],
  filesize: ["Filesize"],
  float: ["Float", "Int"],
  glob: ["Glob", "String"],
  int: ["Int"],
  "line-stream": ["String", "Binary"],
  list: ["List"],
  nothing: ["Nothing"],
  number: ["Int", "Float"],
  path: ["String", "Glob"],
  range: ["Range"],
  record: ["Record"],
  string: ["String"],
};

export function acceptsKind(type: NuType, kind: string): boolean {
  if (type.kind === "oneof") return alternativesFor(type, kind).length > 0;
  return type.kind === "any" || ACCEPTED_KINDS[type.kind].includes(kind);
}

/** Whether the type accepts this kind without a coercion, such as that of int to float. */
export function matchesKind(type: NuType, kind: string): boolean {
  if (type.kind === "oneof") return (type.members ?? []).some((member) => matchesKind(member, kind));
  return type.kind === "any" || type.kind === "number"
    ? acceptsKind(type, kind)
    : ACCEPTED_KINDS[type.kind][0] === kind;
}

/** The members of a `oneof` that accept this kind, in order, with coercions last. */
export function alternativesFor({ members = [] }: NuType, kind: string): NuType[] {
  const rank = (member: NuType): number => (matchesKind(member, kind) ? 0 : 1);
  return members.filter((member) => acceptsKind(member, kind)).sort((a, b) => rank(a) - rank(b));
}

/** Returns the result for the first alternative that succeeds, or throws the last one's error. */
export function tryAlternatives<T>(alternatives: readonly NuType[], attempt: (type: NuType) => T): T {
  for (const type of alternatives.slice(0, -1)) {
    try {
      return attempt(type);
    } catch (error) {
      if (!(error instanceof NuError || error instanceof TypeError)) throw error;
    }
  }
  return attempt(alternatives.at(-1) as NuType);
}

/** Reads one value and checks it against its declared type, which the engine does not always do. */
export function decodeValue(cursor: Cursor, type: NuType, depth = 0): Value {
  return receivedValue(decodeCell(cursor, type, depth));
}

/** Like `decodeValue`, but returns a `Coercion` if the type hides the value's kind. */
export function decodeCell(cursor: Cursor, type: NuType, depth = 0): Value | Coercion {
  const start = cursor.at;
  const kind = readKind(cursor);
  if (!acceptsKind(type, kind)) throw typeMismatch(cursor.fork(start), type.text);
  if (kind === "Nothing") {
    cursor.skip();
    return null;
  }
  if (type.kind === "oneof") {
    return tryAlternatives(alternativesFor(type, kind), (alternative) => {
      cursor.at = start;
      return decodeCell(cursor, alternative, depth);
    });
  }
  const value = decodeBody(cursor, kind, type, start, depth);
  if (value !== undefined) return value;
  cursor.at = start;
  return new Opaque(kind, cursor.take().rest(), type);
}

function decodeBody(
  cursor: Cursor,
  kind: string,
  type: NuType,
  start: number,
  depth: number,
): ReturnType<PayloadReader> {
  const read = PAYLOAD_READERS.get(kind);
  if (!read) return undefined;
  const trailingValues = enterPayload(cursor);
  const value = read(cursor, type, start, depth);
  cursor.skip(trailingValues);
  return value;
}

/**
 * Reads a value's payload. `start` is the offset of the whole value, for errors that point at it. Returns undefined to
 * keep the value as an `Opaque`, which a handler that declared `any` can still return.
 */
type PayloadReader = (cursor: Cursor, type: NuType, start: number, depth: number) => Value | Coercion | undefined;

const PAYLOAD_READERS = new Map<string, PayloadReader>([
  ["String", (cursor, type) => coerceString(cursor.string(), type)],
  ["Bool", (cursor) => cursor.bool()],
  ["Int", readInt],
  ["Float", readFloat],
  ["Filesize", (cursor) => new Filesize(cursor.int())],
  ["Duration", (cursor) => new Duration(cursor.int())],
  ["Date", readDate],
  ["Binary", (cursor) => cursor.binary()],
  ["Glob", readGlob],
  ["Range", (cursor, type) => (type.kind === "any" ? readIfSupported(cursor, readRange) : readRange(cursor))],
  ["CellPath", (cursor, type) => (type.kind === "any" ? readIfSupported(cursor, readCellPath) : readCellPath(cursor))],
  ["Error", readErrorValue],
  ["Custom", readCustomValue],
  ["List", readList],
  ["Record", readRecord],
]);

export function coerceString(text: string, type: NuType): Value | Coercion {
  if (type.kind === "glob") return new Coercion(new Glob(text, true), text);
  return type.kind === "cell-path" ? singleMemberPath(text) : text;
}

function singleMemberPath(key: string | number): Coercion {
  return new Coercion(new CellPath([{ key, optional: false, ignoreCase: false }]), key);
}

function readInt(cursor: Cursor, type: NuType, start: number): Value | Coercion {
  const int = cursor.int();
  if (type.kind === "any") return int;
  if (type.kind === "bigint") return BigInt(int);
  if (typeof int === "bigint") {
    throw new NuError(`${int} is beyond the limit of ±${Number.MAX_SAFE_INTEGER} for this value`, {
      code: "nu_evergreen::limit",
      at: spanOf(cursor.fork(start)),
    });
  }
  if (type.kind !== "cell-path") return int;
  if (int < 0) throw typeMismatch(cursor.fork(start), type.text, "a row number cannot be negative");
  return singleMemberPath(int);
}

function readFloat(cursor: Cursor, type: NuType): Value | Coercion {
  const float = cursor.float();
  if (!Number.isSafeInteger(float)) return float;
  return type.kind === "any" ? new Float(float) : new Coercion(float, new Float(float));
}

function readDate(cursor: Cursor): Value {
  const text = cursor.string();
  const date = parseDatetime(text);
  if (!date) throw new DecodeError(`the date ${excerpt(text)}`);
  return date;
}

function readGlob(cursor: Cursor, type: NuType, start: number): Value | Coercion {
  const pattern = cursor.string();
  const value = cursor.fork(start);
  readKind(value);
  const glob = new Glob(pattern, value.field("no_expand").bool());
  return type.kind === "path" || type.kind === "directory" ? new Coercion(pattern, glob) : glob;
}

/** An error that is a whole input, item or result is thrown by the caller, so only a nested one is a cell. */
function readErrorValue(cursor: Cursor, _type: NuType, _start: number, depth: number): Value {
  const error = readError(cursor);
  return depth === 0 ? error : new ErrorCell(error.message, error, error.bytes);
}

function readCustomValue(cursor: Cursor, type: NuType, start: number): Value {
  const custom = readCustom(cursor);
  if (type.kind === "custom" && type.text !== custom.name) throw typeMismatch(cursor.fork(start), type.text);
  return decodeCustom(custom, spanOf(cursor.fork(start))) as Value;
}

/** Returns the plugin author's object: unpacked from its data, or looked up by its handle's token. */
export function decodeCustom({ name, data, token }: RawCustomValue, at: Span): object {
  const type = customTypeNamed(name);
  if (type?.data && token === undefined)
    return requireSynchronous("unpack", type.data.unpack(decodeValue(Cursor.over(data), type.data.type)));
  const object = token === undefined ? undefined : handleStore().lookup(token);
  if (object) return object;
  throw new NuError(
    `This ${name} is no longer valid: the plugin that created it has been ${type ? "stopped" : "replaced"}`,
    {
      label: "created by an earlier plugin process",
      help: "create the value again",
      code: "nu_evergreen::stale_value",
      at,
    },
  );
}

function readList(cursor: Cursor, type: NuType, _: number, depth: number): Value {
  if (depth === NESTING_LIMIT) throw nestingLimitError();
  const items: Value[] = [];
  for (let remaining = cursor.array(); remaining > 0; remaining--) {
    checkpoint();
    const item = decodeCell(cursor, type.item ?? ANY, depth + 1);
    if (item instanceof Coercion) saveItemCoercion(items, items.length, item);
    items.push(receivedValue(item));
  }
  return items;
}

function readRecord(cursor: Cursor, type: NuType, start: number, depth: number): Value {
  if (depth === NESTING_LIMIT) throw nestingLimitError();
  const cells: [string, Value][] = [];
  let coercions: Map<string, Coercion> | undefined;
  for (let remaining = cursor.map(); remaining > 0; remaining--) {
    const name = cursor.key();
    const cell = decodeCell(cursor, type.columns.get(name) ?? ANY, depth + 1);
    if (cell instanceof Coercion) coercions = (coercions ?? new Map()).set(name, cell);
    cells.push([name, receivedValue(cell)]);
  }
  const record = recordOf(cells);
  if (coercions) for (const [name, coercion] of coercions) saveColumnCoercion(record, name, coercion);
  if (Object.keys(record).length < cells.length) {
    const seen = new Set<string>();
    const [name = ""] = cells.find(([column]) => seen.size === seen.add(column).size) ?? [];
    throw repeatedColumnError(name, spanOf(cursor.fork(start)));
  }
  for (const name of type.columns.keys()) {
    if (!Object.hasOwn(record, name)) throw missingColumnError(name, cursor.fork(start));
  }
  return record;
}

export function missingColumnError(name: string, value: Cursor, help?: string): NuError {
  const suggestion = suggestColumn(name, columnNames(value));
  return new NuError(`Cannot find column ${excerpt(name)}`, {
    label: "this value has no such column",
    help: suggestion === undefined ? help : `did you mean ${excerpt(suggestion)}?`,
    code: "nu_evergreen::column_not_found",
    at: spanOf(value),
  });
}
