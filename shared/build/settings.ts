/** A plugin's `build.json`. Every build reads it, so that what is tested is what ships. */
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";

export const SETTINGS_FILE = "build.json";

/** Paths are absolute here, and relative to the plugin's folder in the file. */
export interface BuildSettings {
  readonly assets: readonly string[];
  readonly entrypoints: readonly string[];
  readonly external: readonly string[];
  readonly aot: boolean;
  readonly aotAllowCodeFromDisk: boolean;
  readonly functionSource: boolean;
  readonly trim: boolean | Readonly<Record<string, readonly string[]>>;
  /** Files and folders whose warnings the author has looked into. */
  readonly quiet: readonly string[];
  /** The licence file for each package that comes without one. */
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

function rejectUnknownKeys(given: object, known: readonly string[], prefix = ""): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new Error(`there is no setting "${prefix}${unknown}"; choose from ${known.join(", ")}`);
}

function parseTrim(value: unknown = true): BuildSettings["trim"] {
  if (typeof value === "boolean") return value;
  if (!isObject(value)) throw new Error(`"trim" must be true, false, or an object such as {"allow": ["interpreter"]}`);
  rejectUnknownKeys(value, ["allow", "remove", "locales"], "trim.");
  return Object.fromEntries(Object.entries(value).map(([key, names]) => [key, parseStringList(`trim.${key}`, names)]));
}

function parseSettings(given: unknown, folder: string): BuildSettings {
  function existing(key: string, path: string): string {
    if (!existsSync(resolve(folder, path)))
      throw new Error(`"${key}" names ${path}, but ${resolve(folder, path)} is missing`);
    return realpathSync(resolve(folder, path));
  }
  function paths(key: string, value: unknown): string[] {
    return parseStringList(key, value).map((path) => existing(key, path));
  }
  function licenses(value: unknown = {}): BuildSettings["licenses"] {
    if (!isObject(value) || !Object.values(value).every((path) => typeof path === "string")) {
      throw new Error(`"licenses" must give a file for each package's name`);
    }
    return Object.fromEntries(Object.entries(value).map(([name, path]) => [name, existing("licenses", `${path}`)]));
  }

  if (!isObject(given)) throw new Error("it must hold an object");
  const settings: BuildSettings = {
    assets: paths("assets", given.assets),
    entrypoints: paths("entrypoints", given.entrypoints),
    external: parseStringList("external", given.external),
    aot: parseBoolean("aot", given.aot, true),
    aotAllowCodeFromDisk: parseBoolean("aotAllowCodeFromDisk", given.aotAllowCodeFromDisk, false),
    functionSource: parseBoolean("functionSource", given.functionSource, false),
    trim: parseTrim(given.trim),
    // One may be missing, as a package for another platform is.
    quiet: parseStringList("quiet", given.quiet)
      .filter((path) => existsSync(resolve(folder, path)))
      .map((path) => existing("quiet", path)),
    licenses: licenses(given.licenses),
  };
  rejectUnknownKeys(given, Object.keys(settings));
  return settings;
}

export function readSettings(folder: string): BuildSettings {
  const file = join(folder, SETTINGS_FILE);
  try {
    return parseSettings(existsSync(file) ? JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, "")) : {}, folder);
  } catch (error) {
    throw new Error(`${file}: ${(error as Error).message}`);
  }
}
