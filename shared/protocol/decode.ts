import { Cursor, DecodeError } from "../codec/cursor.ts";
import { checkpoint } from "../guard/checkpoint.ts";
import { NESTING_LIMIT, nestingLimitError } from "../guard/limits.ts";
import { CellPath } from "../value/cell-path.ts";
import { suggestColumn } from "../value/columns.ts";
import { customTypeNamed } from "../value/custom.ts";
import { parseDatetime } from "../value/datetime.ts";
import { ErrorCell, excerpt, NuError, repeatedColumnError, type Span } from "../value/error.ts";
import { recordOf } from "../value/record.ts";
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

/** The members of a `oneof` that accept this kind, in order, with coercions such as int to float last. */
export function alternativesFor({ members = [] }: NuType, kind: string): NuType[] {
  const isLoose = ({ kind: typeKind }: NuType): number =>
    Number(typeKind !== "any" && typeKind !== "oneof" && typeKind !== "number" && ACCEPTED_KINDS[typeKind][0] !== kind);
  return members.filter((member) => acceptsKind(member, kind)).sort((a, b) => isLoose(a) - isLoose(b));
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
      return decodeValue(cursor, alternative, depth);
    });
  }
  const value = decodeBody(cursor, kind, type, start, depth);
  if (value !== undefined) return value;
  cursor.at = start;
  return new Opaque(kind, cursor.take().rest(), type);
}

function decodeBody(cursor: Cursor, kind: string, type: NuType, start: number, depth: number): Value | undefined {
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
type PayloadReader = (cursor: Cursor, type: NuType, start: number, depth: number) => Value | undefined;

const PAYLOAD_READERS = new Map<string, PayloadReader>([
  ["String", (cursor, type) => convertString(cursor.string(), type)],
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

function convertString(text: string, type: NuType): Value {
  if (type.kind === "glob") return new Glob(text, true);
  return type.kind === "cell-path" ? singleMemberPath(text) : text;
}

function singleMemberPath(key: string | number): CellPath {
  return new CellPath([{ key, optional: false, ignoreCase: false }]);
}

function readInt(cursor: Cursor, type: NuType, start: number): Value {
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

function readFloat(cursor: Cursor, type: NuType): Value {
  const float = cursor.float();
  return type.kind === "any" && Number.isSafeInteger(float) ? new Float(float) : float;
}

function readDate(cursor: Cursor): Value {
  const text = cursor.string();
  const date = parseDatetime(text);
  if (!date) throw new DecodeError(`the date ${excerpt(text)}`);
  return date;
}

function readGlob(cursor: Cursor, type: NuType, start: number): Value {
  const pattern = cursor.string();
  if (type.kind === "path" || type.kind === "directory") return pattern;
  const value = cursor.fork(start);
  readKind(value);
  return new Glob(pattern, value.field("no_expand").bool());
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
  if (type?.data && token === undefined) return type.data.unpack(decodeValue(Cursor.over(data), type.data.type));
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
    items.push(decodeValue(cursor, type.item ?? ANY, depth + 1));
  }
  return items;
}

function readRecord(cursor: Cursor, type: NuType, start: number, depth: number): Value {
  if (depth === NESTING_LIMIT) throw nestingLimitError();
  const cells: [string, Value][] = [];
  for (let remaining = cursor.map(); remaining > 0; remaining--) {
    const name = cursor.key();
    cells.push([name, decodeValue(cursor, type.columns.get(name) ?? ANY, depth + 1)]);
  }
  const record = recordOf(cells);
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
