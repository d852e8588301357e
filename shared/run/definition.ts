/**
 * `run/` carries out a call: it binds the arguments, reads the input, runs a handler and sends the result. This file
 * defines a command as the core sees it, without the types that were inferred for the plugin author.
 *
 * Each of these layers imports only the ones listed before it:
 * - `io/` reads and writes pipeline data.
 * - `engine/` makes calls back to Nushell.
 * - This folder binds arguments, and runs the handlers of `command` (`routes.ts`) and of custom values.
 * - `map/` runs the element-wise functions of `mapCommand` and `textCommand`.
 */
import type { Call } from "../session/call.ts";
import type { PipelineData } from "../session/streams.ts";
import type { Signature, Suggestion } from "../value/signature.ts";
import type { Value } from "../value/value.ts";
import type { Engine } from "./engine/engine.ts";

export type Arguments = Record<string, unknown>;

/**
 * What a completer receives. The arguments are not a second parameter, because a function that was written before they
 * existed may have an optional one of its own.
 */
export interface CompletionEngine<Args> extends Engine {
  /**
   * The other arguments on the command line, with defaults filled in. Nushell does not evaluate them for completion, so
   * one is undefined unless it is a literal string, path, number or bool, or a list of those.
   */
  readonly args: { readonly [Key in keyof Args]: Args[Key] | undefined };
}

/** Returns completions for a parameter. The engine filters and sorts them. */
export type Completer<Args = Arguments> = (
  engine: CompletionEngine<Args>,
) => readonly Suggestion[] | Promise<readonly Suggestion[]>;

export interface CommandRunner {
  readonly types: Signature["types"];
  readonly run: (call: Call, args: Arguments, input: PipelineData) => Promise<void>;
  /** Warnings for the plugin author about likely mistakes in the declaration. */
  readonly authorWarnings?: () => readonly string[];
  /** The function of an element-wise command, which the JSON-RPC protocol calls directly. */
  readonly map?: (value: Value, args: Arguments) => unknown;
}

export interface CommandDefinition extends Signature, CommandRunner {
  readonly completers: Readonly<Record<string, Completer | readonly string[] | undefined>>;
}
