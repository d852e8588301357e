/** Builds a plugin as scripts for the user's own Bun, which are the same on every platform. */
import { dirname, join, relative, sep } from "node:path";
import { entryOf } from "./folder.ts";
import { copyTree, FILES, relocate } from "./layout.ts";
import type { ModuleLocation } from "./own-path.ts";
import { failure, type Review, review } from "./review.ts";
import { kitFirst, packNames } from "./rewrites.ts";
import { readSettings } from "./settings.ts";

export const BUNDLE = "plugin.js";

/** A script learns where it was installed only as it starts. Its first line then works out each module's place. */
const PLACES = "nuEvergreenPlaces";

function placesFrom(script: string, files: readonly string[]): string {
  if (files.length === 0) return "";
  const urls = files.map((file) => relative(dirname(script), file).split(sep).map(encodeURIComponent).join("/"));
  return `const ${PLACES} = Object.fromEntries(${JSON.stringify(urls)}.map((path, index) => {
  const url = new URL(path, import.meta.url).href;
  const file = Bun.fileURLToPath(url);
  return ["m" + index, { url, file, folder: file.replace(/[\\\\/][^\\\\/]*$/, "") }];
}));`;
}

function placeAt(index: number): ModuleLocation {
  const name = `${PLACES}.m${index}`;
  return { folder: `${name}.folder`, file: `${name}.file`, url: `${name}.url` };
}

/** Writes `BUNDLE` to `outdir`, with the assets and other entry points beside it. */
export async function bundle(folder: string, outdir: string): Promise<Review> {
  const entry = entryOf(folder);
  const settings = readSettings(folder);
  const { root, modules } = await copyTree(entry, settings, outdir);
  const copyOf = (path: string): string => join(outdir, FILES, relative(root, path));
  const reviews: Review[] = [];
  for (const source of [entry, ...settings.entrypoints]) {
    // Another entry point keeps its name, by which the code starts it.
    const script = source === entry ? join(outdir, BUNDLE) : copyOf(source);
    const sources = { entrypoints: [source], external: [...settings.external] };
    const result = await Bun.build({
      ...sources,
      target: "bun",
      plugins: [packNames, relocate(entry, modules, (path) => placeAt(modules.indexOf(path))), kitFirst(entry)],
      banner: placesFrom(script, modules.map(copyOf)),
      // Names stay, for stacks and for the classes that errors name.
      minify: { whitespace: true, syntax: true },
      metafile: true,
      throw: false,
      ...{ check: true },
    });
    if (!result.success) throw failure(folder, result);
    for (const output of result.outputs) {
      await Bun.write(output.kind === "entry-point" ? script : join(outdir, output.path), output);
    }
    const built = { folder, settings, sources, executable: script, aot: false, target: "each platform" };
    reviews.push(await review(result, built));
  }
  return { inputs: reviews.flatMap(({ inputs }) => inputs), warnings: reviews.flatMap(({ warnings }) => warnings) };
}
