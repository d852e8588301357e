/** Replies to the engine's request for Tab completions. */

import { Cursor } from "../codec/cursor.ts";
import type { CompletionRequest } from "../protocol/completion.ts";
import { completionReply } from "../protocol/outgoing.ts";
import type { Call } from "../session/call.ts";
import { NuError } from "../value/error.ts";
import type { Parameter, Suggestion } from "../value/signature.ts";
import { ANY, type NuType } from "../value/type.ts";
import type { Value } from "../value/value.ts";
import { decodeArgument, defaultValueOf, expandHome, mapPaths, resolvePaths } from "./arguments.ts";
import type { Arguments, CommandDefinition } from "./definition.ts";
import { createEngine } from "./engine/engine.ts";
import { isRelativePath } from "./paths.ts";

export async function complete(
  definition: CommandDefinition | undefined,
  request: CompletionRequest,
  call: Call,
): Promise<void> {
  call.reply(completionReply(definition && (await findCompletions(definition, request, call))));
}

async function findCompletions(
  { parameters, completers }: CommandDefinition,
  request: CompletionRequest,
  call: Call,
): Promise<readonly Suggestion[] | undefined> {
  const { target } = request;
  const positionals = parameters.filter(({ role }) => role !== "flag");
  const parameter =
    typeof target === "string"
      ? parameters.find(({ role, name }) => role === "flag" && name === target)
      : (positionals[target] ?? positionals.find(({ role }) => role === "rest"));
  if (!parameter) return undefined;
  const completer = Object.hasOwn(completers, parameter.key) ? completers[parameter.key] : undefined;
  // A registry written before 0.108 does not store static completions, so they are returned here as well.
  if (typeof completer !== "function") return parameter.suggestions;
  const args = await bindTypedArguments(parameters, request, call);
  return completer({ ...createEngine(call), args });
}

/**
 * Builds a completer's `args`. The line is unfinished, so an argument that is unknown or invalid is left undefined. So
 * is the one under the cursor, to which some releases append a placeholder letter.
 */
async function bindTypedArguments(
  parameters: readonly Parameter[],
  { typed, target }: CompletionRequest,
  call: Call,
): Promise<Arguments> {
  const args: Arguments = {};
  if (!typed) return args;
  let position = 0;
  for (const parameter of parameters) {
    const { role, name, key } = parameter;
    const index = role === "flag" ? undefined : position++;
    if (role === "rest") {
      const literals = typed.positional.filter((_, at) => at >= position - 1 && at !== target);
      const values = await Promise.all(literals.map((literal) => convertLiteral(literal, parameter, call)));
      args[key] = typed.hasSpread || values.includes(undefined) ? undefined : values;
    } else if ((index ?? name) === target) args[key] = undefined;
    else if (index === undefined ? typed.flags.has(name) : index < typed.positional.length) {
      const literal = index === undefined ? typed.flags.get(name) : typed.positional[index];
      args[key] = await convertLiteral(literal, parameter, call);
    } else if (parameter.type) {
      args[key] = await resolveIfPossible(
        defaultValueOf(parameter, parameter.type, call.encoder.dialect),
        parameter.type,
        call,
      );
    } else args[key] = false;
  }
  return args;
}

/** Converts a literal as the argument of a real call is converted, by encoding and decoding it. */
async function convertLiteral(
  literal: Value | undefined,
  parameter: Parameter,
  call: Call,
): Promise<Value | undefined> {
  const { type } = parameter;
  if (literal === undefined || !type) return typeof literal === "boolean" ? literal : undefined;
  try {
    const value = decodeArgument(Cursor.over(call.encoder.value(literal, ANY).view()), parameter, type);
    return await resolveIfPossible(mapPaths(value, type, expandHome), type, call);
  } catch (error) {
    if (error instanceof NuError) return undefined;
    throw error;
  }
}

/** Makes paths absolute. Before 0.115 the engine does not tell a completer its directory, so a relative one is unknown. */
async function resolveIfPossible(value: Value | undefined, type: NuType, call: Call): Promise<Value | undefined> {
  let hasRelativePath = false;
  mapPaths(value, type, (path) => {
    hasRelativePath ||= isRelativePath(path);
    return path;
  });
  if (!hasRelativePath) return value;
  const directory = await createEngine(call)
    .currentDir()
    .catch(() => undefined);
  return directory === undefined ? undefined : resolvePaths(value, type, directory);
}
