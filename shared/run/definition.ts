/** A command as the core runs it, without the types that were inferred for its author. */
import type { Call } from "../session/call.ts";
import type { PipelineData } from "../session/streams.ts";
import type { Signature, Suggestion } from "../value/signature.ts";
import type { Value } from "../value/value.ts";
import type { Engine } from "./engine/engine.ts";

export type Arguments = Record<string, unknown>;

/** Offers values for a parameter. The engine filters and sorts them. */
export type Completer = (engine: Engine) => readonly Suggestion[] | Promise<readonly Suggestion[]>;

export interface CommandRunner {
  readonly types: Signature["types"];
  readonly run: (call: Call, args: Arguments, input: PipelineData) => Promise<void>;
  /** What the author should hear of, though the command works. */
  readonly advice?: () => readonly string[];
  /** The function of one value, for commands that have one. */
  readonly map?: (value: Value, args: Arguments) => unknown;
}

export interface CommandDefinition extends Signature, CommandRunner {
  readonly completers: Readonly<Record<string, Completer | readonly string[] | undefined>>;
}
