import { existsSync } from "node:fs";
import { NuError } from "nu-evergreen";
import { type Entry, isSameFile, type Registry } from "./registry.ts";
import { isBridge, ownShell, type Surveyed, survey } from "./survey.ts";

/** Registers plugins through the bridge, or with no paths every stale one. One that fails does not stop the others. */
export async function addAll(registry: Registry, paths: readonly string[]): Promise<Surveyed[]> {
  const entries = await registry.entries();
  const surveyed = paths.length > 0 ? [] : await survey(entries, registry.release);
  const stale = surveyed.filter(({ status }) => status === "stale").map(({ filename }) => filename);
  const added: string[] = [];
  const faults: string[] = [];
  for (const path of new Set([...paths, ...stale])) {
    const fault = objectionTo(path, entries) ?? (await attempt(registry, path));
    if (fault === undefined) added.push(path);
    else faults.push(fault);
  }

  const isAdded = ({ filename, shell }: Entry): boolean =>
    isBridge(shell) && added.some((path) => isSameFile(path, filename));
  const fresh = added.length > 0 ? (await registry.entries()).filter(isAdded) : [];
  if (faults.length === 0) return survey(fresh, registry.release);
  const others = fresh.length > 0 ? `; added: ${fresh.map(({ name }) => name).join(", ")}` : "";
  throw new NuError(faults.join("\n"), {
    label: `${faults.length} not added`,
    help: `the registry is as it was for ${faults.length > 1 ? "these" : "this one"}${others}`,
    code: "nu_plugin_evergreen::not_added",
    at: "paths",
  });
}

function objectionTo(path: string, entries: readonly Entry[]): string | undefined {
  if (!existsSync(path)) return `${path} is missing`;
  if (isBridge(path)) return `${path} is the bridge itself`;
  const old = entries.find(({ filename }) => isSameFile(filename, path));
  const shell = old && ownShell(old);
  return shell && `${path} runs under ${shell}, and an entry has no room for the bridge as well`;
}

/** Gives the reason, if it fails. */
async function attempt(registry: Registry, path: string): Promise<string | undefined> {
  try {
    await registry.add(path, process.execPath);
    return undefined;
  } catch (error) {
    if (!(error instanceof NuError)) throw error;
    const { message, label } = error;
    return message.includes(path) ? message : [path, message, label].filter(Boolean).join(": ");
  }
}
