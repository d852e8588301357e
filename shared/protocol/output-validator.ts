/**
 * Never send what the engine cannot read: it would drop the plugin, with every other call on it, or panic. Each value
 * that leaves passes here as bytes, whether a handler made it or it was copied from the input, and fails its own call.
 */

import type { Encoding } from "../codec/channel.ts";
import { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import { NESTING_LIMIT } from "../guard/limits.ts";
import { parseCellPath } from "../value/cell-path.ts";
import { isDatetimeInRange } from "../value/datetime.ts";
import { excerpt, NuError, repeatedColumn, type Span } from "../value/error.ts";
import { validateRange } from "../value/range.ts";
import { readCustom } from "./custom.ts";
import { readRange } from "./ranges-and-cell-paths.ts";
import { enterPayload, spanOf, type ValueVisitor, walkValue } from "./raw-value.ts";

/** The engine's JSON reader stops at 128 brackets. A level takes three, and an envelope and a leaf up to 18. */
const MAX_JSON_DEPTH = 36;

const NO_TOKENS: readonly string[] = [];

/** The kinds that can be well-formed MessagePack and still be refused, or that must be counted. */
const VALIDATED_KINDS = new Set(["Date", "Range", "CellPath", "Custom"]);

export class OutputValidator implements ValueVisitor {
  readonly nestingLimit: number;
  private readonly isJson: boolean;
  /** The columns of the last record at each depth. A table's rows are compared with them, which spares a set each. */
  private readonly columns: { readonly names: string[]; readonly seen: Set<string> }[] = [];
  private tokens: string[] | undefined;

  constructor(encoding: Encoding) {
    this.isJson = encoding === "json";
    this.nestingLimit = this.isJson ? MAX_JSON_DEPTH : NESTING_LIMIT;
  }

  /** Checks the value that was written from `start` on, and gives the token of each handle in it. */
  value(writer: Writer, start = 0): readonly string[] {
    this.tokens = undefined;
    walkValue(new Cursor(writer.bytes, start, writer.length), this);
    return this.tokens ?? NO_TOKENS;
  }

  /** Metadata may hold values of the user's. */
  metadata(bytes: Uint8Array | undefined): void {
    if (!bytes || bytes.length === 1) return;
    const custom = Cursor.over(bytes).optionalField("custom");
    for (let remaining = custom?.map() ?? 0; custom && remaining > 0; remaining--) {
      custom.skip();
      walkValue(custom, this, 1);
    }
  }

  leaf(cursor: Cursor, kind: string, start: number): void {
    if (!VALIDATED_KINDS.has(kind) && !(kind === "Float" && this.isJson)) {
      cursor.skip();
      return;
    }
    const trailingValues = enterPayload(cursor);
    if (kind === "Custom") this.collectHandleToken(cursor);
    else {
      const problem = validateLeaf(kind, cursor);
      if (problem) throw new NuError(problem, { label: "Nushell could not read this", at: spanOf(cursor.fork(start)) });
    }
    cursor.skip(trailingValues);
  }

  column(name: string, index: number, depth: number, cursor: Cursor, start: number): void {
    this.columns[depth] ??= { names: [], seen: new Set() };
    const { names, seen } = this.columns[depth];
    if (names[index] === name) return;
    for (const old of names.splice(index)) seen.delete(old);
    if (seen.has(name)) throw repeatedColumn(name, spanOf(cursor.fork(start)));
    names.push(name);
    seen.add(name);
  }

  private collectHandleToken(cursor: Cursor): void {
    const { token } = readCustom(cursor);
    if (token === undefined) return;
    this.tokens ??= [];
    this.tokens.push(token);
  }
}

/** Steps over a payload, and says what is wrong with it. */
function validateLeaf(kind: string, cursor: Cursor): string | undefined {
  if (kind === "Date") {
    const text = cursor.string();
    return isDatetimeInRange(text) ? undefined : `${text} is beyond Nushell's range of dates`;
  }
  if (kind === "Range") return validateRange(readRange(cursor));
  if (kind === "Float") {
    const isNumber = cursor.peek() !== "nil" && Number.isFinite(cursor.float());
    return isNumber ? undefined : "The JSON encoding cannot carry NaN or an infinity";
  }
  const path = cursor.take();
  const text = path.peek() === "string" ? path.string() : "$.";
  return parseCellPath(text) ? undefined : `${excerpt(text)} is not a cell path`;
}

/** The engine panics on a span that runs backwards, and cannot read one that is not of whole numbers. */
export function isValidSpan(span: unknown): span is Span {
  const { start, end } = (span ?? {}) as Span;
  return Number.isSafeInteger(start) && Number.isSafeInteger(end) && start >= 0 && start <= end;
}
