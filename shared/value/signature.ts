/** The description of a command that Nushell receives: its name, parameters, types and examples. */
import type { NuType } from "./type.ts";
import type { Sendable, Value } from "./value.ts";

export interface Parameter {
  readonly role: "required" | "optional" | "rest" | "flag";
  /** The name on the command line, such as `max-time`. */
  readonly name: string;
  /** The key in a handler's `args`, such as `maxTime`. */
  readonly key: string;
  readonly short: string | undefined;
  readonly description: string;
  /** Undefined for a switch. */
  readonly type: NuType | undefined;
  readonly choices: readonly string[] | undefined;
  /** Words for tab completion and error hints: either `choices`, or a list from `complete`, which is not enforced. */
  readonly suggestions: readonly string[] | undefined;
  /** The source text of the default. `defaultValue` is its parsed form. */
  readonly literal: string | undefined;
  readonly defaultValue: Value | undefined;
  readonly required: boolean;
}

/** One tab completion. */
export type Suggestion = string | { readonly value: string; readonly description?: string | undefined };

/**
 * One of a command's `examples`.
 *
 * @example
 * const example: Example = { description: "Count bytes", example: "'four' | len", result: 4 };
 */
export interface Example {
  readonly description: string;
  readonly example: string;
  /**
   * The expected result, shown in the help and checked by the test kit. Without it, the example only has to succeed.
   */
  readonly result?: Sendable;
}

export interface Signature {
  readonly name: string;
  readonly description: string;
  readonly category: string;
  readonly searchTerms: readonly string[];
  readonly parameters: readonly Parameter[];
  /** The input and output types. They are computed on demand, because only `plugin add` needs them. */
  readonly types: () => readonly (readonly [input: NuType, output: NuType])[];
  readonly examples: readonly Example[];
}
