/**
 * An ahead-of-time build keeps each embedded file where its module looks for it. In any other build, Bun puts all
 * embedded files in one directory and gives every module the same path. This file restores the source layout for those
 * builds, so that a plugin finds its files in both.
 */
import { cpSync } from "node:fs";
import { dirname, join, posix, relative, sep, win32 } from "node:path";
import type { BunPlugin } from "bun";
import { isWithin, listSourceFiles } from "./folder.ts";
import { exactPathFilter, prependLibraryImport } from "./library-import.ts";
import {
  findPathDependentModules,
  literalLocation,
  type ModuleLocation,
  transpileWithLocation,
} from "./module-paths.ts";
import type { BuildSettings } from "./settings.ts";

/** Assets go in a subdirectory of the embedded root, where their names cannot collide with the executable's own. */
export const EMBEDDED_DIRECTORY = "files";

export interface Layout {
  readonly assets: readonly string[];
  readonly plugins: readonly BunPlugin[];
  readonly options: Pick<Bun.BuildConfig, "root" | "naming">;
}

function embeddedLocation(parts: readonly string[], isWindows: boolean): ModuleLocation {
  const [paths, root, url] = isWindows
    ? [win32, "B:\\~BUN\\root", "file:///B:/~BUN/root"]
    : [posix, "/$bunfs/root", "file:///$bunfs/root"];
  const file = paths.join(root, EMBEDDED_DIRECTORY, ...parts);
  return literalLocation(
    paths.dirname(file),
    file,
    [url, EMBEDDED_DIRECTORY, ...parts.map(encodeURIComponent)].join("/"),
  );
}

/** The part of the author's file tree that a build reproduces. */
export interface SourceTree {
  /** The closest directory that contains the entry points, the assets and `modules`. */
  readonly root: string;
  /** The modules that use their own path. */
  readonly modules: readonly string[];
}

/** Copies the assets to `EMBEDDED_DIRECTORY` under `folder`, keeping their positions relative to each other. */
export async function copyAssets(entry: string, settings: BuildSettings, folder: string): Promise<SourceTree> {
  const { assets, entrypoints, external } = settings;
  const modules = findPathDependentModules(await listSourceFiles([entry, ...entrypoints], external)).map(
    ({ file }) => file,
  );
  let root = dirname(entry);
  for (const path of [...assets, ...entrypoints, ...modules]) {
    while (!isWithin(root, path) && dirname(root) !== root) root = dirname(root);
    if (!isWithin(root, path)) throw new Error(`${path} must be on the same drive as ${entry}`);
  }
  for (const asset of assets) {
    cpSync(asset, join(folder, EMBEDDED_DIRECTORY, relative(root, asset)), { recursive: true, dereference: true });
  }
  return { root, modules };
}

/** A bundler plugin that replaces `__dirname`, `import.meta.url` and the like in each module with `locationOf(path)`. */
export function relocateModules(
  entry: string,
  modules: readonly string[],
  locationOf: (path: string) => ModuleLocation,
): BunPlugin {
  return {
    name: "relocate",
    setup(build) {
      build.onLoad({ filter: exactPathFilter(modules) }, async ({ path }) => {
        const source = await Bun.file(path).text();
        const contents = transpileWithLocation(
          path,
          path === entry ? prependLibraryImport(entry, source) : source,
          locationOf(path),
        );
        return { contents, loader: "js" };
      });
    },
  };
}

export async function createLayout(
  entry: string,
  settings: BuildSettings,
  scratch: string,
  isWindows: boolean,
): Promise<Layout> {
  const { root, modules } = await copyAssets(entry, settings, scratch);
  return {
    assets: settings.assets.length > 0 ? [join(scratch, EMBEDDED_DIRECTORY)] : [],
    plugins: [relocateModules(entry, modules, (path) => embeddedLocation(relative(root, path).split(sep), isWindows))],
    options: { root, naming: { entry: `${EMBEDDED_DIRECTORY}/[dir]/[name].[ext]` } },
  };
}
