/** Resolves what a user types or pipes into `evergreen add` (names, paths and globs) to plugin files. */
import { existsSync } from "node:fs";
import { basename, dirname, join, parse, relative, sep } from "node:path";
import { Glob, NuError, type NuRecord, type Value } from "nu-evergreen";
import { isPluginFile, PLUGIN_PREFIX } from "../bridge/index.ts";
import { isBridge, nameAt, type Target, targetOf } from "../inspect.ts";
import { isSameFile, withExecutableSuffix } from "../locations.ts";
import { expandPath } from "../nushell/nushell.ts";
import type { Setup } from "../setup.ts";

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

export async function resolveSpecifiers(specifiers: readonly string[], setup: Setup): Promise<ResolvedSpecifiers> {
  const targets: Target[] = [];
  const failures: string[] = [];
  const found = await Promise.all(specifiers.map((specifier) => findTargets(specifier, setup)));
  for (const [index, matches] of found.entries()) {
    if (matches.length === 0) failures.push(notFoundMessage(specifiers[index] as string));
    for (const target of matches) {
      const earlier = targets.find(({ name }) => name === target.name)?.path;
      if (!earlier) targets.push(target);
      else if (earlier !== target.path && !isSameFile(earlier, target.path)) {
        failures.push(`${target.path} has the same plugin name as ${earlier}`);
      }
    }
  }
  return { targets, failures };
}

function notFoundMessage(specifier: string): string {
  if (WILDCARD.test(specifier)) return `\`${specifier}\` matches no plugin file`;
  if (specifier !== basename(specifier)) return `${specifier} is missing`;
  return `Plugin \`${specifier}\` not found in the registry, the current directory, NU_PLUGIN_DIRS or PATH`;
}

async function findTargets(specifier: string, setup: Setup): Promise<Target[]> {
  const { registry, locations, nushell } = setup;
  const isBare = specifier === basename(specifier);
  const isName = isBare && !specifier.startsWith(PLUGIN_PREFIX);
  const fileName = isName ? PLUGIN_PREFIX + specifier : specifier;
  const entry = registry.entries.find(({ name, filename }) =>
    [name, basename(filename), PLUGIN_PREFIX + name, filename].includes(specifier),
  );
  const registered = entry && [targetOf(entry, locations)];
  if (isName && registered) return registered;

  const expanded = await expandPath(specifier, nushell);
  const local = withExecutableSuffix(isName ? join(dirname(expanded), fileName) : expanded);
  const toTarget = (path: string, isTyped = false): Target => ({ ...targetAt(path, setup), isTyped });
  if (existsSync(local)) return [toTarget(local, true)];
  if (WILDCARD.test(specifier) && !registered) {
    const here = expandGlob(expanded).map((path) => toTarget(path, true));
    return here.length > 0 || !isBare ? here : searchGlob(specifier, setup).map((path) => toTarget(path));
  }
  const found =
    locations.find(fileName, locations.pluginDirectories) ?? (registered ? undefined : locations.find(fileName));
  return found ? [toTarget(found)] : (registered ?? []);
}

function targetAt(path: string, { registry, locations }: Setup): Target {
  const name = nameAt(path);
  const entry = registry.entries.find((it) => it.name === name && isSameFile(targetOf(it, locations).path, path));
  return { name, path, entry };
}

/** As for a program on PATH, the first file of a name hides the later ones. */
function searchGlob(pattern: string, { locations }: Setup): string[] {
  const glob = new Bun.Glob(pattern);
  const matches = locations.listAll().filter((file) => glob.match(basename(file)) && !isBridge(file));
  return [...Map.groupBy(matches, nameAt).values()].map(([first]) => first as string);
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
