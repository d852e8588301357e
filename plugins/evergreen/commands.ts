import { type Command, command } from "nu-evergreen";
import { addPlugins } from "./add.ts";
import { type Surveyed, survey } from "./inspect.ts";
import { Registry } from "./registry/registry.ts";
import { removePlugins } from "./remove.ts";
import { meaningsOf, type PluginSpecifier, wordsIn } from "./specifiers.ts";

const category = "Plugin";

const REGISTRY = { "--plugin-config: path": "Another registry than `$nu.plugin-path`" } as const;

const TABLE = "table<name: string, built_for: any, status: string, filename: string, note: any>";
const LISTS = `nothing -> ${TABLE}` as const;
const ADDS = `any -> ${TABLE}` as const;

type Row = Readonly<{ name: string; built_for: string | null; status: string; filename: string; note: string | null }>;

function rowOf({ name, release, status, filename, note }: Surveyed): Row {
  return { name, built_for: release ?? null, status, filename, note: note ?? null };
}

const parent = command({
  name: "evergreen",
  description: "Run plugins on a release of Nushell that they were not built for",
  category,
  searchTerms: ["bridge", "upgrade", "version", "compatibility"],
  run: { "nothing -> string": (_, __, { engine }) => engine.help() },
  examples: [{ description: "Show the subcommands", example: "evergreen" }],
});

const list = command({
  name: "evergreen list",
  description: "Show which release each registered plugin was built for\nEach is started for a moment, to ask it.",
  category,
  searchTerms: ["plugins", "stale", "version", "status"],
  params: REGISTRY,
  run: {
    async [LISTS](_, { pluginConfig }, context) {
      const registry = await Registry.open(context, pluginConfig);
      return (await survey(await registry.entries(), registry)).map(rowOf);
    },
  },
  examples: [
    { description: "Those that an upgrade has left behind", example: "evergreen list | where status == stale" },
  ],
});

const add = command({
  name: "evergreen add",
  description:
    "Register plugins through the bridge; with none named, mend every stale or rebuilt one\nTheir commands work in each Nushell that starts afterwards, and in this one after `plugin use NAME`.",
  category,
  searchTerms: ["plugins", "register", "upgrade", "bridge", "refresh"],
  params: {
    "...paths: oneof<glob, string>": "The plugins' files, globs or names; they may be piped in instead",
    "--all (-a)": "Also those that fit this release, but would not after an upgrade",
    ...REGISTRY,
  },
  run: {
    async [ADDS](input, { paths, all, pluginConfig }, context) {
      const registry = await Registry.open(context, pluginConfig);
      const entries = await registry.entries();
      // A closure pipes its item in whether or not it is meant.
      const given = paths.length > 0 ? paths : input;
      const named: PluginSpecifier[] = [];
      for (const word of given === null ? [] : wordsIn(given))
        named.push(...(await meaningsOf(word, entries, context.engine)));
      return (await addPlugins(registry, entries, { named: given === null ? undefined : named, all })).map(rowOf);
    },
  },
  examples: [
    { description: "Once, and then upgrade Nushell freely", example: "evergreen add --all" },
    { description: "After rebuilding a plugin", example: "evergreen add" },
  ],
});

const remove = command({
  name: "evergreen rm",
  description:
    "Take plugins off the bridge\nOne that now fits this release is registered directly, and any other is unregistered. No file is deleted.",
  category,
  searchTerms: ["plugins", "remove", "unregister", "bridge"],
  params: { "...names: string": "The plugins, as `evergreen list` names them", ...REGISTRY },
  run: {
    async "nothing -> nothing"(_, { names, pluginConfig }, context) {
      await removePlugins(await Registry.open(context, pluginConfig), names);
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
