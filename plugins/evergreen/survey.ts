/** What state each registered plugin is in. */
import { existsSync } from "node:fs";
import { type Finding, nameOf, probe } from "#bridge";
import type { Entry } from "./registry.ts";

export type Status = "current" | "stale" | "bridged" | "unsupported" | "missing";

export interface Surveyed extends Entry, Finding {
  readonly status: Status;
}

export function isBridge(path: string | undefined): boolean {
  return path !== undefined && nameOf(path) === "evergreen";
}

/** A program of its own that the entry runs under. It has room for one, so the bridge cannot be added. */
export function ownShell({ shell }: Entry): string | undefined {
  return isBridge(shell) ? undefined : shell;
}

function statusOf(entry: Entry, { fits, fault }: Finding): Status {
  const { filename, shell, isReadable } = entry;
  if (!existsSync(filename)) return "missing";
  if (fault) return "unsupported";
  if (ownShell(entry)) return fits ? "current" : "unsupported";
  // An entry that Nushell cannot load, or whose bridge has gone, is mended by `evergreen add` like any stale one.
  if (!isReadable) return "stale";
  if (shell) return existsSync(shell) ? "bridged" : "stale";
  return fits ? "current" : "stale";
}

/** Enough to hide the wait for a silent one, and too few to make a slow machine look silent. */
const AT_ONCE = 8;

export async function survey(entries: readonly Entry[], release: string): Promise<Surveyed[]> {
  const surveyed: Surveyed[] = [];
  const queue = entries.entries();
  async function work(): Promise<void> {
    for (const [index, entry] of queue) {
      const finding = await probe(entry.filename, ownShell(entry), release);
      surveyed[index] = { ...entry, ...finding, status: statusOf(entry, finding) };
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return surveyed;
}
