/**
 * `evergreen rm`: takes plugins off the bridge. Each stays registered whether or not it then works, because Nushell
 * rejects a whole configuration that has `plugin use` of an unknown plugin.
 */
import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { NuError } from "nu-evergreen";
import {
  interpreterOf,
  missingInterpreter,
  PLUGIN_PREFIX,
  type ProbeResult,
  resolvePluginFile,
  type WorkingPlugin,
} from "./bridge/index.ts";
import { directPath, type Inspection, inspectPlugins, isBridge, type Target, targetOf } from "./inspect.ts";
import { isSameFile } from "./locations.ts";
import { queryChild } from "./nushell/child.ts";
import { expandPath } from "./nushell/nushell.ts";
import { readOrEmpty } from "./registry/file.ts";
import { type RegistryEntry, readEntries, withPaths } from "./registry/format.ts";
import type { ListedEntry } from "./registry/registry.ts";
import type { Setup } from "./setup.ts";
import { TIMEOUT_NOTE } from "./status.ts";

export async function removePlugins(setup: Setup, specifiers: readonly string[], force: boolean): Promise<void> {
  const { nushell, registry } = setup;
  // This is not an error, because a script may spread an empty list.
  if (specifiers.length === 0) console.error(`No plugin was named, so nothing was changed. ${listBridged(setup)}.`);
  const entries = new Set(await Promise.all(specifiers.map((specifier) => findEntry(specifier, setup))));
  const targets = [...entries].filter(({ shell }) => isBridge(shell)).map((entry) => directTarget(entry, setup));
  const inspections = await inspectPlugins(targets, nushell);
  if (!force) for (const inspection of inspections) requireAnswer(inspection, setup);

  const outcomes: Outcome[] = [];
  for (const inspection of inspections) outcomes.push(await unbridge(inspection, setup));
  await registry.update(outcomes.map(({ entry }) => entry));
  for (const { entry, problem } of outcomes) {
    if (problem) console.error(`${entry.name} is off the bridge and still registered. ${problem}.`);
  }
}

/** The names to complete. Before 0.115 a completer cannot ask the shell anything, so it assumes the default registry. */
export async function completeBridged(registryFile: string | undefined): Promise<string[]> {
  const [file = ""] = registryFile ? [registryFile] : await queryChild("[$nu.plugin-path]", { env: process.env });
  return bridgedNames(readEntries(readOrEmpty(file)));
}

function bridgedNames(entries: readonly RegistryEntry[]): string[] {
  return entries.filter(({ shell }) => isBridge(shell)).map(({ name }) => name);
}

function listBridged({ registry }: Setup): string {
  return `Bridged plugins: ${bridgedNames(registry.entries).join(", ") || "none"}`;
}

async function findEntry(specifier: string, setup: Setup): Promise<ListedEntry> {
  const { entries } = setup.registry;
  const path = await expandPath(specifier, setup.nushell);
  const entry =
    entries.find(({ name, filename }) => [name, PLUGIN_PREFIX + name, basename(filename)].includes(specifier)) ??
    entries.find(({ filename }) => resolve(filename) === path) ??
    entries.find(({ filename }) => isSameFile(filename, path));
  if (entry) return entry;
  throw new NuError(`No registered plugin has the name or path ${JSON.stringify(specifier)}`, {
    label: "not a bridged plugin",
    help: listBridged(setup),
    code: "nu_plugin_evergreen::not_bridged",
    at: "names",
  });
}

interface Outcome {
  readonly entry: RegistryEntry;
  /** Why the plugin may not work now. */
  readonly problem?: string;
}

/** A plugin as it will be registered. The bridge knows more interpreters than Nushell, which must be told of those. */
function directTarget(
  bridged: ListedEntry,
  { locations, nushell: { env } }: Setup,
): Target & { readonly entry: ListedEntry } {
  const { filename } = bridged;
  const shell = missingInterpreter(filename, env) && interpreterOf(filename, env);
  return { ...targetOf(bridged, locations), entry: { ...bridged, ...withPaths(bridged, filename, shell) } };
}

function describeFailure(result: Exclude<ProbeResult, WorkingPlugin>): string {
  return result.kind === "timeout" ? TIMEOUT_NOTE : result.message;
}

/** A plugin that did not start this time may be healthy, and its entry could then not be made again. */
function requireAnswer({ name, path, result }: Inspection, { registry }: Setup): void {
  if (result.kind === "working" || result.kind === "unsupported" || !existsSync(path)) return;
  throw new NuError(`Cannot tell whether ${name} works without the bridge. ${describeFailure(result)}`, {
    label: "nothing was changed",
    help: `Try again, or take it off anyway with ${registry.suggest("evergreen rm --force", name)}`,
    code: "nu_evergreen::unusable_plugin",
    at: "names",
  });
}

async function unbridge(inspection: Inspection & { readonly entry: ListedEntry }, setup: Setup): Promise<Outcome> {
  const { name, path, entry, result } = inspection;
  const { nushell, registry, locations } = setup;
  if (result.kind !== "working") return { entry, problem: describeFailure(result) };
  if (!result.isCompatible) {
    return {
      entry,
      problem: `It was built for ${result.release}, so it needs a build for Nushell ${nushell.release}: ${path}`,
    };
  }
  // The entry is made again, because the bridge has edited the signatures in the old one.
  const filename = await directPath(
    inspection,
    path === entry.filename ? path : locations.stablePath(resolvePluginFile(path)),
    nushell,
  );
  return { entry: await registry.createEntry(name, filename, entry.shell) };
}
