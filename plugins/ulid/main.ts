import { command, serve } from "nu-evergreen";
import { version } from "#package";
import { making } from "./generate-commands.ts";
import { reading } from "./parse-commands.ts";

const parent = command({
  name: "ulid",
  description: "List the commands that make, read and convert ULIDs\nSee also `random ulid` and `parse ulid`.",
  category: "Strings",
  searchTerms: ["id", "uuid", "help"],
  run: { "nothing -> string": (_, __, { engine }) => engine.help() },
  examples: [{ description: "Show the subcommands", example: "ulid" }],
});

serve({ name: "ulid", version, sleepsWhenIdle: true, commands: [parent, ...making, ...reading] });
