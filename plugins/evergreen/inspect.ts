/** Finds out the state of plugins, by probing each of them once. Nothing here changes the registry. */
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { type ProbeResult, pluginNameOf, probe, resolvePluginFile } from "./bridge/index.ts";
import type { Locations } from "./locations.ts";
import type { Nushell } from "./nushell.ts";
import type { RegistryEntry } from "./registry/format.ts";
import type { ListedEntry } from "./registry/registry.ts";

/** Enough to overlap the waits for slow plugins, and few enough not to make all of them slow. */
const MAX_CONCURRENT_PROBES = 8;

export interface Target {
  /** The plugin's file. It may differ from the entry's, if the user named another or the old one is gone. */
  readonly path: string;
  /** Undefined for a plugin that is not registered yet. */
  readonly entry: ListedEntry | undefined;
}

export interface Inspection extends Target {
  readonly name: string;
  readonly result: ProbeResult;
}

export function isBridge(path: string | undefined): boolean {
  return path !== undefined && pluginNameOf(path) === "evergreen";
}

/** The entry's `--shell`, unless that is the bridge. An entry has only one, so such a plugin cannot be bridged. */
export function ownShell(entry: RegistryEntry | undefined): string | undefined {
  return isBridge(entry?.shell) ? undefined : entry?.shell;
}

/** If an upgrade has removed the entry's file, the target is a file of the same name in one of the usual places. */
export function targetOf(entry: ListedEntry, locations: Locations): Target {
  const moved = existsSync(entry.filename) ? undefined : locations.find(basename(entry.filename));
  return { entry, path: moved ?? entry.filename };
}

export function inspectPlugins(targets: readonly Target[], nushell: Nushell): Promise<Inspection[]> {
  return mapConcurrent(targets, async ({ path, entry }) => {
    const result = await probeAt(resolvePluginFile(path), entry, nushell);
    return { path, entry, result, name: entry?.name ?? pluginNameOf(path) };
  });
}

/**
 * The path to register a plugin under without the bridge. Nushell starts it by exactly that path, and a script that
 * looks for files beside itself fails if that is a link. So a new link is tried before it is used.
 */
export async function directPath({ path, entry }: Target, preferred: string, nushell: Nushell): Promise<string> {
  const real = resolvePluginFile(path);
  const isKnownToWork = preferred === real || (preferred === entry?.filename && !isBridge(entry.shell));
  return isKnownToWork || (await probeAt(preferred, entry, nushell)).kind === "working" ? preferred : real;
}

function probeAt(path: string, entry: RegistryEntry | undefined, nushell: Nushell): Promise<ProbeResult> {
  return probe({ path, shell: ownShell(entry), env: nushell.env, signal: nushell.signal }, nushell);
}

async function mapConcurrent<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const queue = items.entries();
  async function worker(): Promise<void> {
    for (const [index, item] of queue) results[index] = await work(item);
  }
  await Promise.all(Array.from({ length: MAX_CONCURRENT_PROBES }, worker));
  return results;
}
