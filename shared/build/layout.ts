/**
 * Compiling ahead of time keeps each embedded file where its module looks for it. Without that, as for another machine,
 * Bun puts them all in one folder and gives every module one path. This lays them out again, so that both builds agree.
 */
import { cpSync } from "node:fs";
import { dirname, join, posix, relative, sep, win32 } from "node:path";
import type { BunPlugin } from "bun";
import { sourcesOf, within } from "./folder.ts";
import { fixedPlace, type ModuleLocation, placed, seekersAmong } from "./own-path.ts";
import { exactly, withKitFirst } from "./rewrites.ts";
import type { Settings } from "./settings.ts";

/** Below the executable's own root, where a folder could have the executable's name. */
export const FILES = "files";

export interface Layout {
  readonly assets: readonly string[];
  readonly plugins: readonly BunPlugin[];
  readonly options: Pick<Bun.BuildConfig, "root" | "naming">;
}

function placeInside(parts: readonly string[], forWindows: boolean): ModuleLocation {
  const [paths, root, url] = forWindows
    ? [win32, "B:\\~BUN\\root", "file:///B:/~BUN/root"]
    : [posix, "/$bunfs/root", "file:///$bunfs/root"];
  const file = paths.join(root, FILES, ...parts);
  return fixedPlace(paths.dirname(file), file, [url, FILES, ...parts.map(encodeURIComponent)].join("/"));
}

/** The part of the author's disk that a build takes along. */
export interface Tree {
  readonly root: string;
  /** Those that use their own path. */
  readonly modules: readonly string[];
}

/** Copies the assets to `FILES` under `folder`, where they lie to each other as they do in the source. */
export async function copyTree(entry: string, settings: Settings, folder: string): Promise<Tree> {
  const { assets, entrypoints, external } = settings;
  const modules = seekersAmong(await sourcesOf([entry, ...entrypoints], external)).map(({ file }) => file);
  let root = dirname(entry);
  for (const path of [...assets, ...entrypoints, ...modules]) {
    while (!within(root, path) && dirname(root) !== root) root = dirname(root);
    if (!within(root, path)) throw new Error(`${path} is on another drive than ${entry}`);
  }
  for (const asset of assets) {
    cpSync(asset, join(folder, FILES, relative(root, asset)), { recursive: true, dereference: true });
  }
  return { root, modules };
}

/** Has each of these modules take itself to be at another place. */
export function relocate(
  entry: string,
  modules: readonly string[],
  placeOf: (path: string) => ModuleLocation,
): BunPlugin {
  return {
    name: "relocate",
    setup(build) {
      build.onLoad({ filter: exactly(modules) }, async ({ path }) => {
        const source = await Bun.file(path).text();
        const contents = placed(path, path === entry ? withKitFirst(entry, source) : source, placeOf(path));
        return { contents, loader: "js" };
      });
    },
  };
}

export async function layOut(entry: string, settings: Settings, scratch: string, forWindows: boolean): Promise<Layout> {
  const { root, modules } = await copyTree(entry, settings, scratch);
  return {
    assets: settings.assets.length > 0 ? [join(scratch, FILES)] : [],
    plugins: [relocate(entry, modules, (path) => placeInside(relative(root, path).split(sep), forWindows))],
    options: { root, naming: { entry: `${FILES}/[dir]/[name].[ext]` } },
  };
}
