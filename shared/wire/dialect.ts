/**
 * All that differs between Nushell releases. Everything else is written in a superset that each of them accepts:
 * the engine ignores unknown keys, though an unknown variant or a missing key is fatal.
 * Reading goes by shape and writing by version, since development builds carry the previous release's number.
 */
import { CellPath, formatCellPath, type PathMember, parseCellPath } from "../value/cell-path.ts";
import { excerpt } from "../value/error.ts";
import { formatRange, type Numeric, parseRange, Range } from "../value/range.ts";
import { type Cursor, NotUnderstood } from "./cursor.ts";
import type { Writer } from "./writer.ts";

const OLDEST_MINOR = 98;
export const OLDEST_RELEASE: string = `0.${OLDEST_MINOR}.0`;

export interface Dialect {
  /** From 0.114, ranges and cell paths travel as text. Neither side takes the other form. */
  readonly textForms: boolean;
}

export const NEWEST: Dialect = { textForms: true };

export interface Hello {
  readonly protocol: string;
  readonly version: string;
  /** Sent by an engine that numbers its protocol apart from its releases (Nushell pull request 18079). */
  readonly nushell_version?: string;
}

export function releaseOf(hello: Hello): string {
  return hello.nushell_version ?? hello.version;
}

/** Undefined for an engine that is too old. */
export function dialectOf(hello: Hello): Dialect | undefined {
  const minor = /^0\.(\d+)\./.exec(hello.version)?.[1];
  if (minor === undefined || hello.nushell_version !== undefined) return NEWEST;
  return Number(minor) < OLDEST_MINOR ? undefined : { textForms: Number(minor) >= 114 };
}

/** The engine refuses another minor version than its own, so we claim its own. */
export function helloFor(hello: Hello): object {
  return { ...hello, version: dialectOf(hello) ? hello.version : OLDEST_RELEASE, features: [] };
}

/** `custom` came in 0.108; `path_columns` is required from 0.111. */
export function metadataFor(contentType: string): object {
  return { data_source: "None", content_type: contentType, custom: {}, path_columns: [] };
}

export function readRange(cursor: Cursor): Range {
  if (cursor.peek() === "string") return parsed(cursor.string(), parseRange, "range");
  const body = cursor.take();
  const float = body.variant() === "FloatRange";
  const read = (number: Cursor): Numeric => (float ? number.float() : number.int());
  const bound = body.field("end");
  const kind = bound.variant();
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
  if (cursor.peek() === "string") return parsed(cursor.string(), parseCellPath, "cell path");
  const list = cursor.take().field("members");
  const members: PathMember[] = [];
  for (let left = list.array(); left > 0; left--) {
    const member = list.take();
    const isRow = member.variant() === "Int";
    members.push({
      key: isRow ? Number(member.field("val").int()) : member.field("val").string(),
      optional: member.field("optional").bool(),
      ignoreCase: member.optionalField("casing")?.string() === "Insensitive",
    });
  }
  return new CellPath(members);
}

export function writeCellPath(writer: Writer, path: CellPath, span: Uint8Array, dialect: Dialect): Writer {
  if (dialect.textForms) return writer.string(formatCellPath(path));
  writer.variant("members").array(path.members.length);
  for (const { key, optional, ignoreCase } of path.members) {
    if (typeof key === "number") writer.variant("Int").map(4).string("val").int(key);
    else writer.variant("String").map(4).string("val").string(key);
    // `casing` is required from 0.105, and ignored before.
    writer.string("casing").string(ignoreCase ? "Insensitive" : "Sensitive");
    writer.string("optional").bool(optional).string("span").copy(span);
  }
  return writer;
}

function parsed<T>(text: string, parse: (text: string) => T | undefined, what: string): T {
  const value = parse(text);
  if (value === undefined) throw new NotUnderstood(`the ${what} ${excerpt(text)}`);
  return value;
}
