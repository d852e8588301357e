/** What a build has to say: Bun's messages, and the files that an executable would miss on another machine. */
import { readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { CODE, within } from "./folder.ts";
import { seekersAmong } from "./own-path.ts";
import { SETTINGS_FILE } from "./settings.ts";

export interface Warning {
  /** The source file that it is about. */
  readonly file: string | undefined;
  readonly text: string;
  /** The executable may lack something on its users' machines, so it is not released. */
  readonly grave: boolean;
}

interface Build {
  readonly executable: string;
  readonly folder: string;
  readonly embedded: readonly string[];
  /** Then Bun itself finds the code that is loaded by a path, or warns. */
  readonly aot: boolean;
}

/** Bun's advice names its own flags and options. These are the settings for them. */
const SETTING_FOR: readonly (readonly [RegExp, string])[] = [
  [/as an(?:other)? entry point/, `"entrypoints": [FILE]`],
  [/--aot-allow-code-from-disk/, `"aotAllowCodeFromDisk": true`],
  [/--no-aot/, `"aot": false`],
  [/compile\.trim\.allow/, `"trim": {"allow": [NAME]}`],
  [/compile\.trim\.locales|--trim-locales/, `"trim": {"locales": [NAME]}`],
  [/--no-compile-function-source/, `"functionSource": true`],
];

function shown(path: string): string {
  return within(process.cwd(), path) ? relative(".", path) : path;
}

function listing(key: string, paths: readonly string[], folder: string): string {
  const quoted = paths.map((path) => JSON.stringify(relative(folder, path).replaceAll(sep, "/")));
  return `"${key}": [${quoted.join(", ")}]`;
}

function advice(folder: string, settings: readonly string[]): string {
  return settings.length > 0 ? `\n  In ${shown(join(folder, SETTINGS_FILE))}: ${settings.join(", or ")}` : "";
}

export function fromBun({ message, position }: BuildMessage | ResolveMessage, folder: string): Warning {
  const asset = /--asset (.+?)(?:, or ship it .*)?$/.exec(message)?.[1];
  const settings = SETTING_FOR.filter(([pattern]) => pattern.test(message)).map(([, setting]) => setting);
  if (asset) settings.unshift(listing("assets", [resolve(asset)], folder));
  const place = position ? `${shown(position.file)}:${position.line}:${position.column}: ` : "";
  const grave = asset !== undefined || /once the (?:program|executable) is moved/i.test(message);
  return { file: position?.file, text: place + message + advice(folder, settings), grave };
}

/** Bun stores a path that is not ASCII in several ways, so that one is taken to be there. */
function holds(executable: string, path: string): boolean {
  const bytes = readFileSync(executable);
  return /[^ -~]/.test(path) || bytes.includes(path) || bytes.includes(JSON.stringify(path).slice(1, -1));
}

/**
 * Bun follows only the simplest reads, and none unless it compiles ahead of time. So a module that uses its own path is
 * taken to need the files near it that it names.
 */
export function missingFiles(modules: readonly string[], { executable, folder, embedded, aot }: Build): Warning[] {
  return seekersAmong(modules).flatMap(({ file, fixed, named }) => {
    const needed = aot ? named.filter((path) => !CODE.test(path)) : named;
    const lacking = needed.filter((path) => !embedded.some((it) => within(it, path) || within(path, it)));
    const missing = lacking.filter((path) => !lacking.some((other) => other !== path && within(path, other)));
    const tied = fixed && (named.length === 0 || missing.length > 0) && holds(executable, dirname(file));
    if (missing.length === 0 && !tied) return [];

    const code = missing.filter((path) => CODE.test(path));
    const data = missing.filter((path) => !code.includes(path));
    const additions = Object.entries({ assets: data, entrypoints: code })
      .filter(([, paths]) => paths.length > 0)
      .map(([key, paths]) => listing(key, paths, folder));
    const remedy = additions.join(", ") || `"assets": [what it reads]`;
    const own = tied ? `its path on this machine, ${dirname(file)}` : "its own path";
    const fault = missing.length > 0 ? `, and names ${missing.map(shown).join(", ")}, which the executable lacks` : "";
    const remedies = advice(folder, [remedy, `if nothing is read, ${listing("quiet", [file], folder)}`]);
    return { file, text: `${shown(file)}: This uses ${own}${fault}${remedies}`, grave: true };
  });
}

/** A package manager installs an addon for its own machine alone, and Bun builds without the target's. */
export function foreignAddons(metafile: Bun.BuildMetafile, folder: string, target: string): Warning[] {
  return Object.entries(metafile.inputs).flatMap(([input, { imports }]) => {
    if (!imports.some(({ path }) => path.endsWith(".node"))) return [];
    const file = resolve(input);
    const remedy = advice(folder, [`if the addon for ${target} is installed, ${listing("quiet", [file], folder)}`]);
    return { file, text: `${shown(file)}: This loads a native addon, so build it on ${target}${remedy}`, grave: true };
  });
}

export function showWarnings(warnings: readonly Warning[]): void {
  for (const { text } of warnings) console.error(`warning: ${text}`);
}
