/**
 * `evergreen add`, in three steps: inspect the plugins (`inspect.ts`), plan what to do with each (`plan.ts`), and apply
 * the plans to the registry in a single write. One plugin that fails does not keep the others from being added.
 */
import { NuError } from "nu-evergreen";
import { type Inspection, inspectPlugins, isBridge, nameAt, targetOf } from "../inspect.ts";
import { isStarting } from "../nushell/nushell.ts";
import { additionNote } from "../protection.ts";
import type { ListedEntry } from "../registry/registry.ts";
import type { Setup } from "../setup.ts";
import { rowOf, type StatusRow } from "../status.ts";
import { type Goal, planPlugin } from "./plan.ts";
import { resolveSpecifiers } from "./specifiers.ts";

export interface AddRequest {
  /** The names, paths and globs that the user gave. Undefined if there were none, which differs from an empty list. */
  readonly specifiers: readonly string[] | undefined;
  readonly all: boolean;
}

interface Step extends Inspection {
  readonly goal: Goal;
  readonly notices: readonly string[];
  readonly failure?: string | undefined;
  /** The new entry, if the old one must change. */
  readonly created?: ListedEntry | undefined;
}

/**
 * Returns the rows of the plugins that were named or changed. Nushell prints the last value of a configuration file, so
 * a call from there that changes nothing returns nothing.
 */
export async function addPlugins(setup: Setup, { specifiers, all }: AddRequest): Promise<StatusRow[] | null> {
  const { nushell, registry, locations } = setup;
  const named = await resolveSpecifiers(specifiers ?? [], setup);
  const others = specifiers && !all ? [] : registry.entries;
  const targets = [
    ...others
      .filter(({ name }) => !named.targets.some((target) => target.name === name))
      .map((entry) => ({ ...targetOf(entry, locations), goal: (all ? "protect" : "repair") as Goal })),
    ...named.targets.map((target) => ({ ...target, goal: "named" as Goal })),
  ];
  const steps: Step[] = [];
  for (const inspection of await inspectPlugins(targets, nushell)) steps.push(await prepare(inspection, setup));

  const changed = steps.filter(({ created }) => created);
  const notices = [
    ...steps.flatMap((step) => step.notices),
    ...(await describeAdditions(specifiers && !all ? changed : steps, setup)),
    ...(all ? describeUnregistered(steps, setup) : []),
  ];
  const shown = steps.filter(({ goal, created, failure }) => created || (goal === "named" && !failure));
  const isSilent = changed.length === 0 && (await isStarting(nushell));
  // The rows are made first, so that Ctrl-C cannot come between the write and the report of it.
  const rows = isSilent ? null : await describeRows(shown, setup);
  await registry.update(changed.flatMap(({ created }) => created ?? []));

  const names = changed.map(({ name }) => name).sort();
  for (const notice of notices) console.error(notice);
  // `plugin use` would not do, because it does not reach code that was parsed earlier, such as a prompt.
  if (names.length > 0) console.error(`Registry updated. Restart Nushell to use ${names.join(", ")}.`);
  if (registry.file === undefined) console.error("This Nushell has no plugin registry, so there is nothing to update.");
  throwIfFailed([...named.failures, ...steps.flatMap(({ failure }) => failure ?? [])], names);
  return rows;
}

/** Plans one plugin, and creates its new entry if it needs one. */
async function prepare(inspection: Inspection & { readonly goal: Goal }, setup: Setup): Promise<Step> {
  const { registration, notices = [], failure } = await planPlugin(inspection, inspection.goal, setup);
  if (!registration) return { ...inspection, notices, failure };
  try {
    const created = await setup.registry.createEntry(inspection.name, registration.filename, registration.shell);
    return { ...inspection, notices, created };
  } catch (error) {
    setup.nushell.signal.throwIfAborted();
    if (!(error instanceof NuError)) throw error;
    return { ...inspection, notices: [], failure: `${inspection.path}: ${error.message}` };
  }
}

async function describeRows(steps: readonly Step[], setup: Setup): Promise<StatusRow[]> {
  const rows = await Promise.all(steps.map((step) => rowOf((step.created ?? step.entry) as ListedEntry, step, setup)));
  return rows.sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Names each line of the configuration that would undo the bridging of these plugins. */
async function describeAdditions(steps: readonly Step[], setup: Setup): Promise<string[]> {
  const bridged = steps.filter(
    ({ created, entry, result }) =>
      isBridge((created ?? entry)?.shell) && !(result.kind === "working" && result.isVersionAgnostic),
  );
  if (bridged.length === 0) return [];
  const config = await setup.config();
  const pairs = bridged.flatMap(({ name }) => config.additionsOf(name).map((line) => ({ name, line })));
  return [...Map.groupBy(pairs, ({ line }) => line)].map(
    ([line, group]) => `${additionNote(line, group.map(({ name }) => name).join(", "))}.`,
  );
}

function describeUnregistered(steps: readonly Step[], { locations, registry }: Setup): string[] {
  const known = new Set(["evergreen", ...steps.map(({ name }) => name)]);
  const files = locations.listAll().filter((file) => !known.has(nameAt(file)));
  const names = [...new Set(files.map(nameAt))];
  if (names.length === 0 || registry.file === undefined) return [];
  return [
    `Found but not registered: ${names.join(", ")}. To add them, run ${registry.suggest("evergreen add", ...names)}.`,
  ];
}

function throwIfFailed(failures: readonly string[], added: readonly string[]): void {
  if (failures.length === 0) return;
  const others = added.length > 0 ? `. Plugins added: ${added.join(", ")}` : "";
  throw new NuError(failures.join("\n"), {
    label: `${failures.length} not added`,
    help: `The registry is unchanged for ${failures.length > 1 ? "these plugins" : "this plugin"}${others}`,
    code: "nu_plugin_evergreen::not_added",
    at: "paths",
  });
}
