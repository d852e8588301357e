import type { Command } from "../declare/declaration.ts";
import { signatureReply } from "../protocol/signature.ts";
import { bindArguments, containsPaths, resolvePaths } from "../run/arguments.ts";
import { complete } from "../run/complete.ts";
import { runCustomValueOp } from "../run/custom-value-ops.ts";
import type { CommandDefinition } from "../run/definition.ts";
import { createEngine } from "../run/engine/engine.ts";
import type { Service } from "../session/session.ts";
import { excerpt, NuError } from "../value/error.ts";
import type { Value } from "../value/value.ts";

/** Creates the `Service` that handles a session's calls with these commands. */
export function createService(version: string, commands: readonly Command[]): Service {
  const definitions = new Map<string, CommandDefinition>();
  for (const { name, definition } of commands) {
    if (definitions.has(name)) throw new Error(`Two commands are named \`${name}\``);
    definitions.set(name, definition);
  }

  return {
    version,

    sendSignatures: (call) => call.reply(signatureReply([...definitions.values()], call.encoder)),

    async run(call, run, input) {
      const definition = definitions.get(run.name);
      if (!definition) {
        throw new NuError(`This plugin has no command ${excerpt(run.name)}`, {
          help: "the plugin has changed since it was registered; run `plugin add` on it again",
          code: "nu_evergreen::unknown_command",
        });
      }
      const { warnAuthor } = call.session;
      if (warnAuthor)
        for (const warning of definition.authorWarnings?.() ?? []) warnAuthor(`in \`${run.name}\`, ${warning}`);
      const args = bindArguments(definition.parameters, run, call);
      let directory: string | undefined;
      for (const { key, type } of definition.parameters) {
        if (args[key] === undefined || !containsPaths(type)) continue;
        directory ??= await createEngine(call).currentDir();
        args[key] = resolvePaths(args[key] as Value, type, directory);
      }
      call.timeSlice.start();
      await definition.run(call, args, input);
    },

    runCustomValueOp,

    complete: (call, request) => complete(definitions.get(request.name), request, call),
  };
}
