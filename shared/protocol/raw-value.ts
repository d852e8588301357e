/** Navigates an encoded value, `{Kind: {val, span}}`, without decoding it. */

import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import { NESTING_LIMIT, nestingLimitError } from "../guard/limits.ts";
import { type NuError, type Span, UpstreamError, wrongTypeError } from "../value/error.ts";

/** Reads a value's kind, such as `String`. Continue with `enterPayload` or `Cursor.skip`. */
export function readKind(cursor: Cursor): string {
  if (cursor.map() !== 1) throw new DecodeError("a value that does not have exactly one kind");
  return cursor.key();
}

/** The bytes that start every string value from the engine. Matching them directly halves the cost of reading one. */
const STRING_PREFIX = new Writer().variant("String").map(2).string("val").view();

export const INT_PREFIX: Uint8Array = new Writer().variant("Int").map(2).string("val").view();

/**
 * A fast path that skips a string or an int with the usual prefix. Returns false, without moving, for any other value.
 */
export function trySkipStringOrInt(cursor: Cursor): boolean {
  const prefix = cursor.bytes[cursor.at + 1] === INT_PREFIX[1] ? INT_PREFIX : STRING_PREFIX;
  if (!cursor.startsWith(prefix)) return false;
  cursor.at += prefix.length;
  cursor.skip(3);
  return true;
}

export function peekKind(cursor: Cursor): string {
  if (cursor.startsWith(STRING_PREFIX)) return "String";
  const { at } = cursor;
  const kind = readKind(cursor);
  cursor.at = at;
  return kind;
}

/** Moves to the payload. Returns how many values to `skip` after the payload to reach the end of the value. */
export function enterPayload(cursor: Cursor): number {
  for (let remaining = cursor.map(); remaining > 0; remaining--) {
    const key = cursor.key();
    if (key === "val" || key === "vals" || key === "error") return (remaining - 1) * 2;
    cursor.skip();
  }
  throw new DecodeError("a value without a payload");
}

/** A faster `readKind` followed by `enterPayload`, for a value that is known to be a string. */
export function enterString(cursor: Cursor): number {
  if (cursor.startsWith(STRING_PREFIX)) {
    cursor.at += STRING_PREFIX.length;
    return 2;
  }
  readKind(cursor);
  return enterPayload(cursor);
}

export function payloadOf(value: Cursor): Cursor {
  const cursor = value.fork();
  readKind(cursor);
  enterPayload(cursor);
  return cursor;
}

/** Returns the column names of a record, or an empty list for any other value. */
export function columnNames(value: Cursor): string[] {
  if (peekKind(value) !== "Record") return [];
  const cells = payloadOf(value);
  return Array.from({ length: cells.map() }, () => {
    const name = cells.key();
    cells.skip();
    return name;
  });
}

export function readSpan(cursor: Cursor): Span {
  let start: number | undefined;
  let end: number | undefined;
  for (let remaining = cursor.map(); remaining > 0; remaining--) {
    const key = cursor.key();
    if (key === "start") start = Number(cursor.int());
    else if (key === "end") end = Number(cursor.int());
    else cursor.skip();
  }
  if (start === undefined || end === undefined) throw new DecodeError("a span without a start or an end");
  return { start, end };
}

export function spanOf(value: Cursor): Span {
  const cursor = value.fork();
  readKind(cursor);
  return readSpan(cursor.field("span"));
}

const TYPE_NAMES = new Map([
  ["CellPath", "cell-path"],
  ["Date", "datetime"],
]);

export function typeNameOf(value: Cursor): string {
  const kind = peekKind(value);
  if (kind === "Custom") return payloadOf(value).field("name").key();
  return TYPE_NAMES.get(kind) ?? kind.toLowerCase();
}

export function readError(cursor: Cursor): UpstreamError {
  const error = cursor.take();
  const text = (name: string): string | undefined => {
    const field = error.optionalField(name);
    return field?.peek() === "string" ? field.string() : undefined;
  };
  const labels = error.optionalField("labels");
  const label = labels?.array() ? labels.field("text").string() : undefined;
  return new UpstreamError(text("msg") ?? "Error", { label, help: text("help"), code: text("code") }, error.rest());
}

/**
 * Returns the error for a value of the wrong type. If the value is itself an error, that error is returned. Throws if
 * the value exceeds the nesting limit.
 */
export function typeMismatch(value: Cursor, expected: string, help?: string): NuError {
  if (peekKind(value) === "Error") return readError(payloadOf(value));
  walkValue(value.fork(), { nestingLimit: NESTING_LIMIT, leaf: (cursor) => cursor.skip() });
  return wrongTypeError(expected, typeNameOf(value), spanOf(value), help);
}

export interface ValueVisitor {
  readonly nestingLimit: number;
  /**
   * Called after the kind of a value without children is read, and must skip the rest. `start` is the value's offset.
   */
  leaf(cursor: Cursor, kind: string, start: number): void;
  /** Called for each column of a record. `start` is the record's offset. */
  column?(name: string, index: number, depth: number, cursor: Cursor, start: number): void;
}

/** Walks a value and calls the visitor for its contents. Strings and ints may be skipped without a call. */
export function walkValue(cursor: Cursor, visitor: ValueVisitor, depth = 0): void {
  if (trySkipStringOrInt(cursor)) return;
  const start = cursor.at;
  const kind = readKind(cursor);
  if (kind !== "List" && kind !== "Record" && kind !== "Closure") {
    visitor.leaf(cursor, kind, start);
    return;
  }
  // On the wire, a closure's captured value is nested twice as deeply as a list item.
  const innerDepth = depth + (kind === "Closure" ? 2 : 1);
  if (innerDepth > visitor.nestingLimit) throw nestingLimitError(visitor.nestingLimit);
  const trailingValues = enterPayload(cursor);
  const items = kind === "Closure" ? cursor.take().field("captures") : cursor;
  for (let index = 0, count = kind === "Record" ? items.map() : items.array(); index < count; index++) {
    if (kind === "Record") {
      const name = items.key();
      visitor.column?.(name, index, innerDepth, cursor, start);
    } else if (kind === "Closure") {
      items.array();
      items.skip();
    }
    walkValue(items, visitor, innerDepth);
  }
  cursor.skip(trailingValues);
}
