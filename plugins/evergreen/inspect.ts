/** Finds out the state of plugins, by probing each of them once. Nothing here changes the registry. */
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import {
  interpreterOf,
  PLUGIN_PREFIX,
  type ProbeResult,
  pluginNameOf,
  probe,
  resolvePluginFile,
} from "./bridge/index.ts";
import { canonical, isInActiveEnvironment, isSameFile, type Locations } from "./locations.ts";
import type { Nushell } from "./nushell/nushell.ts";
import type { RegistryEntry } from "./registry/format.ts";
import type { ListedEntry } from "./registry/registry.ts";

/** Enough to overlap the waits for slow plugins, and few enough not to make all of them slow. */
const MAX_CONCURRENT_PROBES = 8;

export interface Target {
  readonly name: string;
  /** The plugin's file. It may differ from the entry's, if the user named another or the old one is gone. */
  readonly path: string;
  /** Undefined if this file is not registered yet. */
  readonly entry: ListedEntry | undefined;
  /** Whether the user gave this very path, which is then stored even if it is a link. */
  readonly isTyped?: boolean;
}

export interface Inspection extends Target {
  readonly result: ProbeResult;
}

export function isBridge(path: string | undefined): boolean {
  return path !== undefined && pluginNameOf(path) === "evergreen";
}

/** The name that `plugin add` gives a plugin, which comes from the file that its path leads to. */
export function nameAt(path: string): string {
  const file = resolvePluginFile(path);
  return pluginNameOf(existsSync(file) && basename(canonical(file)).startsWith(PLUGIN_PREFIX) ? canonical(file) : file);
}

/** The entry's `--shell`, unless that is the bridge. */
export function ownShell(entry: RegistryEntry | undefined): string | undefined {
  return isBridge(entry?.shell) ? undefined : entry?.shell;
}

/** An entry has only one `--shell`, so the bridge can replace it only if the bridge would run the same interpreter. */
export function canBridge({ path, entry }: Target, { env }: Nushell): boolean {
  const shell = ownShell(entry);
  if (isBridge(path) || shell === undefined) return !isBridge(path);
  const interpreter = interpreterOf(path, env) ?? "";
  // A virtual environment's `python` is a link to the system's, but it has packages of its own.
  const isVirtual = (program: string): boolean => existsSync(join(program, "../../pyvenv.cfg"));
  return (
    isSameFile(shell, interpreter) && ![shell, interpreter].some(isVirtual) && !isInActiveEnvironment(interpreter, env)
  );
}

/** If an upgrade has removed the entry's file, the target is a file of the same name in one of the usual places. */
export function targetOf(entry: ListedEntry, locations: Locations): Target {
  const { name, filename } = entry;
  const moved = existsSync(filename) ? undefined : locations.findMoved(filename);
  return { name, entry, path: moved && nameAt(moved) === name ? moved : filename };
}

export function inspectPlugins<T extends Target>(targets: readonly T[], nushell: Nushell): Promise<(T & Inspection)[]> {
  return mapConcurrent(targets, async (target) => {
    const { name, path, entry } = target;
    const result: ProbeResult =
      nameAt(path) === name
        ? await probeAt(resolvePluginFile(path), ownShell(entry), nushell)
        : { kind: "failed", message: `${path} now leads to a different plugin, ${resolvePluginFile(path)}` };
    return { ...target, result };
  });
}

/**
 * The path to register a plugin under without the bridge. Nushell starts it by exactly that path, and a script that
 * looks for files beside itself fails if that is a link. So a new link is tried before it is used.
 */
export async function directPath({ path, entry }: Target, preferred: string, nushell: Nushell): Promise<string> {
  const real = resolvePluginFile(path);
  return preferred === real || (await probeAt(preferred, ownShell(entry), nushell)).kind === "working"
    ? preferred
    : real;
}

function probeAt(path: string, shell: string | undefined, nushell: Nushell): Promise<ProbeResult> {
  return probe({ path, shell, env: nushell.env, signal: nushell.signal }, nushell);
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
