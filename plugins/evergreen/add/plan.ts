/** Decides what `evergreen add` does with one inspected plugin. It starts nothing and writes nothing. */
import { normalize } from "node:path";
import { bridgeShell, preventsExec } from "../bridge/index.ts";
import { type Inspection, isBridge, ownShell } from "../inspect.ts";
import { isSameFile, type Locations } from "../locations.ts";
import type { Nushell } from "../nushell.ts";
import type { ListedEntry } from "../registry/registry.ts";
import { diagnose, ownShellNote, TIMEOUT_NOTE } from "../status.ts";

export interface PlanOptions {
  readonly all: boolean;
  /** The path to record for the bridge. */
  readonly bridge: string;
  readonly locations: Locations;
  readonly nushell: Nushell;
}

export interface Registration {
  readonly filename: string;
  /** The bridge, the plugin's own shell, or undefined to run it directly. */
  readonly shell: string | undefined;
  /** Whether the only purpose is to store a link. If the plugin cannot run from the link, its entry stays as it is. */
  readonly isOnlyPathChange?: boolean;
}

export interface Plan {
  readonly registration?: Registration | undefined;
  /** Something to tell the user on stderr. */
  readonly notice?: string | undefined;
  /** Why a plugin that the user named cannot be added. */
  readonly failure?: string;
}

/** A plugin that the user named is always registered again, through the bridge if that is possible. */
export function planNamed(inspection: Inspection, options: PlanOptions): Plan {
  const { name, path, entry, result } = inspection;
  if (result.kind === "timeout") return { failure: `${path}: ${TIMEOUT_NOTE}` };
  if (result.kind !== "working") return { failure: result.message };
  const { filename, pathNotice } = choosePath(inspection, options);
  if (!entry || !ownShell(entry)) {
    return { registration: { filename, shell: bridgeShell(options.bridge, result) }, notice: pathNotice };
  }
  if (!result.isCompatible) return { failure: `${path}: ${ownShellNote(entry)}. Install a build for this release` };
  const notice = `Refreshed ${name} without the bridge. ${ownShellNote(entry)}.`;
  return { registration: { filename, shell: entry.shell }, notice };
}

/** A registered plugin is registered again only if that fixes something or, with `--all`, protects it. */
export function planRegistered(entry: ListedEntry, inspection: Inspection, options: PlanOptions): Plan {
  const { name, path, result } = inspection;
  // A plugin whose file has moved is judged by its new file.
  const { status, problem } = diagnose({ ...entry, filename: path }, inspection, options.nushell);
  if (result.kind !== "working" || status === "unsupported") return { notice: `Skipped ${name}. ${problem}.` };

  const isDirect = entry.shell === undefined && result.isCompatible && (result.isVersionAgnostic || !options.all);
  const staysUnbridged = isDirect || ownShell(entry) !== undefined || isBridge(path);
  const { filename, pathNotice } = choosePath(inspection, options);
  const shell = staysUnbridged ? entry.shell : bridgeShell(options.bridge, result);

  const hasMoved = path !== entry.filename;
  const isSlow =
    entry.shell !== undefined && isSameFile(entry.shell, options.bridge) && preventsExec(entry.shell, result);
  const changesShell = normalize(shell ?? "") !== normalize(entry.shell ?? "");
  const isNeeded = problem !== undefined || hasMoved || isSlow || (options.all && changesShell);
  const changesPath = options.all && filename !== entry.filename;

  const cannotProtect = options.all && ownShell(entry) !== undefined && !result.isVersionAgnostic;
  return {
    registration: isNeeded || changesPath ? { filename, shell, isOnlyPathChange: !isNeeded } : undefined,
    notice: cannotProtect ? `Cannot protect ${name} from upgrades. ${ownShellNote(entry)}.` : pathNotice,
  };
}

/** Returns the path to store, and what the user should know about that choice. */
function choosePath(
  { name, path, entry }: Inspection,
  { locations, all }: PlanOptions,
): { filename: string; pathNotice?: string | undefined } {
  const filename = locations.stablePath(path);
  if (!entry || filename === entry.filename) return { filename };
  if (!isSameFile(entry.filename, path)) {
    return { filename, pathNotice: `Using ${filename} for ${name}, because ${entry.filename} is missing.` };
  }
  if (!locations.isUsedByPathInConfig(path)) return { filename };
  const pathNotice = `Cannot switch ${name} to the link ${filename}, because your configuration loads it by its path. Change that line to \`plugin use ${name}\`, and run this again.`;
  return { filename: entry.filename, pathNotice: all ? pathNotice : undefined };
}
