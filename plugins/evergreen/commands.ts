/** The declarations of the `evergreen` commands, which manage the registry entries of bridged plugins. */
import { type Command, command } from "nu-evergreen";
import { addPlugins } from "./add/add.ts";
import { specifiersIn } from "./add/specifiers.ts";
import { inspectPlugins, targetOf } from "./inspect.ts";
import { completeBridged, removePlugins } from "./remove.ts";
import { loadSetup } from "./setup.ts";
import { rowOf } from "./status.ts";

const category = "Plugin";

const REGISTRY_FLAG = { "--plugin-config: path": "Registry file to use instead of `$nu.plugin-path`" } as const;

const TABLE = "table<name: string, built_for: any, status: string, filename: string, note: any, protected: bool>";
const NOTHING_TO_TABLE = `nothing -> ${TABLE}` as const;

const parent = command({
  name: "evergreen",
  description: "Run plugins on a Nushell release that they were not built for",
  category,
  searchTerms: ["bridge", "upgrade", "version", "compatibility"],
  run: { "nothing -> string": (_, __, { engine }) => engine.help() },
  examples: [{ description: "Show the subcommands", example: "evergreen" }],
});

const list = command({
  name: "evergreen list",
  description:
    "List the registered plugins, and whether each will survive an upgrade of Nushell\nEach plugin is started briefly to find out.",
  category,
  searchTerms: ["plugins", "stale", "version", "status"],
  params: REGISTRY_FLAG,
  run: {
    async [NOTHING_TO_TABLE](_, { pluginConfig }, context) {
      const setup = await loadSetup(context, pluginConfig);
      const targets = setup.registry.entries.map((entry) => ({ ...targetOf(entry, setup.locations), entry }));
      const inspections = await inspectPlugins(targets, setup.nushell);
      return Promise.all(inspections.map((inspection) => rowOf(inspection.entry, inspection, setup)));
    },
  },
  examples: [
    {
      description: "Show the plugins that an upgrade would break",
      example: "evergreen list | where protected == false | select name note",
    },
  ],
});

const add = command({
  name: "evergreen add",
  description:
    "Register plugins through the bridge, and return their rows of `evergreen list`\nWith no arguments, it fixes every plugin that is stale, has moved or has changed. Restart Nushell afterwards.",
  category,
  searchTerms: ["plugins", "register", "upgrade", "bridge", "refresh"],
  params: {
    "...paths: oneof<glob, string>": "Plugin files, globs or registered names, which can also be piped in",
    "--all (-a)": "Also protect the plugins that work now but would break at the next upgrade",
    ...REGISTRY_FLAG,
  },
  run: {
    async "any -> any"(input, { paths, all, pluginConfig }, context) {
      // Arguments win over input, because a closure pipes its item in whether or not that is intended.
      const given = paths.length > 0 ? paths : input;
      const specifiers = given === null ? undefined : specifiersIn(given);
      return addPlugins(await loadSetup(context, pluginConfig), { specifiers, all });
    },
  },
  examples: [
    { description: "Protect all registered plugins from upgrades", example: "evergreen add --all" },
    { description: "Refresh the commands of a plugin that was rebuilt", example: "evergreen add" },
  ],
});

const remove = command({
  name: "evergreen rm",
  description:
    "Take plugins off the bridge\nEach stays registered, but one that was built for another release stops working. No file is deleted.",
  category,
  searchTerms: ["plugins", "remove", "direct", "bridge"],
  params: {
    "...names: string": "Plugin names or paths",
    "--force (-f)": "Also take off a plugin that does not start",
    ...REGISTRY_FLAG,
  },
  complete: { names: ({ args }) => completeBridged(args.pluginConfig) },
  run: {
    async "nothing -> nothing"(_, { names, force, pluginConfig }, context) {
      await removePlugins(await loadSetup(context, pluginConfig), names, force);
    },
  },
  examples: [
    {
      description: "Stop using the bridge",
      example: "evergreen rm ...(evergreen list | where status == bridged | get name)",
    },
  ],
});

export const commands: readonly Command[] = [parent, list, add, remove];
