/**
 * Compiling ahead of time keeps each embedded file where its module looks for it. Without that, as for another machine,
 * Bun puts them all in one folder and gives every module one path. This lays them out again, so that both builds agree.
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

/** Below the executable's own root, where a folder could have the executable's name. */
export const EMBEDDED_DIRECTORY = "files";

export interface Layout {
  readonly assets: readonly string[];
  readonly plugins: readonly BunPlugin[];
  readonly options: Pick<Bun.BuildConfig, "root" | "naming">;
}

function embeddedLocation(parts: readonly string[], forWindows: boolean): ModuleLocation {
  const [paths, root, url] = forWindows
    ? [win32, "B:\\~BUN\\root", "file:///B:/~BUN/root"]
    : [posix, "/$bunfs/root", "file:///$bunfs/root"];
  const file = paths.join(root, EMBEDDED_DIRECTORY, ...parts);
  return literalLocation(
    paths.dirname(file),
    file,
    [url, EMBEDDED_DIRECTORY, ...parts.map(encodeURIComponent)].join("/"),
  );
}

/** The part of the author's disk that a build takes along. */
export interface SourceTree {
  readonly root: string;
  /** Those that use their own path. */
  readonly modules: readonly string[];
}

/** Copies the assets to `FILES` under `folder`, where they lie to each other as they do in the source. */
export async function copyAssets(entry: string, settings: BuildSettings, folder: string): Promise<SourceTree> {
  const { assets, entrypoints, external } = settings;
  const modules = findPathDependentModules(await listSourceFiles([entry, ...entrypoints], external)).map(
    ({ file }) => file,
  );
  let root = dirname(entry);
  for (const path of [...assets, ...entrypoints, ...modules]) {
    while (!isWithin(root, path) && dirname(root) !== root) root = dirname(root);
    if (!isWithin(root, path)) throw new Error(`${path} is on another drive than ${entry}`);
  }
  for (const asset of assets) {
    cpSync(asset, join(folder, EMBEDDED_DIRECTORY, relative(root, asset)), { recursive: true, dereference: true });
  }
  return { root, modules };
}

/** Has each of these modules take itself to be at another place. */
export function relocateModules(
  entry: string,
  modules: readonly string[],
  placeOf: (path: string) => ModuleLocation,
): BunPlugin {
  return {
    name: "relocate",
    setup(build) {
      build.onLoad({ filter: exactPathFilter(modules) }, async ({ path }) => {
        const source = await Bun.file(path).text();
        const contents = transpileWithLocation(
          path,
          path === entry ? prependLibraryImport(entry, source) : source,
          placeOf(path),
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
  forWindows: boolean,
): Promise<Layout> {
  const { root, modules } = await copyAssets(entry, settings, scratch);
  return {
    assets: settings.assets.length > 0 ? [join(scratch, EMBEDDED_DIRECTORY)] : [],
    plugins: [relocateModules(entry, modules, (path) => embeddedLocation(relative(root, path).split(sep), forWindows))],
    options: { root, naming: { entry: `${EMBEDDED_DIRECTORY}/[dir]/[name].[ext]` } },
  };
}
