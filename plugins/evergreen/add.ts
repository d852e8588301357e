/** `evergreen add`: makes the new entries one by one, and puts them in place together. */
import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { NuError } from "nu-evergreen";
import { followsEngine, outlineOf, type RegistryEntry, wantsMark, withExecMarker, withShell } from "./bridge/index.ts";
import { isBridge, mapConcurrent, ownShell, type Surveyed, subjectOf, survey } from "./inspect.ts";
import { type Entry, isSameFile, type Registry } from "./registry/registry.ts";
import type { PluginSpecifier } from "./specifiers.ts";

export interface Request {
  /** The plugins that the user named, if any. */
  readonly named: readonly PluginSpecifier[] | undefined;
  readonly all: boolean;
}

/** Why one plugin cannot be added. The others go on. */
class Refusal extends Error {}

export async function addPlugins(registry: Registry, entries: readonly Entry[], request: Request): Promise<Surveyed[]> {
  const { named, all } = request;
  const surveyed = named && !all ? [] : await survey(entries, registry);
  const isFragile = await mapConcurrent(surveyed, async (entry) => {
    const isDirect = entry.status === "current" && entry.shell === undefined;
    return all && isDirect && !(await followsEngine(subjectOf(entry, registry)));
  });
  const files = new Map<string, string>();
  function claim(entry: RegistryEntry): RegistryEntry {
    const first = files.get(entry.name) ?? entry.filename;
    if (first !== entry.filename) throw new Refusal(`${entry.filename} has the same name as ${first}`);
    files.set(entry.name, first);
    return entry;
  }
  const makers = [
    ...surveyed.map((entry, index) => () => renewed(entry, isFragile[index] === true, registry)),
    ...(named ?? []).map((meaning) => async () => claim(await entryNamed(meaning, entries, registry))),
  ];
  const made: RegistryEntry[] = [];
  const faults: string[] = [];
  for (const make of makers) {
    try {
      const entry = await make();
      if (entry) made.push(entry);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      faults.push(error.message);
    }
  }
  await registry.apply(made);

  const names = [...new Set(made.map(({ name }) => name))];
  if (registry.file === undefined) console.error("This Nushell uses no plugin registry, so there is nothing to mend.");
  for (const { name, status, note } of surveyed) {
    if (status === "missing" || status === "unsupported") console.error(`${name} was not mended: ${note}.`);
  }
  if (names.length > 0) {
    const uses = names.map((name) => `plugin use ${name}`).join("; ");
    console.error(`Each new Nushell has the change. For this one, restart it or run: ${uses}`);
  }
  if (faults.length > 0) {
    const others = names.length > 0 ? `; added: ${names.join(", ")}` : "";
    throw new NuError(faults.join("\n"), {
      label: `${faults.length} not added`,
      help: `the registry is as it was for ${faults.length > 1 ? "these" : "this one"}${others}`,
      code: "nu_plugin_evergreen::not_added",
      at: "paths",
    });
  }
  const fresh = names.length > 0 ? (await registry.entries()).filter(({ name }) => names.includes(name)) : [];
  return survey(fresh, registry);
}

/** A new entry, unless the old one is as good or nothing can be done. */
async function renewed(old: Surveyed, isFragile: boolean, registry: Registry): Promise<RegistryEntry | undefined> {
  const { status, filename, shell, fits } = old;
  if (status === "missing" || status === "unsupported") return undefined;
  const staysDirect = ownShell(old) !== undefined || isBridge(filename) || (status === "current" && !isFragile);
  const entry = staysDirect ? await registered(filename, shell, registry) : await bridged(filename, registry);
  const isNew = status === "stale" || registry.isOlderThan(filename) || outlineOf(entry) !== outlineOf(old);
  // Under another copy of the bridge it works as well, and stays there.
  const isMoved = entry.shell !== shell && (!shell || (fits && isSameFile(shell, process.execPath)));
  return isNew || isMoved ? entry : undefined;
}

async function entryNamed(
  { typed, paths }: PluginSpecifier,
  entries: readonly Entry[],
  registry: Registry,
): Promise<RegistryEntry> {
  for (const path of paths) {
    if (isBridge(path)) throw new Refusal(`${path} is the bridge itself`);
    if (isAbsolute(path) && !existsSync(path)) throw new Refusal(`${path} is missing`);
    const old = entries.find(({ filename }) => isAbsolute(path) && isSameFile(filename, path));
    if (old && ownShell(old)) {
      const [{ fits }] = (await survey([old], registry)) as [Surveyed];
      const why = `${path} runs under ${old.shell}, and an entry has no room for the bridge as well`;
      if (!fits) throw new Refusal(why);
      console.error(`${why}. It was refreshed as it is.`);
      return registered(path, old.shell, registry);
    }
    try {
      return await bridged(path, registry);
    } catch (error) {
      // Whatever Nushell finds, it starts the bridge for, and that names its faults.
      const isFound = isAbsolute(path) || (error as Error).cause === "nu_evergreen::unusable_plugin";
      if (isFound || !(error instanceof Refusal)) throw error;
    }
  }
  const places = "it is no registered name, and no plugin's file here or in NU_PLUGIN_DIRS";
  throw new Refusal(paths.length > 0 ? `${typed} is missing: ${places}` : `${typed} matches no plugin's file`);
}

async function bridged(path: string, registry: Registry): Promise<RegistryEntry> {
  const entry = await registered(path, process.execPath, registry);
  return (await wantsMark(subjectOf(entry, registry)))
    ? withShell(entry, withExecMarker(entry.shell as string))
    : entry;
}

async function registered(path: string, shell: string | undefined, registry: Registry): Promise<RegistryEntry> {
  try {
    return await registry.entryFor(path, shell);
  } catch (error) {
    if (!(error instanceof NuError)) throw error;
    const { message, label, code } = error;
    throw new Refusal(message.includes(path) ? message : [path, message, label].filter(Boolean).join(": "), {
      cause: code,
    });
  }
}
