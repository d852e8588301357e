/**
 * The user's set-up, as one `evergreen` command sees it. `docs/set-up.md` has the rules for changing it, which
 * `setup.property.test.ts` checks.
 */
import { basename, isAbsolute, resolve } from "node:path";
import type { Context } from "nu-evergreen";
import { isPluginFile, resolvePluginFile } from "./bridge/index.ts";
import { Config } from "./config/config.ts";
import { readConfigFiles } from "./config/files.ts";
import { Locations } from "./locations.ts";
import { describeNushell, type Nushell } from "./nushell/nushell.ts";
import { Registry } from "./registry/registry.ts";

export interface Setup {
  readonly nushell: Nushell;
  readonly registry: Registry;
  readonly locations: Locations;
  /** The path for entries to name as their bridge. Undefined if an upgrade has removed every copy that is known. */
  readonly bridge: string | undefined;
  /** Reads the configuration on first use, since that may start a second Nushell. */
  config(): Promise<Config>;
}

/** `registryFile` is the registry to use instead of the shell's own. */
export async function loadSetup(context: Context, registryFile: string | undefined): Promise<Setup> {
  const nushell = await describeNushell(context);
  const [registry, locations] = await Promise.all([Registry.read(nushell, registryFile), Locations.load(nushell)]);
  let config: Promise<Config> | undefined;
  // The configuration says nothing about a registry that the shell does not use.
  const readConfig = async (): Promise<Config> =>
    new Config(registry.isInUse && registry.file ? await readConfigFiles(nushell, registry.file) : new Map());
  return {
    nushell,
    registry,
    locations,
    bridge: findBridge(registry, locations),
    config: () => (config ??= readConfig()),
  };
}

/** The registered copy comes first, because a shell that was open during an install still runs the one before it. */
function findBridge({ entries }: Registry, locations: Locations): string | undefined {
  const registered = entries.find(({ name }) => name === "evergreen")?.filename ?? "";
  const running = process.execPath.replace(/ \(deleted\)$/, "");
  const known = [registered, process.argv0, running].find((path) => isAbsolute(path) && isPluginFile(path));
  const found = locations.find(basename(running));
  const path = known ?? (found && resolvePluginFile(found));
  return path && locations.stablePath(resolve(path));
}
