/** What a build has to say, and how Bun's own messages become that. */
import { join, relative, resolve, sep } from "node:path";
import { within } from "./folder.ts";
import { SETTINGS_FILE } from "./settings.ts";

export interface Warning {
  /** The source file that it is about. */
  readonly file: string | undefined;
  readonly text: string;
  /** The executable may lack something on its users' machines, so it is not released. */
  readonly grave: boolean;
}

/** Bun's advice names its own flags and options. These are the settings for them. */
const SETTING_FOR: readonly (readonly [RegExp, string])[] = [
  [/as an(?:other)? entry point/, `"entrypoints": [FILE]`],
  [/Could not resolve: "[^./]/, `if it is never loaded, "external": [NAME]`],
  [/--aot-allow-code-from-disk/, `"aotAllowCodeFromDisk": true`],
  [/--no-aot/, `"aot": false`],
  [/compile\.trim\.allow/, `"trim": {"allow": [NAME]}`],
  [/compile\.trim\.locales|--trim-locales/, `"trim": {"locales": [NAME]}`],
  [/--no-compile-function-source/, `"functionSource": true`],
];

export function shown(path: string): string {
  return within(process.cwd(), path) ? relative(".", path) : path;
}

export function listing(key: string, paths: readonly string[], folder: string): string {
  const quoted = paths.map((path) => JSON.stringify(relative(folder, path).replaceAll(sep, "/")));
  return `"${key}": [${quoted.join(", ")}]`;
}

export function advice(folder: string, settings: readonly string[]): string {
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

export function showWarnings(warnings: readonly Warning[]): void {
  for (const { text } of warnings) console.error(`warning: ${text}`);
}
