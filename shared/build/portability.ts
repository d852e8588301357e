/** Checks for files and code that an executable may lack on another machine, in cases that Bun does not report. */
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { ancestorDirectories, isWithin, SOURCE_FILE_PATTERN } from "./folder.ts";
import { findPathDependentModules } from "./module-paths.ts";
import { type BuildWarning, displayPath, formatHelp, formatSetting, fromBunMessage } from "./warnings.ts";

export interface BuildInfo {
  readonly executable: string;
  readonly folder: string;
  readonly metafile: Bun.BuildMetafile;
  /** Every file in the executable, as code or as an asset. */
  readonly embedded: readonly string[];
  readonly assets: readonly string[];
  /** In an ahead-of-time build, Bun itself either embeds code that is loaded by path or warns about it. */
  readonly aot: boolean;
}

const SHARED_LIBRARY_PATTERN = /\.(?:dll|dylib|so(?:\.\d+)*)$/;

const MAX_LISTED_PATHS = 3;

/** Replaces a long list of paths, such as fonts, with their common directory, unless that also contains `module`. */
function summarizePaths(paths: readonly string[], module: string): readonly string[] {
  if (paths.length <= MAX_LISTED_PATHS) return paths;
  const common = ancestorDirectories(paths[0] as string).find((directory) =>
    paths.every((path) => isWithin(directory, path)),
  );
  return common && !isWithin(common, module) ? [common] : paths;
}

/** Bun encodes a non-ASCII path in several ways, so such a path is assumed to be present. */
function containsPath(executable: string, path: string): boolean {
  const bytes = readFileSync(executable);
  return /[^ -~]/.test(path) || bytes.includes(path) || bytes.includes(JSON.stringify(path).slice(1, -1));
}

/**
 * Bun embeds a file only for the simplest reads, and only in an ahead-of-time build. So a module that uses its own path
 * is assumed to need every nearby file that its strings refer to.
 */
export function checkMissingFiles(
  modules: readonly string[],
  { executable, folder, metafile, embedded, aot }: BuildInfo,
): BuildWarning[] {
  const findImporters = (file: string): string[] =>
    Object.entries(metafile.inputs)
      .filter(([, { imports }]) => imports.some(({ path }) => resolve(path) === file))
      .map(([input]) => resolve(input))
      .filter((input) => modules.includes(input) && SOURCE_FILE_PATTERN.test(input));
  return findPathDependentModules(modules, findImporters).flatMap((module) => {
    const { file, usesBuildPath, loadsCode, referencedPaths } = module;
    const needed = referencedPaths.filter((path) => (loadsCode && !aot) || !SOURCE_FILE_PATTERN.test(path));
    const absent = needed.filter((path) => !embedded.some((it) => isWithin(it, path) || isWithin(path, it)));
    // A directory is left out if the module also refers to a file inside it.
    const missing = absent.filter((path) => !absent.some((other) => other !== path && isWithin(path, other)));
    const mayReadFromDisk = referencedPaths.length === 0 || missing.length > 0;
    const hasBuildPath = usesBuildPath && mayReadFromDisk && containsPath(executable, dirname(file));
    if (missing.length === 0 && !hasBuildPath) return [];

    const code = missing.filter((path) => SOURCE_FILE_PATTERN.test(path));
    const data = summarizePaths(
      missing.filter((path) => !code.includes(path)),
      file,
    );
    const additions = Object.entries({ assets: data, entrypoints: code })
      .filter(([, paths]) => paths.length > 0)
      .map(([key, paths]) => formatSetting(key, paths, folder));
    const problem =
      missing.length > 0
        ? `may read ${[...data, ...code].map(displayPath).join(", ")}, which the executable does not contain`
        : `uses its path on this machine, ${dirname(file)}, which will not exist on other machines`;
    const help = formatHelp(folder, [
      additions.join(", ") || `"assets": [FILE]`,
      `if nothing is read, ${formatSetting("quiet", [file], folder)}`,
    ]);
    return { file, text: `${displayPath(file)}: This module ${problem}${help}`, blocksRelease: true };
  });
}

/** A package manager installs only this platform's native addon, and Bun silently builds without the target's. */
export function checkNativeAddons({ metafile, folder }: BuildInfo, target: string): BuildWarning[] {
  return Object.entries(metafile.inputs).flatMap(([input, { imports }]) => {
    if (!imports.some(({ path }) => path.endsWith(".node"))) return [];
    const file = resolve(input);
    const fix = formatHelp(folder, [
      `if the addon for ${target} is installed, ${formatSetting("quiet", [file], folder)}`,
    ]);
    return {
      file,
      text: `${displayPath(file)}: This module loads a native addon, so the plugin must be built on ${target}${fix}`,
      blocksRelease: true,
    };
  });
}

/** Bun replaces `require.resolve` with a path on this machine. Only an ahead-of-time build maps it to an embedded file. */
export function checkRequireResolve(
  modules: readonly string[],
  { metafile, folder, assets, aot }: BuildInfo,
): BuildWarning[] {
  const isEmbedded = (path: string): boolean =>
    aot && (SOURCE_FILE_PATTERN.test(path) || assets.some((asset) => isWithin(asset, path)));
  return Object.entries(metafile.inputs).flatMap(([input, { imports }]) => {
    const file = resolve(input);
    const calls = imports.filter(({ kind, external }) => kind === "require-resolve" && !external);
    // An ahead-of-time build also embeds the shared libraries that a native addon links to, as sharp's does to libvips.
    const embedsLibraries = aot && imports.some(({ path }) => path.endsWith(".node"));
    const paths = calls
      .map(({ path }) => resolve(path))
      .filter((path) => !isEmbedded(path) && !(embedsLibraries && SHARED_LIBRARY_PATTERN.test(path)));
    if (paths.length === 0 || !modules.includes(file)) return [];
    const fixes = [
      ...(aot ? [formatSetting("assets", paths, folder)] : []),
      `if nothing is read, ${formatSetting("quiet", [file], folder)}`,
    ];
    const text = `${displayPath(file)}: require.resolve returns ${paths.join(", ")}, which will not exist on other machines`;
    return { file, text: text + formatHelp(folder, fixes), blocksRelease: true };
  });
}

/** Only an ahead-of-time build follows calls of the function that `createRequire` returns. */
export function checkCreateRequire(modules: readonly string[], { folder }: BuildInfo): BuildWarning[] {
  return modules
    .filter((file) => SOURCE_FILE_PATTERN.test(file))
    .flatMap((file) => {
      const source = readFileSync(file, "utf8");
      if (!source.includes("createRequire")) return [];
      const names = source.match(/[\w$]+(?=\s*=\s*(?:\/\*.*?\*\/\s*)?[\w$.]*createRequire\()/g) ?? [];
      const callee = ["createRequire\\([^()]*\\)", ...names.map((name) => `(?<![\\w$.])${RegExp.escape(name)}`)].join(
        "|",
      );
      const calls = source.matchAll(new RegExp(`(?:${callee})\\(["']([^"']+)["']\\)`, "g"));
      const absent = [...new Set([...calls].map(([, name = ""]) => name))].filter((name) => !isBuiltin(name));
      if (absent.length === 0) return [];
      const text = `${displayPath(file)}: This module loads ${absent.join(", ")} through createRequire, which works only in an ahead-of-time build`;
      return {
        file,
        text: text + formatHelp(folder, [`if it is never loaded, ${formatSetting("quiet", [file], folder)}`]),
        blocksRelease: true,
      };
    });
}

/** Bun reports imports with computed names only as errors, so this bundles a second time to collect them. */
export async function checkComputedImports(config: Bun.BuildConfig, { folder }: BuildInfo): Promise<BuildWarning[]> {
  const { logs } = await Bun.build({ ...config, target: "bun", allowUnresolved: [], throw: false });
  return logs.filter(({ level }) => level === "error").map((log) => fromBunMessage(log, folder));
}
