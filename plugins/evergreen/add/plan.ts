/** Decides what `evergreen add` does with one inspected plugin. It writes nothing. */
import { normalize } from "node:path";
import { NuError } from "nu-evergreen";
import { bridgeShell, preventsExec, type WorkingPlugin } from "../bridge/index.ts";
import { canBridge, type Inspection, isBridge, ownShell } from "../inspect.ts";
import { isSameFile } from "../locations.ts";
import { expandPath } from "../nushell/nushell.ts";
import { choosePath, ownShellNote } from "../protection.ts";
import type { Setup } from "../setup.ts";
import { diagnose, TIMEOUT_NOTE } from "../status.ts";

/**
 * What the user asked for. A plugin that was `named` goes on the bridge. For the others, `repair` fixes what is broken
 * now, and `protect` also what an upgrade would break.
 */
export type Goal = "named" | "protect" | "repair";

export interface Plan {
  /** The entry to write, if it must change. Its `shell` is the bridge, the plugin's own, or undefined. */
  readonly registration?: { readonly filename: string; readonly shell: string | undefined } | undefined;
  /** Things to tell the user on stderr. */
  readonly notices?: readonly string[];
  /** Why a plugin that the user named cannot be added. */
  readonly failure?: string;
}

export async function planPlugin(inspection: Inspection, goal: Goal, setup: Setup): Promise<Plan> {
  const { name, path, entry, result } = inspection;
  // A plugin whose file has moved is judged by its new file.
  const diagnosis = entry && (await diagnose({ ...entry, filename: path }, inspection, setup));
  if (result.kind !== "working" || diagnosis?.status === "unsupported") {
    if (goal !== "named") return { notices: [`Skipped ${name}. ${diagnosis?.problem}.`] };
    if ("message" in result) return { failure: result.message };
    return { failure: `${path}: ${diagnosis?.problem ?? TIMEOUT_NOTE}` };
  }

  const shell = chooseShell(inspection, result, goal, setup);
  const hasMoved = entry !== undefined && !isSameFile(entry.filename, path);
  const isSlow = isBridge(entry?.shell) && preventsExec(entry?.shell as string, result);
  const isBroken = diagnosis?.problem !== undefined || hasMoved || isSlow;
  if (goal === "repair" && !isBroken) return {};

  const failure = entry ? undefined : await findReplacedUse(name, setup);
  if (failure) return { failure };
  const { filename, obstacle } = await choosePath(inspection, isBridge(shell), setup);
  const isChanged = isBroken || filename !== entry?.filename || normalize(shell ?? "") !== normalize(entry.shell ?? "");
  const notices = hasMoved ? [`Using ${filename} for ${name}, because ${entry.filename} is missing.`] : [];
  if (goal === "protect" || (goal === "named" && isChanged)) {
    const cannotBridge = entry && ownShell(entry) && shell === entry.shell && !result.isVersionAgnostic;
    const reason = cannotBridge ? ownShellNote(entry) : obstacle;
    if (reason) notices.push(`Cannot protect ${name} from upgrades. ${reason}.`);
  }
  return { registration: isChanged ? { filename, shell } : undefined, notices };
}

function chooseShell(inspection: Inspection, plugin: WorkingPlugin, goal: Goal, setup: Setup): string | undefined {
  const current = inspection.entry?.shell;
  const needsBridge = { named: true, protect: !plugin.isVersionAgnostic, repair: !plugin.isCompatible }[goal];
  if (!canBridge(inspection, setup.nushell) || !(needsBridge || isBridge(current))) return current;
  if (setup.bridge) return bridgeShell(setup.bridge, plugin);
  throw new NuError("The evergreen executable has been removed since it was started", {
    help: "Register the new one with `plugin add`, then restart Nushell",
    code: "nu_plugin_evergreen::not_added",
  });
}

/** A new file replaces the entry of the same name, which the configuration may load by the old file's path. */
async function findReplacedUse(name: string, { registry, config, nushell }: Setup): Promise<string | undefined> {
  const old = registry.entries.find((entry) => entry.name === name)?.filename;
  if (old === undefined) return undefined;
  for (const { place, argument } of (await config()).usesByPathOf(name)) {
    if (!isSameFile(await expandPath(argument, nushell), old)) continue;
    return `${place} loads ${old} by its path, and would fail if it were replaced. Change it to \`plugin use ${name}\``;
  }
  return undefined;
}
