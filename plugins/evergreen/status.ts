/** Turns an inspection into a row of `evergreen list`: a status, and a note on what the user can do. */
import { existsSync } from "node:fs";
import { type Dialect, dialectOf, NEWEST_MINOR } from "#internal";
import { type EngineVersion, isKnownRelease, PROBE_TIMEOUT_MS, type WorkingPlugin } from "./bridge/index.ts";
import { type Inspection, isBridge, ownShell } from "./inspect.ts";
import { entryFingerprint, fingerprint } from "./registry/format.ts";
import type { ListedEntry } from "./registry/registry.ts";

export type Status = "current" | "stale" | "bridged" | "unsupported" | "missing";

export type StatusRow = Readonly<{
  name: string;
  built_for: string | null;
  status: Status;
  filename: string;
  note: string | null;
}>;

export interface Diagnosis {
  readonly status: Status;
  /** What is wrong and how to fix it, if anything is. */
  readonly problem?: string | undefined;
}

export const TIMEOUT_NOTE: string = `It did not start within ${PROBE_TIMEOUT_MS / 1000} seconds, so its release is unknown`;

const RUN_ADD = "Run `evergreen add`";

/** Describes a plugin as it is registered in `entry`. */
export function diagnose(entry: ListedEntry, { path, result }: Inspection, engine: EngineVersion): Diagnosis {
  const { name, filename, shell } = entry;
  const isBridged = isBridge(shell);
  const status = isBridged ? "bridged" : "current";
  const remove = `remove it with \`${isBridged ? "evergreen" : "plugin"} rm ${name}\``;
  if (!existsSync(filename)) {
    const fix = path === filename ? `Reinstall it, or ${remove}` : `${RUN_ADD} to use ${path}`;
    return { status: "missing", problem: `${filename} is missing. ${fix}` };
  }
  if (result.kind === "unsupported" || result.kind === "failed") {
    return { status: "unsupported", problem: `${result.message}. Install another build, or ${remove}` };
  }
  if (!entry.isReadable) return { status: "stale", problem: `This Nushell cannot read its registry entry. ${RUN_ADD}` };
  if (isBridged && !existsSync(shell as string)) {
    return { status: "stale", problem: `Its bridge ${shell} is missing. ${RUN_ADD}` };
  }
  if (result.kind === "timeout") return { status, problem: TIMEOUT_NOTE };
  if (isBridged || result.isCompatible) return { status, problem: outdatedNote(entry, result) };
  const mismatch = result.missingInterpreter
    ? `Nushell runs it with \`${result.missingInterpreter}\`, which is not on PATH`
    : `It was built for ${result.release}, and this is Nushell ${engine.release}`;
  if (!ownShell(entry)) return { status: "stale", problem: `${mismatch}. ${RUN_ADD}` };
  return { status: "unsupported", problem: `${mismatch}. ${ownShellNote(entry)}. Install a build for this release` };
}

export function ownShellNote({ shell }: ListedEntry): string {
  return `It is registered with --shell ${shell}, so it cannot also run under the bridge`;
}

/** Compares the entry with what the plugin says now. Modification times would not do: Nix sets them all to 1970. */
function outdatedNote(entry: ListedEntry, { metadata, signatures }: WorkingPlugin): string | undefined {
  if (!signatures) return undefined;
  const stored = entryFingerprint(entry);
  const actual = fingerprint(metadata, isBridge(entry.shell) ? signatures.bridged : signatures.direct);
  if (stored.version !== actual.version || stored.commands !== actual.commands) {
    return `The plugin has changed since it was registered. ${RUN_ADD} to refresh its commands`;
  }
  if (stored.types === actual.types) return undefined;
  const cause = isBridge(entry.shell) ? "were written by an older evergreen or have changed" : "have changed";
  return `Its registered types ${cause}, which can cause type errors. ${RUN_ADD} to repair them`;
}

function unknownReleaseNote({ result }: Inspection, engine: EngineVersion): string | undefined {
  if (result.kind !== "working") return undefined;
  const engineDialect = dialectOf({ protocol: "nu-plugin", version: engine.version }) as Dialect;
  if (isKnownRelease(engineDialect) && isKnownRelease(result.dialect)) return undefined;
  const subject = isKnownRelease(engineDialect)
    ? `The plugin's release ${result.release}`
    : `Nushell ${engine.release}`;
  return `${subject} is newer than this evergreen, which knows releases up to 0.${NEWEST_MINOR}. If the plugin fails, upgrade evergreen`;
}

export function rowOf(entry: ListedEntry, inspection: Inspection, engine: EngineVersion): StatusRow {
  const { result } = inspection;
  const { status, problem } = diagnose(entry, inspection, engine);
  const notes = [problem, unknownReleaseNote(inspection, engine)].filter(Boolean);
  return {
    name: entry.name,
    built_for: (status !== "missing" && "release" in result && result.release) || null,
    status,
    filename: entry.filename,
    note: notes.join(". ") || null,
  };
}
