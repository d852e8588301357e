import { type Command, command, NuError } from "nu-evergreen";
import { addAll } from "./adding.ts";
import { Registry } from "./registry.ts";
import { isBridge, type Surveyed, survey } from "./survey.ts";

const category = "Plugin";

const REGISTRY = { "--plugin-config: path": "Another registry than `$nu.plugin-path`" } as const;

const ROWS = "nothing -> table<name: string, built_for: any, status: string, filename: string>";

type Row = Readonly<{ name: string; built_for: string | null; status: string; filename: string }>;

function rowOf({ name, release, status, filename }: Surveyed): Row {
  return { name, built_for: release ?? null, status, filename };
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
    async [ROWS](_, { pluginConfig }, { engine }) {
      const registry = await Registry.open(engine, pluginConfig);
      return (await survey(await registry.entries(), registry.release)).map(rowOf);
    },
  },
  examples: [
    { description: "Those that an upgrade has left behind", example: "evergreen list | where status == stale" },
  ],
});

const add = command({
  name: "evergreen add",
  description:
    "Register plugins through the bridge; with no path, every stale one\nTheir commands work in each Nushell that starts afterwards, and in this one after `plugin use NAME`.",
  category,
  searchTerms: ["plugins", "register", "upgrade", "bridge"],
  params: { "...paths: path": "The plugins' files", ...REGISTRY },
  run: {
    async [ROWS](_, { paths, pluginConfig }, { engine }) {
      return (await addAll(await Registry.open(engine, pluginConfig), paths)).map(rowOf);
    },
  },
  examples: [{ description: "After upgrading Nushell", example: "evergreen add" }],
});

const remove = command({
  name: "evergreen rm",
  description:
    "Take plugins off the bridge\nOne that now fits this release is registered directly, and any other is unregistered. No file is deleted.",
  category,
  searchTerms: ["plugins", "remove", "unregister", "bridge"],
  params: { "...names: string": "The plugins, as `evergreen list` names them", ...REGISTRY },
  run: {
    async "nothing -> nothing"(_, { names, pluginConfig }, { engine }) {
      const registry = await Registry.open(engine, pluginConfig);
      const bridged = (await registry.entries()).filter(({ shell }) => isBridge(shell));
      const unknown = names.find((name) => !bridged.some((entry) => entry.name === name));
      if (unknown !== undefined) {
        throw new NuError(`No plugin named ${JSON.stringify(unknown)} runs through the bridge`, {
          help: `those that do: ${bridged.map(({ name }) => name).join(", ") || "none"}; for others there is \`plugin rm\``,
          code: "nu_plugin_evergreen::not_bridged",
          at: "names",
        });
      }
      const chosen = bridged.filter(({ name }) => names.includes(name));
      for (const { name, filename, fits } of await survey(chosen, registry.release)) {
        await (fits ? registry.add(filename) : registry.remove(name));
      }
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
