/** Build warnings: how they are formatted, and how Bun's own messages are converted to them. */
import { join, relative, resolve, sep } from "node:path";
import { isWithin } from "./folder.ts";
import { findPackageDirectory } from "./packages.ts";
import { SETTINGS_FILE } from "./settings.ts";

export interface BuildWarning {
  /** The source file that the warning is about. */
  readonly file: string | undefined;
  readonly text: string;
  /** Whether the executable may work here but fail on a user's machine, where no test of the author's would notice. */
  readonly blocksRelease: boolean;
}

/** Bun's messages suggest its own flags and options. These are the equivalent settings in build.json. */
const SETTING_BY_BUN_MESSAGE: readonly (readonly [RegExp, string])[] = [
  [/as an(?:other)? entry point/, `"entrypoints": [FILE]`],
  [/Could not resolve: "[^./]/, `if it is never loaded, "external": [NAME]`],
  [/--aot-allow-code-from-disk/, `"aotAllowCodeFromDisk": true`],
  [/--no-aot/, `"aot": false`],
  [/compile\.trim\.allow/, `"trim": {"allow": [NAME]}`],
  [/compile\.trim\.locales|--trim-locales/, `"trim": {"locales": [NAME]}`],
  [/--no-compile-function-source/, `"functionSource": true`],
];

export function displayPath(path: string): string {
  return isWithin(process.cwd(), path) ? relative(".", path) : path;
}

export function formatSetting(key: string, paths: readonly string[], folder: string): string {
  const quoted = paths.map((path) => JSON.stringify(relative(folder, path).replaceAll(sep, "/")));
  return `"${key}": [${quoted.join(", ")}]`;
}

export function formatHelp(folder: string, settings: readonly string[]): string {
  return settings.length > 0 ? `\n  In ${displayPath(join(folder, SETTINGS_FILE))}: ${settings.join(", or ")}` : "";
}

export function fromBunMessage({ message, position }: BuildMessage | ResolveMessage, folder: string): BuildWarning {
  const asset = /--asset (.+?)(?:, or ship it .*)?$/.exec(message)?.[1];
  const settings = SETTING_BY_BUN_MESSAGE.filter(([pattern]) => pattern.test(message)).map(([, setting]) => setting);
  if (asset) settings.unshift(formatSetting("assets", [resolve(asset)], folder));
  const location = position ? `${displayPath(position.file)}:${position.line}:${position.column}: ` : "";
  const blocksRelease = asset !== undefined || /once the (?:program|executable) is moved/i.test(message);
  return { file: position?.file, text: location + message + formatHelp(folder, settings), blocksRelease };
}

/**
 * Combines the warnings about each installed package into one, and drops duplicates. Within a package, a message that
 * repeats at several locations is shown once. The author's own files keep a warning for each location.
 */
export function mergeByPackage(warnings: readonly BuildWarning[]): BuildWarning[] {
  const groups = Map.groupBy(warnings, ({ file, text }) => findPackageDirectory(file) ?? text);
  return [...groups.values()].map((group) => {
    const byMessage = Map.groupBy(group, ({ text }) => text.replace(/^.*?:\d+:\d+: /, ""));
    return {
      file: group[0]?.file,
      text: [...byMessage.values()].map(([first]) => first?.text).join("\n  "),
      blocksRelease: group.some((warning) => warning.blocksRelease),
    };
  });
}

export function printWarnings(warnings: readonly BuildWarning[]): void {
  for (const { text } of warnings) console.error(`warning: ${text}`);
}
