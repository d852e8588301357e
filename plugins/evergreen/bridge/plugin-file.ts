/** What Nushell makes of a plugin's file: its name, whether it can be run, and the command line that starts it. */
import { accessSync, constants, statSync } from "node:fs";
import { basename, extname } from "node:path";
import { realPath } from "./real-path.ts";

export const PLUGIN_PREFIX = "nu_plugin_";

export type Environment = Readonly<Record<string, string | undefined>>;

interface Interpreter {
  /** The name that Nushell looks up on PATH. */
  readonly name: string;
  readonly args?: readonly string[];
  /** The name that the bridge tries next. */
  readonly fallback?: string;
}

/** The interpreters that Nushell starts scripts with, by extension. */
const INTERPRETERS = new Map<string, Interpreter>([
  [".nu", { name: "nu", args: ["--stdin"] }],
  [".py", { name: "python", fallback: "python3" }],
  [".rb", { name: "ruby" }],
  [".jar", { name: "java", args: ["-jar"] }],
]);
// On Unix, a shell script names its interpreter in its first line.
if (process.platform === "win32") INTERPRETERS.set(".sh", { name: "sh" });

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

export function which(name: string | undefined, env: Environment): string | undefined {
  return (name && Bun.which(name, { PATH: env.PATH ?? env.Path ?? "" })) ?? undefined;
}

/** The path of the interpreter that the bridge would run this file with. Undefined if it needs none, or none is found. */
export function interpreterOf(path: string, env: Environment): string | undefined {
  const interpreter = INTERPRETERS.get(extname(path));
  return which(interpreter?.name, env) ?? which(interpreter?.fallback, env);
}

/** The name of the interpreter that Nushell would run this file with, if that is not on PATH. */
export function missingInterpreter(path: string, env: Environment): string | undefined {
  const name = INTERPRETERS.get(extname(path))?.name;
  return which(name, env) ? undefined : name;
}

/** The path is always an argument of its own, so no shell ever parses it. */
export function commandLine(path: string, env: Environment = process.env): string[] {
  const interpreter = INTERPRETERS.get(extname(path));
  return interpreter ? [interpreterOf(path, env) ?? interpreter.name, ...(interpreter.args ?? []), path] : [path];
}
