/** Replies to the engine's request for Tab completions. */

import type { CompletionRequest } from "../protocol/completion.ts";
import { completionReply } from "../protocol/outgoing.ts";
import type { Call } from "../session/call.ts";
import type { Suggestion } from "../value/signature.ts";
import type { CommandDefinition } from "./definition.ts";
import { createEngine } from "./engine/engine.ts";

export async function complete(
  definition: CommandDefinition | undefined,
  request: CompletionRequest,
  call: Call,
): Promise<void> {
  call.reply(completionReply(definition && (await findCompletions(definition, request, call))));
}

async function findCompletions(
  { parameters, completers }: CommandDefinition,
  { target }: CompletionRequest,
  call: Call,
): Promise<readonly Suggestion[] | undefined> {
  const positionals = parameters.filter(({ role }) => role !== "flag");
  const parameter =
    typeof target === "string"
      ? parameters.find(({ role, name }) => role === "flag" && name === target)
      : (positionals[target] ?? positionals.find(({ role }) => role === "rest"));
  if (!parameter) return undefined;
  const completer = Object.hasOwn(completers, parameter.key) ? completers[parameter.key] : undefined;
  // A registry written before 0.108 does not store static completions, so they are returned here as well.
  return typeof completer === "function" ? completer(createEngine(call)) : parameter.suggestions;
}
