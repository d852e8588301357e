/**
 * Finds plugin files, and the paths to them that survive an upgrade.
 *
 * Homebrew, Nix and mise keep each version in a directory of its own behind a link. `plugin add` stores the resolved
 * path, which the next upgrade deletes. Nushell accepts an entry that holds the link instead, and leaves it unchanged.
 * But direnv and virtual environments put links on PATH only for a while. So a path is exchanged only if it has a
 * version in it, and only for a link that is known to last.
 */
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { type Environment, isPluginFile, PLUGIN_PREFIX, parentArguments, realPath, tryRead } from "./bridge/index.ts";
import { type Nushell, readSearchPath } from "./nushell/nushell.ts";

/** Resolves links, and on Windows and macOS also the letter case. */
export function canonical(path: string): string {
  return realPath(path, realpathSync.native);
}

export function isSameFile(a: string, b: string): boolean {
  return existsSync(a) && existsSync(b) && canonical(a) === canonical(b);
}

function isInside(directory: string, path: string): boolean {
  return path.startsWith(join(directory, sep));
}

/** Whether a path is in the direnv project, virtual environment or conda environment that is on PATH for now. */
export function isInActiveEnvironment(path: string, env: Environment): boolean {
  const directories = [env.DIRENV_DIR?.replace(/^-/, ""), env.VIRTUAL_ENV, env.CONDA_PREFIX];
  return directories.some((directory) => directory && isInside(directory, path));
}

/** On Windows, a user may leave out the extension. A plugin from npm is a `.cmd` file there. */
export function withExecutableSuffix(path: string): string {
  if (process.platform !== "win32" || isPluginFile(path)) return path;
  return [".exe", ".cmd", ".bat"].map((suffix) => path + suffix).find(isPluginFile) ?? path;
}

/** Matches directory names such as `0.110.0`, `v2`, `nushell@3` and Nix's `HASH-name`. */
const VERSIONED = /\d\.\d|(?:^v?|[-_@])\d+$|^[a-z\d]{32}-/;

/** Nix keeps its links in profiles, which are far from the files in its store. */
const NIX_PROFILE = /\/(?:\.nix-profile|nix\/profiles?|profiles\/per-user|current-system)\//;

function countVersions(path: string): number {
  return dirname(path)
    .split(sep)
    .filter((name) => VERSIONED.test(name)).length;
}

/** mise puts the versioned directory itself on PATH, and keeps a link named `latest` beside it. */
function latestLinksTo(real: string): string[] {
  const names = real.split(sep);
  return names.flatMap((name, index) => (VERSIONED.test(name) ? names.with(index, "latest").join(sep) : []));
}

export class Locations {
  /** `NU_PLUGIN_DIRS`, which is where `plugin add` looks for a file. */
  readonly pluginDirectories: readonly string[];
  /** Those directories, then PATH, then the directory of `nu`. */
  private readonly directories: readonly string[];
  private readonly env: Environment;

  private constructor(pluginDirectories: readonly string[], { env, pathsIn }: Nushell) {
    // `current-exe` is resolved. The name that the shell was started by may be the package manager's link.
    const shells = [parentArguments()[0]?.replace(/^-/, "") ?? "", ...pathsIn("current-exe")];
    const others = [...(env.PATH ?? env.Path ?? "").split(delimiter), ...shells.map(dirname)].filter(isAbsolute);
    this.pluginDirectories = pluginDirectories;
    this.directories = [...new Set([...pluginDirectories, ...others.map((directory) => resolve(directory))])];
    this.env = env;
  }

  static async load(nushell: Nushell): Promise<Locations> {
    return new Locations(await readSearchPath("NU_PLUGIN_DIRS", nushell), nushell);
  }

  /** Looks for a plugin by its file name. */
  find(fileName: string, directories: readonly string[] = this.directories): string | undefined {
    return directories.map((directory) => withExecutableSuffix(join(directory, fileName))).find(isPluginFile);
  }

  /** Looks for the new file of a plugin whose old one is gone. A copy in an active environment is only that project's. */
  findMoved(old: string): string | undefined {
    const isEligible = (directory: string): boolean =>
      !isInActiveEnvironment(join(directory, sep), this.env) || isInActiveEnvironment(old, this.env);
    return this.find(basename(old), this.directories.filter(isEligible));
  }

  /** Every plugin file in the directories, in the order of the search. */
  listAll(): string[] {
    return this.directories.flatMap((directory) =>
      (tryRead(() => readdirSync(directory)) ?? [])
        .filter((name) => name.startsWith(PLUGIN_PREFIX))
        .sort()
        .map((name) => join(directory, name))
        .filter(isPluginFile),
    );
  }

  /** The other known paths to this file that have fewer versions in them, the fewest first. */
  lessVersionedPaths(path: string): string[] {
    if (countVersions(path) === 0 || !existsSync(path)) return [];
    const real = canonical(path);
    return [real, ...this.directories.map((directory) => join(directory, basename(path))), ...latestLinksTo(real)]
      .filter((other) => countVersions(other) < countVersions(path) && isSameFile(other, path))
      .sort((a, b) => countVersions(a) - countVersions(b));
  }

  /** Returns a path to the same file that outlives an upgrade, or else `path`. The user vouches for a `typed` link. */
  stablePath(path: string, typed?: string): string {
    const best = this.lessVersionedPaths(path).find((link) => this.isLasting(link)) ?? path;
    if (typed === undefined) return best;
    const gain = countVersions(best) - countVersions(typed);
    return gain > 0 || (gain === 0 && (best !== path || typed === canonical(typed))) ? typed : best;
  }

  /** A package manager keeps its links and its versions under one prefix, such as `/opt/homebrew`. */
  private isLasting(link: string): boolean {
    const real = canonical(link);
    if (isInActiveEnvironment(link, this.env) && !isInActiveEnvironment(real, this.env)) return false;
    const directory = dirname(link);
    const isUnderOnePrefix = isInside(dirname(canonical(directory)), real);
    return isUnderOnePrefix || NIX_PROFILE.test(link) || this.pluginDirectories.includes(directory);
  }
}
