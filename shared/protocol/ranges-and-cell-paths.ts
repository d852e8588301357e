/**
 * Reads and writes ranges and cell paths, which are encoded as maps before Nushell 0.114 and as strings from then on.
 * The readers accept both forms, and the writers choose by dialect.
 */

import { type Cursor, DecodeError } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import { CellPath, formatCellPath, type PathMember, parseCellPath, validateMembers } from "../value/cell-path.ts";
import { excerpt } from "../value/error.ts";
import { formatRange, type Numeric, parseRange, Range } from "../value/range.ts";
import type { Dialect } from "./releases.ts";

export function readRange(cursor: Cursor): Range {
  if (cursor.peek() === "string") return parseOrThrow(cursor.string(), parseRange, "range");
  const body = cursor.take();
  const float = expectOneOf(body.variant(), ["IntRange", "FloatRange"], "kind of range") === "FloatRange";
  const read = (number: Cursor): Numeric => (float ? number.float() : number.int());
  const bound = body.field("end");
  const kind = expectOneOf(bound.variant(), ["Included", "Excluded", "Unbounded"], "range bound");
  return new Range({
    start: read(body.field("start")),
    step: read(body.field("step")),
    end: kind === "Unbounded" ? null : read(bound),
    inclusive: kind !== "Excluded",
    float,
  });
}

export function writeRange(writer: Writer, range: Range, dialect: Dialect): Writer {
  if (dialect.textForms) return writer.string(formatRange(range));
  const write = (key: string, value: Numeric): Writer =>
    range.float ? writer.string(key).float(Number(value)) : writer.string(key).int(value);
  writer.variant(range.float ? "FloatRange" : "IntRange").map(3);
  write("start", range.start);
  write("step", range.step).string("end");
  if (range.end === null) return writer.string("Unbounded");
  writer.map(1);
  return write(range.inclusive ? "Included" : "Excluded", range.end);
}

export function readCellPath(cursor: Cursor): CellPath {
  if (cursor.peek() === "string") return parseOrThrow(cursor.string(), parseCellPath, "cell path");
  const list = cursor.take().field("members");
  return new CellPath(list.items().map(readMember));
}

export function readMember(member: Cursor): PathMember {
  const isRow = expectOneOf(member.variant(), ["Int", "String"], "kind of cell path member") === "Int";
  const casing = member.optionalField("casing")?.string() ?? "Sensitive";
  return {
    key: isRow ? Number(member.field("val").int()) : member.field("val").string(),
    optional: member.field("optional").bool(),
    ignoreCase: expectOneOf(casing, ["Sensitive", "Insensitive"], "casing") === "Insensitive",
  };
}

export function writeCellPath(writer: Writer, path: CellPath, span: Uint8Array, dialect: Dialect): Writer {
  validateMembers(path);
  if (dialect.textForms) return writer.string(formatCellPath(path));
  writer.variant("members").array(path.members.length);
  for (const member of path.members) writeMember(writer, member, span);
  return writer;
}

export function writeMember(writer: Writer, { key, optional, ignoreCase }: PathMember, span: Uint8Array): Writer {
  if (typeof key === "number") writer.variant("Int").map(4).string("val").int(key);
  else writer.variant("String").map(4).string("val").string(key);
  // Releases before 0.105 ignore `casing`.
  writer.string("casing").string(ignoreCase ? "Insensitive" : "Sensitive");
  return writer.string("optional").bool(optional).string("span").copy(span);
}

function expectOneOf(name: string, known: readonly string[], what: string): string {
  if (!known.includes(name)) throw new DecodeError(`the ${what} ${excerpt(name)}`);
  return name;
}

/** Returns undefined, and skips the value, if it is in a format that only a later release of Nushell has. */
export function readIfSupported<T>(cursor: Cursor, read: (cursor: Cursor) => T): T | undefined {
  const payload = cursor.take();
  try {
    return read(payload);
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}

function parseOrThrow<T>(text: string, parse: (text: string) => T | undefined, what: string): T {
  const value = parse(text);
  if (value === undefined) throw new DecodeError(`the ${what} ${excerpt(text)}`);
  return value;
}
