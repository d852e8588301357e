/**
 * `nu_plugin_ulid`. The commands are declared in `generate-commands.ts` and `parse-commands.ts`. They call `ulid.ts`
 * (text, UUID and binary formats) and `generator.ts` (random and monotonic IDs), which know nothing about Nushell.
 */
import { command, serve } from "nu-evergreen";
import { version } from "#package";
import { generateCommands } from "./generate-commands.ts";
import { parseCommands } from "./parse-commands.ts";

const parent = command({
  name: "ulid",
  description: "List the commands that generate, parse and convert ULIDs\nSee also `random ulid` and `parse ulid`.",
  category: "Strings",
  searchTerms: ["id", "uuid", "help"],
  run: { "nothing -> string": (_, __, { engine }) => engine.help() },
  examples: [{ description: "Show the subcommands", example: "ulid" }],
});

serve({ name: "ulid", version, sleepsWhenIdle: true, commands: [parent, ...generateCommands, ...parseCommands] });
