/** Turns an inspection into a row of `evergreen list`: a status, and a note on what the user can do. */
import { existsSync } from "node:fs";
import { type Dialect, dialectOf, NEWEST_MINOR } from "#internal";
import { type EngineVersion, isKnownRelease, PROBE_TIMEOUT_MS, type WorkingPlugin } from "./bridge/index.ts";
import { canBridge, type Inspection, isBridge } from "./inspect.ts";
import { additionNote, findRisks, ownShellNote } from "./protection.ts";
import { entryFingerprint, fingerprint } from "./registry/format.ts";
import type { ListedEntry } from "./registry/registry.ts";
import type { Setup } from "./setup.ts";

export type Status = "current" | "stale" | "bridged" | "unsupported" | "missing";

export type StatusRow = Readonly<{
  name: string;
  built_for: string | null;
  status: Status;
  filename: string;
  note: string | null;
  protected: boolean;
}>;

export interface Diagnosis {
  readonly status: Status;
  /** What is wrong now and how to fix it, if anything is. */
  readonly problem?: string | undefined;
}

export const TIMEOUT_NOTE: string = `It did not start within ${PROBE_TIMEOUT_MS / 1000} seconds, so its release is unknown`;

/** Describes a plugin as it is registered in `entry`. */
export async function diagnose(entry: ListedEntry, inspection: Inspection, setup: Setup): Promise<Diagnosis> {
  const { name, filename, shell } = entry;
  const { path, result } = inspection;
  const isBridged = isBridge(shell);
  const status = isBridged ? "bridged" : "current";
  const runAdd = `Run ${setup.registry.suggest("evergreen add")}`;
  if (!existsSync(filename)) {
    const fix = path === filename ? `Reinstall it, or ${await removalAdvice(name, setup)}` : `${runAdd} to use ${path}`;
    return { status: "missing", problem: `${filename} is missing. ${fix}` };
  }
  if (result.kind === "unsupported" || result.kind === "failed") {
    const fix = result.kind === "failed" ? "If that lasts, reinstall it" : "Install a newer build";
    return { status: "unsupported", problem: `${result.message}. ${fix}, or ${await removalAdvice(name, setup)}` };
  }
  if (!entry.isReadable) return { status: "stale", problem: `This Nushell cannot read its registry entry. ${runAdd}` };
  if (isBridged && !existsSync(shell as string)) {
    return { status: "stale", problem: `Its bridge ${shell} is missing. ${runAdd}` };
  }
  if (result.kind === "timeout") return { status, problem: TIMEOUT_NOTE };
  if (isBridged || result.isCompatible) return { status, problem: outdatedNote(entry, result, runAdd) };
  const mismatch = result.missingInterpreter
    ? `Nushell runs it with \`${result.missingInterpreter}\`, which is not on PATH`
    : `It was built for ${result.release}, and this is Nushell ${setup.nushell.release}`;
  if (canBridge(inspection, setup.nushell)) return { status: "stale", problem: `${mismatch}. ${runAdd}` };
  return { status: "unsupported", problem: `${mismatch}. ${ownShellNote(entry)}. Install a build for this release` };
}

/** Nushell rejects a whole configuration that has `plugin use` of an unregistered plugin, so those lines go first. */
async function removalAdvice(name: string, { config, registry }: Setup): Promise<string> {
  const places = (await config()).usesOf(name).map(({ place }) => place);
  const first = places.length > 0 ? `delete \`plugin use\` at ${places.join(", ")} and ` : "";
  return `${first}remove it with ${registry.suggest("plugin rm", name)}`;
}

/** Compares the entry with what the plugin says now. Modification times would not do: Nix sets them all to 1970. */
function outdatedNote(entry: ListedEntry, { metadata, signatures }: WorkingPlugin, runAdd: string): string | undefined {
  if (!signatures) return undefined;
  const stored = entryFingerprint(entry);
  const actual = fingerprint(metadata, isBridge(entry.shell) ? signatures.bridged : signatures.direct);
  if (stored.version !== actual.version || stored.commands !== actual.commands) {
    return `The plugin has changed since it was registered. ${runAdd} to refresh its commands`;
  }
  if (stored.types === actual.types) return undefined;
  const cause = isBridge(entry.shell) ? "were written by an older evergreen or have changed" : "have changed";
  return `Its registered types ${cause}, which can cause type errors. ${runAdd} to repair them`;
}

function unknownReleaseNote(plugin: WorkingPlugin, engine: EngineVersion): string | undefined {
  const engineDialect = dialectOf({ protocol: "nu-plugin", version: engine.version }) as Dialect;
  if (isKnownRelease(engineDialect) && isKnownRelease(plugin.dialect)) return undefined;
  const subject = isKnownRelease(engineDialect)
    ? `The plugin's release ${plugin.release}`
    : `Nushell ${engine.release}`;
  return `${subject} is newer than this evergreen, which knows releases up to 0.${NEWEST_MINOR}. If the plugin fails, upgrade evergreen`;
}

export async function rowOf(entry: ListedEntry, inspection: Inspection, setup: Setup): Promise<StatusRow> {
  const { result } = inspection;
  const plugin = result.kind === "working" ? result : undefined;
  const { status, problem } = await diagnose(entry, inspection, setup);
  // A slow plugin's release is unknown, but on the bridge it does not matter.
  const works = status === "bridged" || (status === "current" && plugin !== undefined);
  const risks = works ? await findRisks({ ...inspection, entry }, plugin, setup) : [];
  // The remedy for a stale plugin would not last beyond the next start.
  const additions = status === "stale" ? (await setup.config()).additionsOf(entry.name) : [];
  const notes = [
    problem,
    ...risks,
    ...additions.map((line) => additionNote(line, "it")),
    plugin && unknownReleaseNote(plugin, setup.nushell),
  ];
  return {
    name: entry.name,
    built_for: (status !== "missing" && "release" in result && result.release) || null,
    status,
    filename: entry.filename,
    note: notes.filter(Boolean).join(". ") || null,
    protected: works && risks.length === 0,
  };
}
