/** Reads the engine's operations on custom values (`CustomValueOp`), and writes the replies that are not values. */

import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import type { PathMember } from "../value/cell-path.ts";
import type { Span } from "../value/error.ts";
import { type RawCustomValue, readCustom } from "./custom.ts";
import { readSpan } from "./raw-value.ts";
import { latestName } from "./releases.ts";

/** The operators that can reach a plugin, by wire name. The engine rewrites `a has b` as `b in a`, and `+=` as `+`. */
export const OPERATORS = {
  Add: "+",
  Subtract: "-",
  Multiply: "*",
  Divide: "/",
  FloorDivide: "//",
  Modulo: "mod",
  Pow: "**",
  Concatenate: "++",
  Equal: "==",
  NotEqual: "!=",
  LessThan: "<",
  LessThanOrEqual: "<=",
  GreaterThan: ">",
  GreaterThanOrEqual: ">=",
  RegexMatch: "=~",
  NotRegexMatch: "!~",
  In: "in",
  NotIn: "not-in",
  StartsWith: "starts-with",
  NotStartsWith: "not-starts-with",
  EndsWith: "ends-with",
  NotEndsWith: "not-ends-with",
  And: "and",
  Or: "or",
  Xor: "xor",
  BitAnd: "bit-and",
  BitOr: "bit-or",
  BitXor: "bit-xor",
  ShiftLeft: "bit-shl",
  ShiftRight: "bit-shr",
} as const;

export type Operator = (typeof OPERATORS)[keyof typeof OPERATORS];

export type CustomValueAction =
  | { readonly kind: "show" | "drop" }
  | { readonly kind: "cell"; readonly member: PathMember }
  | { readonly kind: "compare"; readonly right: Cursor }
  | { readonly kind: "operate"; readonly operator: string; readonly right: Cursor }
  | { readonly kind: "save"; readonly path: string };

export interface CustomValueOp {
  readonly value: RawCustomValue;
  /** The source location of the operation: the operator, the cell path member, or else the value itself. */
  readonly span: Span;
  readonly action: CustomValueAction;
}

export function readCustomValueOp(cursor: Cursor): CustomValueOp {
  cursor.array();
  const subject = cursor.take();
  const [action, spanned = subject] = readAction(cursor);
  return { value: readCustom(subject.field("item")), span: readSpan(spanned.field("span")), action };
}

function readAction(cursor: Cursor): [CustomValueAction, spanned?: Cursor] {
  const name = cursor.variant();
  switch (name) {
    case "ToBaseValue":
      return [{ kind: "show" }];
    case "Dropped":
      return [{ kind: "drop" }];
    case "PartialCmp":
      return [{ kind: "compare", right: cursor }];
    case "FollowPathInt":
    case "FollowPathString": {
      // Before 0.108, the payload is just the spanned key.
      const spanned = cursor.optionalField("index") ?? cursor.optionalField("column_name") ?? cursor;
      const item = spanned.field("item");
      const member = {
        key: name === "FollowPathInt" ? Number(item.int()) : item.string(),
        optional: cursor.optionalField("optional")?.bool() === true,
        ignoreCase: cursor.optionalField("casing")?.string() === "Insensitive",
      };
      return [{ kind: "cell", member }, spanned];
    }
    case "Operation": {
      cursor.array();
      const spanned = cursor.take();
      const item = spanned.field("item");
      item.variant();
      const variant = latestName(item.variant());
      const operator = Object.hasOwn(OPERATORS, variant) ? OPERATORS[variant as keyof typeof OPERATORS] : variant;
      return [{ kind: "operate", operator, right: cursor }, spanned];
    }
    case "Save": {
      const spanned = cursor.field("path");
      return [{ kind: "save", path: spanned.field("item").string() }, spanned];
    }
    default:
      throw new DecodeError(`the operation \`${name}\``);
  }
}

/** Writes the result of a comparison. NaN means that the values are not comparable. */
export function orderingReply(order: number): Writer {
  return new Writer().plain({ Ordering: order < 0 ? "Less" : order > 0 ? "Greater" : order === 0 ? "Equal" : null });
}

export function savedReply(): Writer {
  return new Writer().string("Ok");
}

export function emptyReply(): Writer {
  return new Writer().variant("PipelineData").string("Empty");
}
