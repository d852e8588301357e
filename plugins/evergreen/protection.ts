/** Decides which paths an entry needs in order to survive an upgrade, and says what stands in the way. */
import { resolvePluginFile, type WorkingPlugin } from "./bridge/index.ts";
import type { ConfigLine } from "./config/config.ts";
import { canBridge, directPath, isBridge, type Target } from "./inspect.ts";
import { isSameFile } from "./locations.ts";
import type { ListedEntry } from "./registry/registry.ts";
import type { Setup } from "./setup.ts";

export interface PathChoice {
  readonly filename: string;
  /** Why a more stable path cannot be stored, and what the user can do about it. */
  readonly obstacle?: string | undefined;
}

/** Chooses the path to store for a plugin that will run with or without the bridge. */
export async function choosePath(target: Target, isBridged: boolean, setup: Setup): Promise<PathChoice> {
  const { name, path, entry, isTyped } = target;
  const real = resolvePluginFile(path);
  const stored = entry && isSameFile(entry.filename, path) ? entry.filename : undefined;
  const stable = setup.locations.stablePath(stored ?? (isTyped ? path : real), isTyped ? path : undefined);
  // A `plugin use PATH` matches the path that is stored now or, for a new entry, the one that `plugin add` would store.
  const usable = stored ?? real;
  const [use] = stable === usable ? [] : (await setup.config()).usesByPathOf(name);
  if (use) {
    const fix = `Change it to \`plugin use ${name}\`, and run ${setup.registry.suggest("evergreen add --all")}`;
    return { filename: usable, obstacle: `${use.place} loads it by its path, so ${stable} cannot be used. ${fix}` };
  }
  const filename = isBridged || stable === stored ? stable : await directPath(target, stable, setup.nushell);
  // Only the user knows whether a link that is not a package manager's will stay.
  const [link] = setup.locations.lessVersionedPaths(stable);
  const advice = link && `If the link ${link} is permanent, run ${setup.registry.suggest("evergreen add", link)}`;
  return { filename, obstacle: advice && `Its path has a version in it. ${advice}` };
}

export function ownShellNote({ shell }: ListedEntry): string {
  return `It is registered with --shell ${shell}, so it cannot also run under the bridge`;
}

export function additionNote({ place, name }: ConfigLine, subject: string): string {
  const effect = `${name === undefined ? "may take" : "takes"} ${subject} off the bridge each time it runs`;
  return `\`plugin add\` at ${place} ${effect}. Change it to \`evergreen add\`, or remove it`;
}

/** Returns why the next upgrade may break a plugin that works now, with the remedy. It is empty if nothing would. */
export async function findRisks(
  target: Target & { readonly entry: ListedEntry },
  plugin: WorkingPlugin | undefined,
  setup: Setup,
): Promise<string[]> {
  const { name, entry } = target;
  const runAll = `Run ${setup.registry.suggest("evergreen add --all")}`;
  const isBridged = isBridge(entry.shell);
  const risks: string[] = [];
  if (!plugin?.isVersionAgnostic) {
    if (!canBridge(target, setup.nushell)) return [`${ownShellNote(entry)}. An upgrade of Nushell will break it`];
    risks.push(...(await setup.config()).additionsOf(name).map((line) => additionNote(line, "it")));
    if (!isBridged) return [...risks, `An upgrade of Nushell will break it. ${runAll}`];
  }
  const { filename, obstacle } = await choosePath({ ...target, isTyped: false }, isBridged, setup);
  const shell = entry.shell as string;
  if (obstacle) risks.push(`An upgrade may delete its file. ${obstacle}`);
  else if (filename !== entry.filename) risks.push(`An upgrade may delete its file. ${runAll} to use ${filename}`);
  else if (isBridged && setup.locations.stablePath(shell) !== shell) {
    risks.push(`An upgrade may delete its bridge. ${runAll}`);
  }
  return risks;
}
