/** From what people type or pipe in to the plugins that they mean. */
import { existsSync } from "node:fs";
import { basename, dirname, relative } from "node:path";
import { type Engine, Glob, NuError, type NuRecord, type Value } from "nu-evergreen";
import { isPluginFile } from "./bridge/index.ts";
import { isBridge } from "./inspect.ts";
import type { Entry } from "./registry/registry.ts";

/** A file, or else spellings that only Nushell can look up, in `NU_PLUGIN_DIRS`. None for a glob that matches nothing. */
export interface PluginSpecifier {
  readonly typed: string;
  readonly paths: readonly string[];
}

const WILDCARD = /[*?[{]/;

/** Text has one on each line, and a table has them as `ls`, `plugin list` or `which` does. */
export function wordsIn(value: Value): string[] {
  if (value instanceof NuError) throw value;
  if (value instanceof Glob) return [value.pattern];
  if (typeof value === "string") return value.split("\n").flatMap((line) => line.trim() || []);
  if (Array.isArray(value)) return value.flatMap(wordsIn);
  const { filename, path, name } = (value ?? {}) as NuRecord;
  const cell = filename ?? path ?? name;
  if (typeof cell === "string") return [cell];
  throw new NuError("Expected plugins' names or paths", {
    help: "pipe in strings, or a table with a column `filename`, `path` or `name`",
    code: "nu_evergreen::type_mismatch",
  });
}

export async function meaningsOf(typed: string, entries: readonly Entry[], engine: Engine): Promise<PluginSpecifier[]> {
  const one = (...paths: string[]): PluginSpecifier[] => [{ typed, paths }];
  const path = String(await engine.run("path expand", { input: typed, flags: { "no-symlink": true } }));
  const isFileName = basename(typed).startsWith("nu_plugin_");
  const entry = entries.find(({ name, filename }) => typed === name || typed === basename(filename));
  if (entry && !isFileName) return one(entry.filename);
  if (existsSync(path) && (isFileName || typed !== basename(typed))) return one(path);
  if (!WILDCARD.test(typed)) return one(isFileName ? typed : `nu_plugin_${typed}`, ...(entry ? [entry.filename] : []));

  // The part that exists is no pattern, whatever its folders are called.
  let cwd = dirname(path);
  while (!existsSync(cwd)) cwd = dirname(cwd);
  const found = new Bun.Glob(relative(cwd, path)).scanSync({
    cwd,
    absolute: true,
    onlyFiles: false,
    followSymlinks: true,
  });
  // A pattern also meets other files, such as Cargo's `nu_plugin_x.d`, and the bridge itself.
  const files = [...found].filter((file) => isPluginFile(file) && !isBridge(file)).sort();
  return files.length > 0 ? files.flatMap((file) => one(file)) : one();
}
