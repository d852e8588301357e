/** What an executable may lack on another machine, though Bun has said nothing of it. */
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { CODE, within } from "./folder.ts";
import { seekersAmong } from "./own-path.ts";
import { advice, fromBun, listing, shown, type Warning } from "./warnings.ts";

export interface Build {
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
function holds(executable: string, path: string): boolean {
  const bytes = readFileSync(executable);
  return /[^ -~]/.test(path) || bytes.includes(path) || bytes.includes(JSON.stringify(path).slice(1, -1));
}

/**
 * Bun follows only the simplest reads, and none unless it compiles ahead of time. So a module that uses its own path is
 * taken to need the files near it that it names.
 */
export function missingFiles(modules: readonly string[], { executable, folder, embedded, aot }: Build): Warning[] {
  return seekersAmong(modules).flatMap(({ file, fixed, loadsCode, named }) => {
    const needed = loadsCode && !aot ? named : named.filter((path) => !CODE.test(path));
    const lacking = needed.filter((path) => !embedded.some((it) => within(it, path) || within(path, it)));
    const missing = lacking.filter((path) => !lacking.some((other) => other !== path && within(path, other)));
    const tied = fixed && (named.length === 0 || missing.length > 0) && holds(executable, dirname(file));
    if (missing.length === 0 && !tied) return [];

    const code = missing.filter((path) => CODE.test(path));
    const data = missing.filter((path) => !code.includes(path));
    const additions = Object.entries({ assets: data, entrypoints: code })
      .filter(([, paths]) => paths.length > 0)
      .map(([key, paths]) => listing(key, paths, folder));
    const remedy = additions.join(", ") || `"assets": [what it reads]`;
    const own = tied ? `its path on this machine, ${dirname(file)}` : "its own path";
    const fault = missing.length > 0 ? `, and names ${missing.map(shown).join(", ")}, which the executable lacks` : "";
    const remedies = advice(folder, [remedy, `if nothing is read, ${listing("quiet", [file], folder)}`]);
    return { file, text: `${shown(file)}: This uses ${own}${fault}${remedies}`, grave: true };
  });
}

/** A package manager installs an addon for its own machine alone, and Bun builds without the target's. */
export function foreignAddons({ metafile, folder }: Build, target: string): Warning[] {
  return Object.entries(metafile.inputs).flatMap(([input, { imports }]) => {
    if (!imports.some(({ path }) => path.endsWith(".node"))) return [];
    const file = resolve(input);
    const remedy = advice(folder, [`if the addon for ${target} is installed, ${listing("quiet", [file], folder)}`]);
    return { file, text: `${shown(file)}: This loads a native addon, so build it on ${target}${remedy}`, grave: true };
  });
}

/** Bun writes in the answer of `require.resolve`. Only compiling ahead of time leads that path to code or an asset. */
export function resolvedPaths(modules: readonly string[], { metafile, folder, assets, aot }: Build): Warning[] {
  const reached = (path: string): boolean => aot && (CODE.test(path) || assets.some((asset) => within(asset, path)));
  return Object.entries(metafile.inputs).flatMap(([input, { imports }]) => {
    const file = resolve(input);
    const calls = imports.filter(({ kind, external }) => kind === "require-resolve" && !external);
    const paths = calls.map(({ path }) => resolve(path)).filter((path) => !reached(path));
    if (paths.length === 0 || !modules.includes(file)) return [];
    const remedies = [
      ...(aot ? [listing("assets", paths, folder)] : []),
      `if nothing is read, ${listing("quiet", [file], folder)}`,
    ];
    const text = `${shown(file)}: Its require.resolve gives a path on this machine, ${paths.join(", ")}`;
    return { file, text: text + advice(folder, remedies), grave: true };
  });
}

/** A plain bundle does not follow the function that `createRequire` gives. */
export function createdRequires(modules: readonly string[], { folder }: Build): Warning[] {
  return modules
    .filter((file) => CODE.test(file))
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
      const text = `${shown(file)}: This loads ${lacking.join(", ")} by createRequire, which only a build with aot follows`;
      return {
        file,
        text: text + advice(folder, [`if it can do without, ${listing("quiet", [file], folder)}`]),
        grave: true,
      };
    });
}

/** Bun lists the imports whose names are computed only as errors, so this bundles once more to get them. */
export async function computedImports(config: Bun.BuildConfig, { folder }: Build): Promise<Warning[]> {
  const { logs } = await Bun.build({ ...config, target: "bun", allowUnresolved: [], throw: false });
  return logs.filter(({ level }) => level === "error").map((log) => fromBun(log, folder));
}
