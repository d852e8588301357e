/**
 * Compiling ahead of time keeps each embedded file where its module looks for it. Without that, as for another machine,
 * Bun puts them all in one folder and gives every module one path. This lays them out again, so that both builds agree.
 */
import { cpSync } from "node:fs";
import { dirname, join, posix, relative, sep, win32 } from "node:path";
import type { BunPlugin } from "bun";
import { sourcesOf, within } from "./folder.ts";
import { type Place, placed, seekersAmong } from "./own-path.ts";
import { exactly, withKitFirst } from "./rewrites.ts";
import type { Settings } from "./settings.ts";

/** Below the executable's own root, where a folder could have the executable's name. */
const FILES = "files";

export interface Layout {
  readonly assets: readonly string[];
  readonly plugins: readonly BunPlugin[];
  readonly options: Pick<Bun.BuildConfig, "root" | "naming">;
}

function placeInside(parts: readonly string[], forWindows: boolean): Place {
  const [paths, root, url] = forWindows
    ? [win32, "B:\\~BUN\\root", "file:///B:/~BUN/root"]
    : [posix, "/$bunfs/root", "file:///$bunfs/root"];
  const file = paths.join(root, FILES, ...parts);
  return { file, folder: paths.dirname(file), url: [url, FILES, ...parts.map(encodeURIComponent)].join("/") };
}

export async function layOut(entry: string, settings: Settings, scratch: string, forWindows: boolean): Promise<Layout> {
  const { assets, entrypoints, external } = settings;
  const modules = seekersAmong(await sourcesOf([entry, ...entrypoints], external)).map(({ file }) => file);
  let root = dirname(entry);
  for (const path of [...assets, ...entrypoints, ...modules]) {
    while (!within(root, path) && dirname(root) !== root) root = dirname(root);
    if (!within(root, path)) throw new Error(`${path} is on another drive than ${entry}`);
  }
  for (const asset of assets) {
    cpSync(asset, join(scratch, FILES, relative(root, asset)), { recursive: true, dereference: true });
  }
  const relocate: BunPlugin = {
    name: "relocate",
    setup(build) {
      build.onLoad({ filter: exactly(modules) }, async ({ path }) => {
        const source = await Bun.file(path).text();
        const place = placeInside(relative(root, path).split(sep), forWindows);
        return { contents: placed(path, path === entry ? withKitFirst(entry, source) : source, place), loader: "js" };
      });
    },
  };
  return {
    assets: assets.length > 0 ? [join(scratch, FILES)] : [],
    plugins: [relocate],
    options: { root, naming: { entry: `${FILES}/[dir]/[name].[ext]` } },
  };
}
