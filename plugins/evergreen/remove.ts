/** `evergreen rm`. */
import { NuError } from "nu-evergreen";
import { isBridge, survey } from "./inspect.ts";
import type { Change, Registry } from "./registry/registry.ts";

/** Longer than Nushell waits for a greeting, since a wrong verdict here costs an entry. */
const PATIENCE_MS = 15_000;

export async function removePlugins(registry: Registry, names: readonly string[]): Promise<void> {
  const bridged = (await registry.entries()).filter(({ shell }) => isBridge(shell));
  const choices = bridged.map(({ name }) => name).join(", ") || "none";
  // No error, since a script may spread an empty list.
  if (names.length === 0) console.error(`No plugin was named, so none was taken off the bridge. On it: ${choices}.`);
  const unknown = names.find((name) => !bridged.some((entry) => entry.name === name));
  if (unknown !== undefined) {
    throw new NuError(`No plugin named ${JSON.stringify(unknown)} runs through the bridge`, {
      help: `those that do: ${choices}; for others there is \`plugin rm\``,
      code: "nu_plugin_evergreen::not_bridged",
      at: "names",
    });
  }
  const chosen = bridged.filter(({ name }) => names.includes(name));
  const changes: Change[] = [];
  for (const { name, filename, fits, isSilent, fault } of await survey(chosen, registry, PATIENCE_MS)) {
    if (isSilent) {
      throw new NuError(`Cannot tell whether ${name} fits this Nushell: ${fault?.message}`, {
        help: `nothing was changed; try again, or unregister it with \`plugin rm ${name}\``,
        code: "nu_evergreen::unusable_plugin",
        at: "names",
      });
    }
    changes.push(fits ? await registry.entryFor(filename, undefined) : name);
  }
  await registry.apply(changes);
  for (const name of changes.filter((change) => typeof change === "string")) {
    const cause = `${name} does not run on this Nushell without the bridge, and was unregistered.`;
    console.error(
      `${cause} If your configuration has \`plugin use ${name}\`, take that out, or Nushell rejects it all.`,
    );
  }
}
