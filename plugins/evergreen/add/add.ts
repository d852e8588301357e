/**
 * `evergreen add`, in three steps: inspect the plugins (`inspect.ts`), plan what to do with each (`plan.ts`), and apply
 * the plans to the registry in a single write. One plugin that fails does not keep the others from being added.
 */
import { NuError } from "nu-evergreen";
import { quote } from "#internal";
import { directPath, type Inspection, inspectPlugins, isBridge, targetOf } from "../inspect.ts";
import { Locations } from "../locations.ts";
import type { Nushell } from "../nushell.ts";
import type { RegistryEntry } from "../registry/format.ts";
import type { ListedEntry, Registry } from "../registry/registry.ts";
import { rowOf, type StatusRow } from "../status.ts";
import { type Plan, type PlanOptions, planNamed, planRegistered, type Registration } from "./plan.ts";
import { resolveSpecifiers } from "./specifiers.ts";

export interface AddRequest {
  /** The names, paths and globs that the user gave. Undefined if there were none, which differs from an empty list. */
  readonly specifiers: readonly string[] | undefined;
  readonly all: boolean;
}

interface Step extends Plan {
  readonly inspection: Inspection;
}

interface Outcome {
  readonly added: readonly { readonly entry: RegistryEntry; readonly inspection: Inspection }[];
  readonly failures: readonly string[];
}

export async function addPlugins(
  nushell: Nushell,
  registry: Registry,
  { specifiers, all }: AddRequest,
): Promise<StatusRow[]> {
  const [entries, locations] = await Promise.all([registry.entries(), Locations.load(nushell)]);
  const named = await resolveSpecifiers(specifiers ?? [], entries, locations, nushell);
  const others = specifiers && !all ? [] : entries.filter((entry) => !named.targets.some((it) => it.entry === entry));
  const inspections = await inspectPlugins(
    [...others.map((entry) => targetOf(entry, locations)), ...named.targets],
    nushell,
  );

  const options: PlanOptions = { all, bridge: requireBridge(locations), locations, nushell };
  const steps = inspections.map((inspection, index): Step => {
    const entry = others[index];
    return { inspection, ...(entry ? planRegistered(entry, inspection, options) : planNamed(inspection, options)) };
  });

  const { added, failures } = await apply(steps, registry, nushell);
  const names = [...new Set(added.map(({ entry }) => entry.name))].sort();
  for (const { notice } of steps) if (notice) console.error(notice);
  printSummary(names, registry, all && !specifiers && failures.length === 0 && !steps.some(({ notice }) => notice));
  throwIfFailed([...named.failures, ...failures], names);
  return names.map((name) => {
    const { entry, inspection } = added.findLast((each) => each.entry.name === name) as Outcome["added"][number];
    const listed: ListedEntry = { ...entry, isReadable: true };
    return rowOf(listed, inspection, nushell);
  });
}

function requireBridge(locations: Locations): string {
  const bridge = locations.bridgePath();
  if (bridge) return bridge;
  throw new NuError("The evergreen executable has been removed since it was started", {
    help: "Register the new one with `plugin add`, then restart Nushell",
    code: "nu_plugin_evergreen::not_added",
  });
}

async function apply(steps: readonly Step[], registry: Registry, nushell: Nushell): Promise<Outcome> {
  const added: Outcome["added"][number][] = [];
  const failures = steps.flatMap(({ failure }) => failure ?? []);
  for (const { inspection, registration } of steps) {
    if (!registration) continue;
    try {
      const entry = await createEntry(inspection, registration, registry, nushell);
      if (entry) added.push({ inspection, entry });
    } catch (error) {
      if (!(error instanceof NuError)) throw error;
      const { message, label } = error;
      const { path } = inspection;
      failures.push(message.includes(path) ? message : [path, message, label].filter(Boolean).join(": "));
    }
  }
  await registry.update(added.map(({ entry }) => entry));
  return { added, failures };
}

async function createEntry(
  inspection: Inspection,
  registration: Registration,
  registry: Registry,
  nushell: Nushell,
): Promise<RegistryEntry | undefined> {
  const { filename } = registration;
  const path = isBridge(registration.shell) ? filename : await directPath(inspection, filename, nushell);
  if (registration.isOnlyPathChange && path !== filename) return undefined;
  return registry.createEntry(path, registration.shell);
}

function printSummary(added: readonly string[], registry: Registry, isAlreadyProtected: boolean): void {
  if (added.length > 0) {
    const commands = added.map((name) => `plugin use ${/^[\w-]+$/.test(name) ? name : quote(name)}`).join("; ");
    console.error(`Registry updated. Restart Nushell, or run: ${commands}`);
  } else if (registry.file === undefined) {
    console.error("This Nushell has no plugin registry, so there is nothing to update.");
  } else if (isAlreadyProtected) {
    console.error("Nothing to do: every registered plugin is already bridged or works on any release.");
  }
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
