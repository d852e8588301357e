/** Finds the way round a value on the wire, `{Kind: {val, span}}`, without decoding it. */

import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import { NESTING_LIMIT, tooDeep } from "../guard/limits.ts";
import { type NuError, type Span, UpstreamError, wrongType } from "../value/error.ts";

/** Reads a value's kind. `enterPayload` or `Cursor.skip` goes on from there. */
export function readKind(cursor: Cursor): string {
  if (cursor.map() !== 1) throw new DecodeError("a value with several kinds");
  return cursor.key();
}

/** How the engine begins a string. Knowing it by sight halves the cost of the commonest value. */
const STRING_PREFIX = new Writer().variant("String").map(2).string("val").view();

export const INT_PREFIX: Uint8Array = new Writer().variant("Int").map(2).string("val").view();

/** Steps over a string or an int that begins as usual, and tells whether it was one. */
export function skipSimple(cursor: Cursor): boolean {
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

/** Moves to the payload, and gives how much to `skip` after it to reach the value's end. */
export function enterPayload(cursor: Cursor): number {
  for (let remaining = cursor.map(); remaining > 0; remaining--) {
    const key = cursor.key();
    if (key === "val" || key === "vals" || key === "error") return (remaining - 1) * 2;
    cursor.skip();
  }
  throw new DecodeError("a value without a payload");
}

/** `readKind` and `enterPayload`, for a value whose kind is String. */
export function enterText(cursor: Cursor): number {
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

/** The names of a record's columns; none for any other value. */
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
  const span = cursor.take();
  return { start: Number(span.field("start").int()), end: Number(span.field("end").int()) };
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

/** Why this value will not do: its own error if it is one, else its type. Throws if it is over the nesting limit. */
export function typeMismatch(value: Cursor, expected: string, help?: string): NuError {
  if (peekKind(value) === "Error") return readError(payloadOf(value));
  walkValue(value.fork(), { nestingLimit: NESTING_LIMIT, leaf: (cursor) => cursor.skip() });
  return wrongType(expected, typeNameOf(value), spanOf(value), help);
}

export interface ValueVisitor {
  readonly nestingLimit: number;
  /** Steps over what follows the kind of a value that holds no others. `start` is where the value began. */
  leaf(cursor: Cursor, kind: string, start: number): void;
  /** `start` is where the record began. */
  column?(name: string, index: number, depth: number, cursor: Cursor, start: number): void;
}

/** Steps over a value, and shows the visitor all that it holds. It may pass over strings and ints. */
export function walkValue(cursor: Cursor, visitor: ValueVisitor, depth = 0): void {
  if (skipSimple(cursor)) return;
  const start = cursor.at;
  const kind = readKind(cursor);
  if (kind !== "List" && kind !== "Record" && kind !== "Closure") {
    visitor.leaf(cursor, kind, start);
    return;
  }
  // A capture lies twice as deep on the wire as an item does.
  const innerDepth = depth + (kind === "Closure" ? 2 : 1);
  if (innerDepth > visitor.nestingLimit) throw tooDeep(visitor.nestingLimit);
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
