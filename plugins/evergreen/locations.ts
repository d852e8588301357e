/**
 * Finds plugin files, and the paths to them that survive an upgrade.
 *
 * Homebrew, Nix and mise keep each version in a directory of its own behind a link. `plugin add` stores the resolved
 * path, which the next upgrade deletes. Nushell accepts an entry that holds the link instead, and leaves it unchanged.
 */
import { existsSync, lstatSync, realpathSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import { isPluginFile, parentArgv0 } from "./bridge/index.ts";
import type { Nushell } from "./nushell.ts";

/** Whether both paths lead to one file. Windows and macOS may spell it in a different case. */
export function isSameFile(a: string, b: string): boolean {
  return existsSync(a) && existsSync(b) && realpathSync.native(a) === realpathSync.native(b);
}

function isSymbolicLink(path: string): boolean {
  return existsSync(path) && lstatSync(path).isSymbolicLink();
}

/** On Windows, a user may leave out the extension. A plugin from npm is a `.cmd` file there. */
export function withExecutableSuffix(path: string): string {
  if (process.platform !== "win32" || isPluginFile(path)) return path;
  return [".exe", ".cmd", ".bat"].map((suffix) => path + suffix).find(isPluginFile) ?? path;
}

export class Locations {
  /** `NU_PLUGIN_DIRS`, which is where `plugin add` looks for a file. */
  readonly pluginDirectories: readonly string[];
  /** Those directories, then PATH, then the directory of `nu`. */
  private readonly directories: readonly string[];

  private constructor(pluginDirectories: readonly string[], others: readonly string[]) {
    this.pluginDirectories = pluginDirectories;
    this.directories = [...new Set([...pluginDirectories, ...others])];
  }

  static async load({ builtins, engine, env, cwd }: Nushell): Promise<Locations> {
    // `NU_PLUGIN_DIRS` may be a constant, an environment variable, or both.
    const variable = [await engine.getEnv("NU_PLUGIN_DIRS")].flat().filter((each) => typeof each === "string");
    const constant = await builtins.constantStrings("$NU_PLUGIN_DIRS").catch(() => []);
    const pluginDirectories = [...constant, ...variable.flatMap((each) => each.split(delimiter))];
    // `current-exe` is resolved. The name that the shell was started by may be the package manager's link.
    const shells = [parentArgv0() ?? "", ...(await builtins.constantStrings("$nu.current-exe").catch(() => []))];
    const others = [...(env.PATH ?? env.Path ?? "").split(delimiter), ...shells.map(dirname)];
    return new Locations(
      pluginDirectories.filter(Boolean).map((directory) => resolve(cwd, directory)),
      others.filter((directory) => isAbsolute(directory)).map((directory) => resolve(directory)),
    );
  }

  /** Looks for a plugin by its file name. */
  find(fileName: string, directories: readonly string[] = this.directories): string | undefined {
    return directories.map((directory) => withExecutableSuffix(join(directory, fileName))).find(isPluginFile);
  }

  /** Returns a link to the same file if there is one to prefer, and otherwise the path itself. */
  stablePath(path: string): string {
    if (isSymbolicLink(path) || !existsSync(path)) return path;
    const real = realpathSync.native(path);
    const aliases = this.directories
      .map((directory) => join(directory, basename(path)))
      .filter((candidate) => candidate !== real && isSameFile(candidate, path));
    // A linked directory, such as `current/`, counts only where nothing suggests that it is an accident like `/bin`.
    const isDirectoryLinkWanted = path === real && !this.directories.includes(dirname(real));
    return aliases.find(isSymbolicLink) ?? (isDirectoryLinkWanted ? aliases[0] : undefined) ?? path;
  }

  /** The path of this executable, for entries to name as their bridge. An upgrade may have removed the running file. */
  bridgePath(): string | undefined {
    const running = process.execPath.replace(/ \(deleted\)$/, "");
    const path = [process.argv0, running].find((each) => isAbsolute(each) && isPluginFile(each));
    const found = path ?? this.find(basename(running));
    return found && this.stablePath(resolve(found));
  }
}
