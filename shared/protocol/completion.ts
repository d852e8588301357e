/** Reads the engine's request for Tab completions. */

import type { Cursor } from "../codec/cursor.ts";
import { type Span, ZERO_SPAN } from "../value/error.ts";
import { readId } from "./incoming.ts";
import { readSpan } from "./raw-value.ts";

export interface CompletionRequest {
  readonly name: string;
  readonly head: Span;
  /** A flag's long name, or a positional's index. */
  readonly target: string | number;
}

export function readCompletionRequest(cursor: Cursor): CompletionRequest {
  const target = cursor.field("arg_type");
  const head = cursor.optionalField("call")?.optionalField("call")?.optionalField("head");
  return {
    name: cursor.field("name").string(),
    head: head ? readSpan(head) : ZERO_SPAN,
    target: target.variant() === "Flag" ? target.string() : readId(target),
  };
}
