/** `evergreen rm`: takes plugins off the bridge. */
import { NuError } from "nu-evergreen";
import { directPath, inspectPlugins, isBridge, targetOf } from "./inspect.ts";
import { Locations } from "./locations.ts";
import type { Nushell } from "./nushell.ts";
import type { RegistryEntry } from "./registry/format.ts";
import type { Registry } from "./registry/registry.ts";
import { TIMEOUT_NOTE } from "./status.ts";

export async function removePlugins(nushell: Nushell, registry: Registry, names: readonly string[]): Promise<void> {
  const bridged = (await registry.entries()).filter((entry) => isBridge(entry.shell));
  const bridgedNames = `Bridged plugins: ${bridged.map(({ name }) => name).join(", ") || "none"}`;
  // This is not an error, because a script may spread an empty list.
  if (names.length === 0) console.error(`No plugin was named, so nothing was changed. ${bridgedNames}.`);
  const unknown = names.find((name) => !bridged.some((entry) => entry.name === name));
  if (unknown !== undefined) {
    throw new NuError(`No bridged plugin is named ${JSON.stringify(unknown)}`, {
      label: "not a bridged plugin",
      help: `${bridgedNames}. Use \`plugin rm\` for other plugins`,
      code: "nu_plugin_evergreen::not_bridged",
      at: "names",
    });
  }

  const locations = await Locations.load(nushell);
  const targets = bridged.filter(({ name }) => names.includes(name)).map((entry) => targetOf(entry, locations));
  const direct: RegistryEntry[] = [];
  /** The reason for each plugin that cannot be registered directly, by its name. */
  const unregistered = new Map<string, string>();
  for (const inspection of await inspectPlugins(targets, nushell)) {
    const { name, path, result } = inspection;
    if (result.kind === "timeout") {
      throw new NuError(`Cannot tell whether ${name} works without the bridge. ${TIMEOUT_NOTE}`, {
        label: "nothing was changed",
        help: `Try again, or register it directly with \`plugin add\``,
        code: "nu_evergreen::unusable_plugin",
        at: "names",
      });
    }
    if (result.kind !== "working") unregistered.set(name, result.message);
    else if (!result.isCompatible) unregistered.set(name, `it was built for ${result.release}, and needs the bridge`);
    else direct.push(await registry.createEntry(await directPath(inspection, path, nushell), undefined));
  }
  await registry.update(direct, [...unregistered.keys()]);
  for (const [name, reason] of unregistered) {
    console.error(
      `${name} was unregistered, because ${reason}. If your configuration has \`plugin use ${name}\`, remove that line, or Nushell will reject the whole file.`,
    );
  }
}
