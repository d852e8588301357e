/**
 * Finds plugin files, and the paths to them that survive an upgrade.
 *
 * Homebrew, Nix and mise keep each version in a directory of its own behind a link. `plugin add` stores the resolved
 * path, which the next upgrade deletes. Nushell accepts an entry that holds the link instead, and leaves it unchanged.
 */
import { existsSync, lstatSync, readFileSync, realpathSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { isPluginFile, parentArgv0, realPath, tryRead } from "./bridge/index.ts";
import type { Nushell } from "./nushell.ts";

/** Whether both paths lead to one file. Windows and macOS may spell it in a different case. */
export function isSameFile(a: string, b: string): boolean {
  return existsSync(a) && existsSync(b) && realPath(a, realpathSync.native) === realPath(b, realpathSync.native);
}

function isSymbolicLink(path: string): boolean {
  return existsSync(path) && lstatSync(path).isSymbolicLink();
}

/** On Windows, a user may leave out the extension. A plugin from npm is a `.cmd` file there. */
export function withExecutableSuffix(path: string): string {
  if (process.platform !== "win32" || isPluginFile(path)) return path;
  return [".exe", ".cmd", ".bat"].map((suffix) => path + suffix).find(isPluginFile) ?? path;
}

/** Matches directory names such as `0.110.0`, `v2`, `nushell@3` and Nix's `HASH-name`. */
const VERSIONED = /\d\.\d|(?:^v?|[-_@])\d+$|^[a-z\d]{32}-/;

function countVersionedDirectories(path: string): number {
  return dirname(path)
    .split(sep)
    .filter((name) => VERSIONED.test(name)).length;
}

export class Locations {
  /** `NU_PLUGIN_DIRS`, which is where `plugin add` looks for a file. */
  readonly pluginDirectories: readonly string[];
  /** Those directories, then PATH, then the directory of `nu`. */
  private readonly directories: readonly string[];
  /** The text of `config.nu` and `env.nu`. */
  private readonly configuration: string;

  private constructor(pluginDirectories: readonly string[], others: readonly string[], configuration: string) {
    this.configuration = configuration;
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
    const configFiles = await builtins.constantStrings("[$nu.config-path $nu.env-path]").catch(() => []);
    return new Locations(
      pluginDirectories.filter(Boolean).map((directory) => resolve(cwd, directory)),
      others.filter((directory) => isAbsolute(directory)).map((directory) => resolve(directory)),
      configFiles.map((file) => tryRead(() => readFileSync(file, "utf8")) ?? "").join("\n"),
    );
  }

  /** Looks for a plugin by its file name. */
  find(fileName: string, directories: readonly string[] = this.directories): string | undefined {
    return directories.map((directory) => withExecutableSuffix(join(directory, fileName))).find(isPluginFile);
  }

  /** Of the known paths to this file, returns the one that is most likely to outlive an upgrade. */
  stablePath(path: string): string {
    if (!existsSync(path)) return path;
    const real = realPath(path, realpathSync.native);
    const links = [path, ...this.directories.map((directory) => join(directory, basename(path)))].filter(
      (candidate) => candidate !== real && isSameFile(candidate, path),
    );
    // A path through a linked directory, such as `/bin` for `/usr/bin`, ranks last among equally versioned paths.
    const candidates = [...links.filter((link) => link === path || isSymbolicLink(link)), real, ...links];
    const [best = path] = candidates.toSorted((a, b) => countVersionedDirectories(a) - countVersionedDirectories(b));
    return best;
  }

  /**
   * Whether the user's configuration loads this plugin by its file. Nushell compares the resolved path with the entry's,
   * so changing the entry to a link would make it reject the whole configuration.
   */
  isUsedByPathInConfig(path: string): boolean {
    const lines = this.configuration.match(/^[^#\n]*\bplugin use\b.*/gm) ?? [];
    return lines.some((line) => line.split(/[\s;'"`()\\/]/).includes(basename(path)));
  }

  /** The path of this executable, for entries to name as their bridge. An upgrade may have removed the running file. */
  bridgePath(): string | undefined {
    const running = process.execPath.replace(/ \(deleted\)$/, "");
    const path = [process.argv0, running].find((each) => isAbsolute(each) && isPluginFile(each));
    const found = path ?? this.find(basename(running));
    return found && this.stablePath(resolve(found));
  }
}
