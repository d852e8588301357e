/** What an executable may lack on another machine, though Bun has said nothing of it. */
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
  /** The files that it holds in any form, and the assets among them. */
  readonly embedded: readonly string[];
  readonly assets: readonly string[];
  /** Then Bun itself finds the code that is loaded by a path, or warns. */
  readonly aot: boolean;
}

/** Bun stores a path that is not ASCII in several ways, so that one is taken to be there. */
function containsPath(executable: string, path: string): boolean {
  const bytes = readFileSync(executable);
  return /[^ -~]/.test(path) || bytes.includes(path) || bytes.includes(JSON.stringify(path).slice(1, -1));
}

/**
 * Bun follows only the simplest reads, and none unless it compiles ahead of time. So a module that uses its own path is
 * taken to need the files near it that it names.
 */
export function checkMissingFiles(
  modules: readonly string[],
  { executable, folder, embedded, aot }: BuildInfo,
): BuildWarning[] {
  return findPathDependentModules(modules).flatMap(
    ({ file, usesBuildPath: fixed, loadsCode, referencedPaths: named }) => {
      const needed = loadsCode && !aot ? named : named.filter((path) => !SOURCE_FILE_PATTERN.test(path));
      const lacking = needed.filter((path) => !embedded.some((it) => isWithin(it, path) || isWithin(path, it)));
      const missing = lacking.filter((path) => !lacking.some((other) => other !== path && isWithin(path, other)));
      const tied = fixed && (named.length === 0 || missing.length > 0) && containsPath(executable, dirname(file));
      if (missing.length === 0 && !tied) return [];

      const code = missing.filter((path) => SOURCE_FILE_PATTERN.test(path));
      const data = missing.filter((path) => !code.includes(path));
      const additions = Object.entries({ assets: data, entrypoints: code })
        .filter(([, paths]) => paths.length > 0)
        .map(([key, paths]) => formatSetting(key, paths, folder));
      const remedy = additions.join(", ") || `"assets": [what it reads]`;
      const own = tied ? `its path on this machine, ${dirname(file)}` : "its own path";
      const fault =
        missing.length > 0 ? `, and names ${missing.map(displayPath).join(", ")}, which the executable lacks` : "";
      const remedies = formatHelp(folder, [remedy, `if nothing is read, ${formatSetting("quiet", [file], folder)}`]);
      return { file, text: `${displayPath(file)}: This uses ${own}${fault}${remedies}`, grave: true };
    },
  );
}

/** A package manager installs an addon for its own machine alone, and Bun builds without the target's. */
export function checkNativeAddons({ metafile, folder }: BuildInfo, target: string): BuildWarning[] {
  return Object.entries(metafile.inputs).flatMap(([input, { imports }]) => {
    if (!imports.some(({ path }) => path.endsWith(".node"))) return [];
    const file = resolve(input);
    const remedy = formatHelp(folder, [
      `if the addon for ${target} is installed, ${formatSetting("quiet", [file], folder)}`,
    ]);
    return {
      file,
      text: `${displayPath(file)}: This loads a native addon, so build it on ${target}${remedy}`,
      grave: true,
    };
  });
}

/** Bun writes in the answer of `require.resolve`. Only compiling ahead of time leads that path to code or an asset. */
export function checkRequireResolve(
  modules: readonly string[],
  { metafile, folder, assets, aot }: BuildInfo,
): BuildWarning[] {
  const reached = (path: string): boolean =>
    aot && (SOURCE_FILE_PATTERN.test(path) || assets.some((asset) => isWithin(asset, path)));
  return Object.entries(metafile.inputs).flatMap(([input, { imports }]) => {
    const file = resolve(input);
    const calls = imports.filter(({ kind, external }) => kind === "require-resolve" && !external);
    const paths = calls.map(({ path }) => resolve(path)).filter((path) => !reached(path));
    if (paths.length === 0 || !modules.includes(file)) return [];
    const remedies = [
      ...(aot ? [formatSetting("assets", paths, folder)] : []),
      `if nothing is read, ${formatSetting("quiet", [file], folder)}`,
    ];
    const text = `${displayPath(file)}: Its require.resolve gives a path on this machine, ${paths.join(", ")}`;
    return { file, text: text + formatHelp(folder, remedies), grave: true };
  });
}

/** A plain bundle does not follow the function that `createRequire` gives. */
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
      const lacking = [...new Set([...calls].map(([, name = ""]) => name))].filter((name) => !isBuiltin(name));
      if (lacking.length === 0) return [];
      const text = `${displayPath(file)}: This loads ${lacking.join(", ")} by createRequire, which only a build with aot follows`;
      return {
        file,
        text: text + formatHelp(folder, [`if it can do without, ${formatSetting("quiet", [file], folder)}`]),
        grave: true,
      };
    });
}

/** Bun lists the imports whose names are computed only as errors, so this bundles once more to get them. */
export async function checkComputedImports(config: Bun.BuildConfig, { folder }: BuildInfo): Promise<BuildWarning[]> {
  const { logs } = await Bun.build({ ...config, target: "bun", allowUnresolved: [], throw: false });
  return logs.filter(({ level }) => level === "error").map((log) => fromBunMessage(log, folder));
}
