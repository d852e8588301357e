/** What a command tells Nushell about itself. */
import type { NuType } from "./type.ts";
import type { Sendable, Value } from "./value.ts";

export interface Parameter {
  readonly role: "required" | "optional" | "rest" | "flag";
  /** As the user sees it. */
  readonly name: string;
  /** As the handler sees it. */
  readonly key: string;
  readonly short: string | undefined;
  readonly description: string;
  /** Undefined for a switch. */
  readonly type: NuType | undefined;
  readonly choices: readonly string[] | undefined;
  /** Words that Tab and error hints suggest: the choices, or a list from `complete`, which binds the user to none. */
  readonly suggestions: readonly string[] | undefined;
  /** The default, as it was written and as a value. */
  readonly literal: string | undefined;
  readonly defaultValue: Value | undefined;
  readonly required: boolean;
}

/** What Tab offers. */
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
  /** Shown in the help, and checked by the test kit. Without one, the example need only succeed. */
  readonly result?: Sendable;
}

export interface Signature {
  readonly name: string;
  readonly description: string;
  readonly category: string;
  readonly searchTerms: readonly string[];
  readonly parameters: readonly Parameter[];
  /** Worked out only for `plugin add`, so that a first call does not pay for every command's. */
  readonly types: () => readonly (readonly [input: NuType, output: NuType])[];
  readonly examples: readonly Example[];
}
