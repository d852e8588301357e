/** The declarations of the `evergreen` commands, which manage the registry entries of bridged plugins. */
import { type Command, command } from "nu-evergreen";
import { addPlugins } from "./add/add.ts";
import { specifiersIn } from "./add/specifiers.ts";
import { type Inspection, inspectPlugins, targetOf } from "./inspect.ts";
import { Locations } from "./locations.ts";
import { describeNushell } from "./nushell.ts";
import { Registry } from "./registry/registry.ts";
import { removePlugins } from "./remove.ts";
import { rowOf } from "./status.ts";

const category = "Plugin";

const REGISTRY_FLAG = { "--plugin-config: path": "Registry file to use instead of `$nu.plugin-path`" } as const;

const TABLE = "table<name: string, built_for: any, status: string, filename: string, note: any>";
const NOTHING_TO_TABLE = `nothing -> ${TABLE}` as const;
const ANY_TO_TABLE = `any -> ${TABLE}` as const;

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
    "List the registered plugins, with the release that each was built for\nEach plugin is started briefly to find out.",
  category,
  searchTerms: ["plugins", "stale", "version", "status"],
  params: REGISTRY_FLAG,
  run: {
    async [NOTHING_TO_TABLE](_, { pluginConfig }, context) {
      const nushell = await describeNushell(context);
      const registry = await Registry.open(nushell, pluginConfig);
      const [entries, locations] = await Promise.all([registry.entries(), Locations.load(nushell)]);
      const targets = entries.map((entry) => targetOf(entry, locations));
      const inspections = await inspectPlugins(targets, nushell);
      return entries.map((entry, index) => rowOf(entry, inspections[index] as Inspection, nushell));
    },
  },
  examples: [
    { description: "Show the plugins that this Nushell refuses", example: "evergreen list | where status == stale" },
  ],
});

const add = command({
  name: "evergreen add",
  description:
    "Register plugins through the bridge\nWith no arguments, it fixes every plugin that is stale, has moved or has changed. Restart Nushell or run `plugin use NAME` afterwards.",
  category,
  searchTerms: ["plugins", "register", "upgrade", "bridge", "refresh"],
  params: {
    "...paths: oneof<glob, string>": "Plugin files, globs or registered names, which can also be piped in",
    "--all (-a)": "Also protect the plugins that work now but would break at the next upgrade",
    ...REGISTRY_FLAG,
  },
  run: {
    async [ANY_TO_TABLE](input, { paths, all, pluginConfig }, context) {
      // Arguments win over input, because a closure pipes its item in whether or not that is intended.
      const given = paths.length > 0 ? paths : input;
      const specifiers = given === null ? undefined : specifiersIn(given);
      const nushell = await describeNushell(context);
      return addPlugins(nushell, await Registry.open(nushell, pluginConfig), { specifiers, all });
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
    "Take plugins off the bridge\nA plugin that works on this release is registered directly, and any other is unregistered. No file is deleted.",
  category,
  searchTerms: ["plugins", "remove", "unregister", "bridge"],
  params: { "...names: string": "Plugin names, as `evergreen list` shows them", ...REGISTRY_FLAG },
  run: {
    async "nothing -> nothing"(_, { names, pluginConfig }, context) {
      const nushell = await describeNushell(context);
      await removePlugins(nushell, await Registry.open(nushell, pluginConfig), names);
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
