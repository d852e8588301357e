/** Resolves what a user types or pipes into `evergreen add` (names, paths and globs) to plugin files. */
import { existsSync } from "node:fs";
import { basename, dirname, join, parse, relative, sep } from "node:path";
import { Glob, NuError, type NuRecord, type Value } from "nu-evergreen";
import { toAbsolutePath } from "#internal";
import { isPluginFile, PLUGIN_PREFIX, pluginNameOf, resolvePluginFile } from "../bridge/index.ts";
import { isBridge, type Target, targetOf } from "../inspect.ts";
import { isSameFile, type Locations, withExecutableSuffix } from "../locations.ts";
import type { Nushell } from "../nushell.ts";
import type { ListedEntry } from "../registry/registry.ts";

export interface ResolvedSpecifiers {
  readonly targets: readonly Target[];
  /** A message for each specifier that names no plugin. */
  readonly failures: readonly string[];
}

const WILDCARD = /[*?[{]/;

/** Text has one specifier on each line. A table has them in a column, as `ls`, `plugin list` and `which` do. */
export function specifiersIn(value: Value): string[] {
  if (value instanceof NuError) throw value;
  if (value instanceof Glob) return [value.pattern];
  if (typeof value === "string") return value.split("\n").flatMap((line) => line.trim() || []);
  if (Array.isArray(value)) return value.flatMap(specifiersIn);
  const { filename, path, name } = (value ?? {}) as NuRecord;
  const cell = filename ?? path ?? name;
  if (typeof cell === "string") return [cell];
  throw new NuError("Expected plugin names or paths", {
    help: "Pipe in strings, or a table with a `filename`, `path` or `name` column",
    code: "nu_evergreen::type_mismatch",
  });
}

export async function resolveSpecifiers(
  specifiers: readonly string[],
  entries: readonly ListedEntry[],
  locations: Locations,
  nushell: Nushell,
): Promise<ResolvedSpecifiers> {
  const targets: Target[] = [];
  const failures: string[] = [];
  for (const specifier of specifiers) {
    const input = specifier.startsWith("~") ? specifier : toAbsolutePath(nushell.cwd, specifier);
    const expanded = String(await nushell.builtins.run("path expand", { input, flags: { "no-symlink": true } }));
    const paths = filesFor(specifier, expanded, entries, locations);
    if (paths.length === 0) failures.push(notFoundMessage(specifier));
    for (const path of paths) {
      const name = pluginNameOf(resolvePluginFile(path));
      const earlier = targets.find((target) => pluginNameOf(resolvePluginFile(target.path)) === name);
      if (isBridge(path)) failures.push(`${path} is the bridge itself`);
      else if (!earlier) targets.push({ path, entry: entryFor(path, entries, locations) });
      else if (!isSameFile(earlier.path, path)) failures.push(`${path} has the same plugin name as ${earlier.path}`);
    }
  }
  return { targets, failures };
}

function entryFor(path: string, entries: readonly ListedEntry[], locations: Locations): ListedEntry | undefined {
  return entries.find((entry) => isSameFile(targetOf(entry, locations).path, path));
}

function notFoundMessage(specifier: string): string {
  if (WILDCARD.test(specifier)) return `\`${specifier}\` matches no plugin file`;
  if (specifier !== basename(specifier)) return `${specifier} is missing`;
  return `Plugin \`${specifier}\` not found in the registry, the current directory, NU_PLUGIN_DIRS or PATH`;
}

/** `expanded` is the specifier as an absolute path. */
function filesFor(
  specifier: string,
  expanded: string,
  entries: readonly ListedEntry[],
  locations: Locations,
): string[] {
  const isName = specifier === basename(specifier) && !specifier.startsWith(PLUGIN_PREFIX);
  const fileName = isName ? PLUGIN_PREFIX + specifier : specifier;
  const isNamed = ({ name, filename }: ListedEntry): boolean =>
    [name, basename(filename), PLUGIN_PREFIX + name, filename].includes(specifier);
  const entry = entries.find(isNamed);
  const registered = entry && targetOf(entry, locations).path;
  if (isName && registered) return [registered];

  const local = withExecutableSuffix(isName ? join(dirname(expanded), fileName) : expanded);
  if (existsSync(local)) return [local];
  if (WILDCARD.test(specifier) && !registered) return expandGlob(expanded);
  const found = locations.find(fileName, locations.pluginDirectories) ?? registered ?? locations.find(fileName);
  return found ? [found] : [];
}

function expandGlob(pattern: string): string[] {
  // The directories that exist are taken literally, even if their names contain wildcard characters.
  const { root } = parse(pattern);
  let cwd = dirname(pattern);
  while (cwd.length > root.length && !existsSync(cwd)) cwd = dirname(cwd);
  if (!existsSync(cwd)) return [];
  const glob = new Bun.Glob(relative(cwd, pattern).replaceAll(sep, "/"));
  const matches = [...glob.scanSync({ cwd, absolute: true, onlyFiles: false, followSymlinks: true })];
  // A pattern also matches other files, such as Cargo's `nu_plugin_x.d`, and the bridge itself.
  return matches.filter((file) => isPluginFile(file) && !isBridge(file)).sort();
}
