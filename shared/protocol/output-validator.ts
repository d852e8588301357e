/**
 * Validates every outgoing value in its encoded form, whether a handler created it or it was copied from the input.
 *
 * When the engine cannot read a value, it panics or drops the plugin along with all its other calls. Rejecting the
 * value here fails only the call that produced it.
 */

import type { Encoding } from "../codec/channel.ts";
import { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import { NESTING_LIMIT } from "../guard/limits.ts";
import { isDatetimeInRange } from "../value/datetime.ts";
import { NuError, repeatedColumnError, type Span } from "../value/error.ts";
import { validateRange } from "../value/range.ts";
import { readCustom } from "./custom.ts";
import { readIfSupported, readRange } from "./ranges-and-cell-paths.ts";
import { enterPayload, spanOf, type ValueVisitor, walkValue } from "./raw-value.ts";

/**
 * The engine's JSON parser allows 128 nested brackets. Each level of a value uses 3, and the envelope and a leaf use up
 * to 18.
 */
const MAX_JSON_DEPTH = 36;

const NO_TOKENS: readonly string[] = [];

/** The kinds that the engine may reject even as valid MessagePack, plus `Custom`, whose handles must be counted. */
const VALIDATED_KINDS = new Set(["Date", "Range", "Custom"]);

export class OutputValidator implements ValueVisitor {
  readonly nestingLimit: number;
  private readonly isJson: boolean;
  /**
   * The columns of the previous record at each depth. The rows of a table match them, which avoids building a set per
   * row.
   */
  private readonly columns: { readonly names: string[]; readonly seen: Set<string> }[] = [];
  private tokens: string[] | undefined;

  constructor(encoding: Encoding) {
    this.isJson = encoding === "json";
    this.nestingLimit = this.isJson ? MAX_JSON_DEPTH : NESTING_LIMIT;
  }

  /** Validates the value that was written at `start`, and returns the tokens of the handles in it. */
  value(writer: Writer, start = 0): readonly string[] {
    this.tokens = undefined;
    walkValue(new Cursor(writer.bytes, start, writer.length), this);
    return this.tokens ?? NO_TOKENS;
  }

  /** Validates the `custom` field of pipeline metadata, which can contain arbitrary user values. */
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
      if (problem)
        throw new NuError(problem, { label: "Nushell cannot represent this value", at: spanOf(cursor.fork(start)) });
    }
    cursor.skip(trailingValues);
  }

  column(name: string, index: number, depth: number, cursor: Cursor, start: number): void {
    this.columns[depth] ??= { names: [], seen: new Set() };
    const { names, seen } = this.columns[depth];
    if (names[index] === name) return;
    for (const old of names.splice(index)) seen.delete(old);
    if (seen.has(name)) throw repeatedColumnError(name, spanOf(cursor.fork(start)));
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

/** Reads a payload, and returns an error message if the engine would reject it. */
function validateLeaf(kind: string, cursor: Cursor): string | undefined {
  if (kind === "Date") {
    const text = cursor.string();
    return isDatetimeInRange(text) ? undefined : `${text} is beyond Nushell's range of dates`;
  }
  if (kind === "Range") {
    // We can read every range that we write, so any other was copied from the engine, which can read it.
    const range = readIfSupported(cursor, readRange);
    return range && validateRange(range);
  }
  const isNumber = cursor.peek() !== "nil" && Number.isFinite(cursor.float());
  return isNumber ? undefined : "The JSON encoding does not support NaN or infinity";
}

/** The engine panics on a span that ends before it starts, and cannot read offsets that are not unsigned integers. */
export function isValidSpan(span: unknown): span is Span {
  const { start, end } = (span ?? {}) as Span;
  return Number.isSafeInteger(start) && Number.isSafeInteger(end) && start >= 0 && start <= end;
}
