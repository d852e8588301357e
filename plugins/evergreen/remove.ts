/**
 * `evergreen rm`: takes plugins off the bridge. Each stays registered whether or not it then works, because Nushell
 * rejects a whole configuration that has `plugin use` of an unknown plugin.
 */
import { basename, resolve } from "node:path";
import { NuError } from "nu-evergreen";
import { interpreterOf, PLUGIN_PREFIX, resolvePluginFile } from "./bridge/index.ts";
import { type Inspection, inspectPlugins, isBridge, probeAt, targetOf } from "./inspect.ts";
import { isSameFile } from "./locations.ts";
import { queryChild } from "./nushell/child.ts";
import { expandPath } from "./nushell/nushell.ts";
import { choosePath } from "./protection.ts";
import { readOrEmpty } from "./registry/file.ts";
import { type RegistryEntry, readEntries, withPaths } from "./registry/format.ts";
import type { ListedEntry } from "./registry/registry.ts";
import type { Setup } from "./setup.ts";
import { TIMEOUT_NOTE } from "./status.ts";

export async function removePlugins(setup: Setup, specifiers: readonly string[]): Promise<void> {
  const { nushell, registry, locations } = setup;
  // This is not an error, because a script may spread an empty list.
  if (specifiers.length === 0) console.error(`No plugin was named, so nothing was changed. ${listBridged(setup)}.`);
  const entries = new Set(await Promise.all(specifiers.map((specifier) => findEntry(specifier, setup))));
  const targets = [...entries]
    .filter(({ shell }) => isBridge(shell))
    .map((entry) => ({ ...targetOf(entry, locations), entry }));
  const outcomes: Outcome[] = [];
  for (const inspection of await inspectPlugins(targets, nushell)) outcomes.push(await unbridge(inspection, setup));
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

async function unbridge(inspection: Inspection & { readonly entry: ListedEntry }, setup: Setup): Promise<Outcome> {
  const { name, path, entry } = inspection;
  const { nushell, registry } = setup;
  // The bridge knows more interpreters than Nushell, which must then be told the one to use.
  const needsShell = inspection.result.kind === "working" && inspection.result.missingInterpreter !== undefined;
  const shell = needsShell ? interpreterOf(path, nushell.env) : undefined;
  const result = needsShell ? await probeAt(resolvePluginFile(path), shell, nushell) : inspection.result;
  if (result.kind === "working" && result.isCompatible) {
    // The entry is made again, because the bridge has edited the signatures in the old one.
    const { filename } = await choosePath(inspection, false, setup);
    return { entry: await registry.createEntry(name, filename, shell) };
  }
  const problem =
    result.kind === "working"
      ? `It was built for ${result.release}, so it needs a build for Nushell ${nushell.release}: ${path}`
      : result.kind === "timeout"
        ? TIMEOUT_NOTE
        : result.message;
  return { entry: withPaths(entry, entry.filename, shell), problem };
}
