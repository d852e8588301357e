/** Reads a plugin's `build.json`. `build`, `test` and `release` all use it, so the tested executable is the shipped one. */
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import type { BunPlugin } from "bun";

export const SETTINGS_FILE = "build.json";

/** The file has paths relative to the plugin's directory. Here they are absolute. docs/building.md explains each key. */
export interface BuildSettings {
  readonly assets: readonly string[];
  readonly entrypoints: readonly string[];
  readonly external: readonly string[];
  readonly aot: boolean;
  readonly aotAllowCodeFromDisk: boolean;
  readonly functionSource: boolean;
  readonly trim: boolean | Readonly<Record<string, readonly string[]>>;
  /** Modules that each export a Bun bundler plugin named `plugin`. */
  readonly bundlerPlugins: readonly string[];
  /** Files and directories whose warnings the author has checked and suppressed. */
  readonly quiet: readonly string[];
  /** A licence file by package name, for packages that ship without one. */
  readonly licenses: Readonly<Record<string, string>>;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function parseStringList(key: string, value: unknown = []): string[] {
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
  throw new Error(`"${key}" must be a list of strings`);
}

function parseBoolean(key: string, value: unknown, fallback: boolean): boolean {
  if (value === undefined || typeof value === "boolean") return value ?? fallback;
  throw new Error(`"${key}" must be true or false`);
}

function rejectUnknownKeys(json: object, known: readonly string[], prefix = ""): void {
  const unknown = Object.keys(json).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new Error(`unknown setting "${prefix}${unknown}"; expected one of ${known.join(", ")}`);
}

function parseTrim(value: unknown = true): BuildSettings["trim"] {
  if (typeof value === "boolean") return value;
  if (!isObject(value)) throw new Error(`"trim" must be true, false, or an object such as {"allow": ["interpreter"]}`);
  rejectUnknownKeys(value, ["allow", "remove", "locales"], "trim.");
  return Object.fromEntries(Object.entries(value).map(([key, names]) => [key, parseStringList(`trim.${key}`, names)]));
}

function parseSettings(json: unknown, folder: string): BuildSettings {
  function resolveExisting(key: string, path: string): string {
    if (!existsSync(resolve(folder, path)))
      throw new Error(`"${key}" lists ${path}, but ${resolve(folder, path)} does not exist`);
    return realpathSync(resolve(folder, path));
  }
  function parsePaths(key: string, value: unknown): string[] {
    return parseStringList(key, value).map((path) => resolveExisting(key, path));
  }
  function parseLicenses(value: unknown = {}): BuildSettings["licenses"] {
    if (!isObject(value) || !Object.values(value).every((path) => typeof path === "string")) {
      throw new Error(`"licenses" must map package names to file paths`);
    }
    return Object.fromEntries(
      Object.entries(value).map(([name, path]) => [name, resolveExisting("licenses", `${path}`)]),
    );
  }

  if (!isObject(json)) throw new Error("expected a JSON object");
  const settings: BuildSettings = {
    assets: parsePaths("assets", json.assets),
    entrypoints: parsePaths("entrypoints", json.entrypoints),
    external: parseStringList("external", json.external),
    aot: parseBoolean("aot", json.aot, true),
    aotAllowCodeFromDisk: parseBoolean("aotAllowCodeFromDisk", json.aotAllowCodeFromDisk, false),
    functionSource: parseBoolean("functionSource", json.functionSource, false),
    trim: parseTrim(json.trim),
    bundlerPlugins: parsePaths("bundlerPlugins", json.bundlerPlugins),
    // These paths may be missing, because a package for another platform is not installed.
    quiet: parseStringList("quiet", json.quiet)
      .filter((path) => existsSync(resolve(folder, path)))
      .map((path) => resolveExisting("quiet", path)),
    licenses: parseLicenses(json.licenses),
  };
  rejectUnknownKeys(json, Object.keys(settings));
  return settings;
}

export function loadBundlerPlugins({ bundlerPlugins }: BuildSettings): Promise<BunPlugin[]> {
  return Promise.all(
    bundlerPlugins.map(async (path) => {
      const { plugin } = await import(path);
      if (typeof plugin?.setup !== "function")
        throw new Error(`${path} must export a Bun bundler plugin named "plugin"`);
      return plugin;
    }),
  );
}

export function readSettings(folder: string): BuildSettings {
  const file = join(folder, SETTINGS_FILE);
  try {
    return parseSettings(existsSync(file) ? JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, "")) : {}, folder);
  } catch (error) {
    throw new Error(`${file}: ${(error as Error).message}`);
  }
}
