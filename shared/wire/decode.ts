import { checkpoint } from "../guard/checkpoint.ts";
import { CellPath } from "../value/cell-path.ts";
import { nearColumn } from "../value/columns.ts";
import { parseDatetime } from "../value/datetime.ts";
import { excerpt, NuError, repeatedColumn } from "../value/error.ts";
import { ANY, type NuType, type TypeKind } from "../value/type.ts";
import { Duration, Filesize, Float, Glob, makeRecord, Opaque, type Value } from "../value/value.ts";
import { type Cursor, NotUnderstood } from "./cursor.ts";
import { readCellPath, readRange } from "./forms.ts";
import { columnNames, enterPayload, mismatch, readError, readKind, spanOf } from "./tagged.ts";

/** The kinds of value that each type takes. The loose pairs are those that Nushell's own commands allow. */
const KINDS: Readonly<Record<Exclude<TypeKind, "any">, readonly string[]>> = {
  bigint: ["Int"],
  binary: ["Binary"],
  bool: ["Bool"],
  "byte-stream": ["String", "Binary"],
  "cell-path": ["CellPath", "String", "Int"],
  closure: ["Closure"],
  datetime: ["Date"],
  directory: ["String", "Glob"],
  duration: ["Duration"],
  filesize: ["Filesize"],
  float: ["Float", "Int"],
  glob: ["Glob", "String"],
  int: ["Int"],
  list: ["List"],
  nothing: ["Nothing"],
  number: ["Int", "Float"],
  "oneof<int, cell-path>": ["Int", "CellPath", "String"],
  path: ["String", "Glob"],
  range: ["Range"],
  record: ["Record"],
  string: ["String"],
};

export function takesKind(type: NuType, kind: string): boolean {
  return type.kind === "any" || KINDS[type.kind].includes(kind);
}

/** Reads one value and checks it against its declared type, which the engine does not always do. */
export function decodeValue(cursor: Cursor, type: NuType): Value {
  const start = cursor.at;
  const kind = readKind(cursor);
  if (!takesKind(type, kind)) throw mismatch(cursor.fork(start), type.text);
  if (kind === "Nothing") {
    cursor.skip();
    return null;
  }
  const value = decodeBody(cursor, kind, type, start);
  if (value !== undefined) return value;
  cursor.at = start;
  return new Opaque(kind, cursor.take().rest());
}

function decodeBody(cursor: Cursor, kind: string, type: NuType, start: number): Value | undefined {
  const read = READERS.get(kind);
  if (!read) return undefined;
  const after = enterPayload(cursor);
  const value = read(cursor, type, start);
  cursor.skip(after);
  return value;
}

/** Reads a payload. `start` is where its value began, for errors that point at it. */
type Reader = (cursor: Cursor, type: NuType, start: number) => Value;

const READERS = new Map<string, Reader>([
  ["String", (cursor, type) => fromText(cursor.string(), type)],
  ["Bool", (cursor) => cursor.bool()],
  ["Int", readInt],
  ["Float", readFloat],
  ["Filesize", (cursor) => new Filesize(cursor.int())],
  ["Duration", (cursor) => new Duration(cursor.int())],
  ["Date", readDate],
  ["Binary", (cursor) => cursor.binary()],
  ["Glob", readGlob],
  ["Range", readRange],
  ["CellPath", readCellPath],
  ["Error", readError],
  ["List", readList],
  ["Record", readRecord],
]);

function fromText(text: string, type: NuType): Value {
  if (type.kind === "glob") return new Glob(text, true);
  return type.kind === "cell-path" || type.kind === "oneof<int, cell-path>" ? pathTo(text) : text;
}

function pathTo(key: string | number): CellPath {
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
  if (int < 0) throw mismatch(cursor.fork(start), type.text, "a row number cannot be negative");
  return pathTo(int);
}

function readFloat(cursor: Cursor, type: NuType): Value {
  const float = cursor.float();
  return type.kind === "any" && Number.isSafeInteger(float) ? new Float(float) : float;
}

function readDate(cursor: Cursor): Value {
  const text = cursor.string();
  const date = parseDatetime(text);
  if (!date) throw new NotUnderstood(`the date ${excerpt(text)}`);
  return date;
}

function readGlob(cursor: Cursor, type: NuType, start: number): Value {
  const pattern = cursor.string();
  if (type.kind === "path" || type.kind === "directory") return pattern;
  const value = cursor.fork(start);
  readKind(value);
  return new Glob(pattern, value.field("no_expand").bool());
}

function readList(cursor: Cursor, type: NuType): Value {
  const items: Value[] = [];
  for (let left = cursor.array(); left > 0; left--) {
    checkpoint();
    items.push(decodeValue(cursor, type.item ?? ANY));
  }
  return items;
}

function readRecord(cursor: Cursor, type: NuType, start: number): Value {
  const cells: [string, Value][] = [];
  for (let left = cursor.map(); left > 0; left--) {
    const name = cursor.key();
    cells.push([name, decodeValue(cursor, type.columns.get(name) ?? ANY)]);
  }
  const record = makeRecord(cells);
  if (Object.keys(record).length < cells.length) {
    const seen = new Set<string>();
    const [name = ""] = cells.find(([each]) => seen.size === seen.add(each).size) ?? [];
    throw repeatedColumn(name, spanOf(cursor.fork(start)));
  }
  for (const name of type.columns.keys()) {
    if (!Object.hasOwn(record, name)) throw missingColumn(name, cursor.fork(start));
  }
  return record;
}

export function missingColumn(name: string, value: Cursor, help?: string): NuError {
  const near = nearColumn(name, columnNames(value));
  return new NuError(`Cannot find column ${excerpt(name)}`, {
    label: "this value has no such column",
    help: near === undefined ? help : `did you mean ${excerpt(near)}?`,
    code: "nu_evergreen::column_not_found",
    at: spanOf(value),
  });
}
