/** What Nushell makes of a plugin's file: its name, whether it can be run, and the command line that starts it. */
import { accessSync, constants, statSync } from "node:fs";
import { basename, extname } from "node:path";
import { realPath } from "./real-path.ts";

export const PLUGIN_PREFIX = "nu_plugin_";

/** The interpreters that Nushell starts scripts with, by extension. */
const INTERPRETERS = new Map([
  [".nu", ["nu", "--stdin"]],
  [".py", ["python"]],
  [".rb", ["ruby"]],
  [".jar", ["java", "-jar"]],
]);
// On Unix, a shell script names its interpreter in its first line.
if (process.platform === "win32") INTERPRETERS.set(".sh", ["sh"]);

export function pluginNameOf(path: string): string {
  return basename(path, extname(path)).replace(/^nu_plugin_/, "");
}

/** Whether Nushell could run this file as a plugin. */
export function isPluginFile(path: string): boolean {
  try {
    // `plugin add` rejects a link to a file with another kind of name, such as a version manager's shim.
    const hasPluginName = [path, realPath(path)].every((each) => basename(each).startsWith(PLUGIN_PREFIX));
    if (!hasPluginName || !statSync(path).isFile()) return false;
    if (INTERPRETERS.has(extname(path))) return true;
    accessSync(path, constants.X_OK);
    return process.platform !== "win32" || /\.(?:exe|cmd|bat)$/i.test(path);
  } catch {
    return false;
  }
}

/**
 * Resolves symbolic links, as `plugin add` does. A registry entry may hold a package manager's link, but the plugin
 * must still run from its real directory, where it may look for files of its own.
 */
export function resolvePluginFile(path: string): string {
  try {
    const target = realPath(path);
    return basename(target).startsWith(PLUGIN_PREFIX) ? target : path;
  } catch {
    return path;
  }
}

/** The path is always an argument of its own, so no shell ever parses it. */
export function commandLine(path: string, shell: string | undefined, args: readonly string[]): string[] {
  return [...(shell ? [shell] : (INTERPRETERS.get(extname(path)) ?? [])), path, ...args];
}
