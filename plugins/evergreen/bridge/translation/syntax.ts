/** Translates the syntax tree of a call, which a completion request carries. It may contain cell paths and values. */
import type { Cursor } from "#internal";
import { listOf, type MessageEditor, mapOf, skip, struct, type Translator, tuple, variants } from "./message-editor.ts";
import { signature } from "./signatures.ts";
import { cellPath, pathMember, value } from "./values.ts";

function expression(cursor: Cursor, editor: MessageEditor): void {
  node(cursor, editor);
}

function pattern(cursor: Cursor, editor: MessageEditor): void {
  patternNode(cursor, editor);
}

const withExpression = struct({ expr: expression });
const spread = tuple(skip, expression);

const argument = variants(undefined, {
  Positional: expression,
  Named: tuple(skip, skip, expression),
  Unknown: expression,
  Spread: expression,
});

export const call: Translator = struct({ arguments: listOf(argument), parser_info: mapOf(expression) });

const patternNode: Translator = struct({
  guard: expression,
  pattern: variants(undefined, {
    Record: listOf(tuple(skip, pattern)),
    List: listOf(pattern),
    Or: listOf(pattern),
    Expression: expression,
    Value: value,
  }),
});

const node: Translator = struct({
  expr: variants(undefined, {
    AttributeBlock: struct({ attributes: listOf(withExpression), item: expression }),
    BinaryOp: tuple(expression, expression, expression),
    Call: call,
    CellPath: cellPath,
    Collect: spread,
    ExternalCall: tuple(expression, listOf(variants(undefined, { Regular: expression, Spread: expression }))),
    FullCellPath: struct({ head: expression, tail: listOf(pathMember) }),
    GlobInterpolation: tuple(listOf(expression)),
    Keyword: withExpression,
    List: listOf(variants(undefined, { Item: expression, Spread: spread })),
    MatchBlock: listOf(tuple(pattern, expression)),
    Range: struct({ from: expression, next: expression, to: expression }),
    Record: listOf(variants(undefined, { Pair: tuple(expression, expression), Spread: spread })),
    Signature: signature,
    StringInterpolation: listOf(expression),
    Table: struct({ columns: listOf(expression), rows: listOf(listOf(expression)) }),
    UnaryNot: expression,
    ValueWithUnit: withExpression,
  }),
});
