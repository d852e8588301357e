/** Reads the engine's request for Tab completions. */

import { type Cursor, DecodeError } from "../codec/cursor.ts";
import { type Span, ZERO_SPAN } from "../value/error.ts";
import type { Value } from "../value/value.ts";
import { readId } from "./incoming.ts";
import { readSpan } from "./raw-value.ts";

export interface CompletionRequest {
  readonly name: string;
  readonly head: Span;
  /** A flag's long name, or a positional's index. */
  readonly target: string | number;
  readonly typed: TypedArguments | undefined;
}

/**
 * The arguments on the command line. The engine sends them as a syntax tree and evaluates nothing, so the value of
 * anything but a literal is unknown. It is undefined here.
 */
export interface TypedArguments {
  /** The positionals, up to the first spread such as `...$names`. */
  readonly positional: readonly (Value | undefined)[];
  readonly hasSpread: boolean;
  /** The flags by their long names. One that has no value is `true`. */
  readonly flags: ReadonlyMap<string, Value | undefined>;
}

export function readCompletionRequest(cursor: Cursor): CompletionRequest {
  const target = cursor.field("arg_type");
  const call = cursor.optionalField("call")?.optionalField("call");
  const head = call?.optionalField("head");
  return {
    name: cursor.field("name").string(),
    head: head ? readSpan(head) : ZERO_SPAN,
    target: target.variant() === "Flag" ? target.string() : readId(target),
    typed: call && readTypedArguments(call),
  };
}

function readTypedArguments(call: Cursor): TypedArguments | undefined {
  const positional: (Value | undefined)[] = [];
  const flags = new Map<string, Value | undefined>();
  let hasSpread = false;
  try {
    for (const argument of call.field("arguments").items()) {
      const kind = argument.variant();
      if (kind === "Spread") hasSpread = true;
      else if (kind === "Positional" && !hasSpread) positional.push(readLiteral(argument));
      else if (kind === "Named") {
        argument.array();
        const name = argument.take().field("item").string();
        // The short form comes next.
        argument.skip();
        if (!flags.has(name)) flags.set(name, argument.peek() === "nil" ? true : readLiteral(argument));
      }
    }
  } catch (error) {
    // The syntax tree is internal to Nushell. If a release changes it, completers must still run.
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
  return { positional, hasSpread, flags };
}

/** Returns the value of an expression that is a string, path, number or bool, or a list of those. */
function readLiteral(expression: Cursor): Value | undefined {
  const cursor = expression.field("expr");
  switch (cursor.variant()) {
    case "String":
    case "RawString":
      return cursor.string();
    case "Filepath":
    case "Directory":
      cursor.array();
      return cursor.string();
    case "Int":
      return cursor.int();
    case "Float":
      return cursor.float();
    case "Bool":
      return cursor.bool();
    case "FullCellPath":
      return cursor.field("tail").array() === 0 ? readLiteral(cursor.field("head")) : undefined;
    case "List": {
      const items = cursor.items().map((item) => (item.variant() === "Item" ? readLiteral(item) : undefined));
      return items.includes(undefined) ? undefined : (items as Value[]);
    }
    default:
      return undefined;
  }
}
