/** Checks for files and code that an executable may lack on another machine, in cases that Bun does not report. */
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { isWithin, SOURCE_FILE_PATTERN } from "./folder.ts";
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
  { executable, folder, embedded, aot }: BuildInfo,
): BuildWarning[] {
  return findPathDependentModules(modules).flatMap(
    ({ file, usesBuildPath: fixed, loadsCode, referencedPaths: named }) => {
      const needed = loadsCode && !aot ? named : named.filter((path) => !SOURCE_FILE_PATTERN.test(path));
      const absent = needed.filter((path) => !embedded.some((it) => isWithin(it, path) || isWithin(path, it)));
      const missing = absent.filter((path) => !absent.some((other) => other !== path && isWithin(path, other)));
      const hasBuildPath =
        fixed && (named.length === 0 || missing.length > 0) && containsPath(executable, dirname(file));
      if (missing.length === 0 && !hasBuildPath) return [];

      const code = missing.filter((path) => SOURCE_FILE_PATTERN.test(path));
      const data = missing.filter((path) => !code.includes(path));
      const additions = Object.entries({ assets: data, entrypoints: code })
        .filter(([, paths]) => paths.length > 0)
        .map(([key, paths]) => formatSetting(key, paths, folder));
      const fix = additions.join(", ") || `"assets": [what it reads]`;
      const own = hasBuildPath ? `its path on this machine, ${dirname(file)}` : "its own path";
      const detail =
        missing.length > 0 ? `, and names ${missing.map(displayPath).join(", ")}, which the executable lacks` : "";
      const fixes = formatHelp(folder, [fix, `if nothing is read, ${formatSetting("quiet", [file], folder)}`]);
      return { file, text: `${displayPath(file)}: This uses ${own}${detail}${fixes}`, blocksRelease: true };
    },
  );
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
      text: `${displayPath(file)}: This loads a native addon, so build it on ${target}${fix}`,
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
    const paths = calls.map(({ path }) => resolve(path)).filter((path) => !isEmbedded(path));
    if (paths.length === 0 || !modules.includes(file)) return [];
    const fixes = [
      ...(aot ? [formatSetting("assets", paths, folder)] : []),
      `if nothing is read, ${formatSetting("quiet", [file], folder)}`,
    ];
    const text = `${displayPath(file)}: Its require.resolve gives a path on this machine, ${paths.join(", ")}`;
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
      const text = `${displayPath(file)}: This loads ${absent.join(", ")} by createRequire, which only a build with aot follows`;
      return {
        file,
        text: text + formatHelp(folder, [`if it can do without, ${formatSetting("quiet", [file], folder)}`]),
        blocksRelease: true,
      };
    });
}

/** Bun reports imports with computed names only as errors, so this bundles a second time to collect them. */
export async function checkComputedImports(config: Bun.BuildConfig, { folder }: BuildInfo): Promise<BuildWarning[]> {
  const { logs } = await Bun.build({ ...config, target: "bun", allowUnresolved: [], throw: false });
  return logs.filter(({ level }) => level === "error").map((log) => fromBunMessage(log, folder));
}
