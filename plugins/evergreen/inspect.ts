/** What state each registered plugin is in, and what the user can do about it. */
import { existsSync } from "node:fs";
import { type Finding, pluginNameOf, probe, type RegistryEntry, type Subject } from "./bridge/index.ts";
import type { Entry, Registry } from "./registry/registry.ts";

export type Status = "current" | "stale" | "bridged" | "unsupported" | "missing";

export interface Surveyed extends Entry, Finding {
  readonly status: Status;
  readonly note: string | undefined;
}

export function isBridge(path: string | undefined): boolean {
  return path !== undefined && pluginNameOf(path) === "evergreen";
}

/** A program of its own that the entry runs under. It has room for one, so the bridge cannot be added. */
export function ownShell({ shell }: RegistryEntry): string | undefined {
  return isBridge(shell) ? undefined : shell;
}

export function subjectOf(entry: RegistryEntry, { env }: Registry): Subject {
  return { path: entry.filename, shell: ownShell(entry), env };
}

const MENDED = "`evergreen add` mends that";

function judge(entry: Entry, { release, fits, fault }: Finding, registry: Registry): [Status, note?: string] {
  const { name, filename, shell, isReadable } = entry;
  const remove = `remove it with \`${isBridge(shell) ? "evergreen" : "plugin"} rm ${name}\``;
  if (!existsSync(filename)) return ["missing", `${filename} is missing; install it again, or ${remove}`];
  if (fault) return ["unsupported", `${fault.message}; install another build of it, or ${remove}`];
  const misfit = `it was built for ${release}, and this is Nushell ${registry.release}`;
  if (ownShell(entry) && !fits) {
    const why = `it runs under ${shell}, and an entry has no room for the bridge as well`;
    return ["unsupported", `${misfit}; ${why}, so install a build for this release`];
  }
  if (!isReadable) return ["stale", `this Nushell cannot read its entry; ${MENDED}`];
  if (isBridge(shell) && !existsSync(shell as string)) return ["stale", `its bridge ${shell} has gone; ${MENDED}`];
  if (!isBridge(shell) && !fits) return ["stale", `${misfit}; ${MENDED}`];
  const changed = "its file has changed since it was registered; `evergreen add` refreshes its commands";
  return [isBridge(shell) ? "bridged" : "current", registry.isOlderThan(filename) ? changed : undefined];
}

/** Enough to hide the wait for a silent one, and too few to make a slow machine look silent. */
const AT_ONCE = 8;

export async function mapConcurrent<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const queue = items.entries();
  async function worker(): Promise<void> {
    for (const [index, item] of queue) results[index] = await work(item);
  }
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
  return results;
}

export function survey(entries: readonly Entry[], registry: Registry, patienceMs?: number): Promise<Surveyed[]> {
  return mapConcurrent(entries, async (entry) => {
    const finding = await probe({ ...subjectOf(entry, registry), patienceMs }, registry.release);
    const [status, note] = judge(entry, finding, registry);
    return { ...entry, ...finding, status, note };
  });
}
