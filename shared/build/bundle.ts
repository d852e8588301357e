/** Builds a plugin as scripts for the user's own Bun, which are the same on every platform. */
import { dirname, join, relative, sep } from "node:path";
import { findEntryPoint } from "./folder.ts";
import { copyAssets, EMBEDDED_DIRECTORY, relocateModules } from "./layout.ts";
import { importLibraryFirst, packNames } from "./library-import.ts";
import type { ModuleLocation } from "./module-paths.ts";
import { type BuildReport, createBuildError, createReport } from "./report.ts";
import { readSettings } from "./settings.ts";

export const BUNDLE_FILE = "plugin.js";

/** A script learns where it was installed only as it starts. Its first line then works out each module's place. */
const LOCATIONS_VARIABLE = "nuEvergreenPlaces";

function createLocationsBanner(script: string, files: readonly string[]): string {
  if (files.length === 0) return "";
  const urls = files.map((file) => relative(dirname(script), file).split(sep).map(encodeURIComponent).join("/"));
  return `const ${LOCATIONS_VARIABLE} = Object.fromEntries(${JSON.stringify(urls)}.map((path, index) => {
  const url = new URL(path, import.meta.url).href;
  const file = Bun.fileURLToPath(url);
  return ["m" + index, { url, file, folder: file.replace(/[\\\\/][^\\\\/]*$/, "") }];
}));`;
}

function locationByIndex(index: number): ModuleLocation {
  const name = `${LOCATIONS_VARIABLE}.m${index}`;
  return { folder: `${name}.folder`, file: `${name}.file`, url: `${name}.url` };
}

/** Writes `BUNDLE` to `outdir`, with the assets and other entry points beside it. */
export async function bundle(folder: string, outdir: string): Promise<BuildReport> {
  const entry = findEntryPoint(folder);
  const settings = readSettings(folder);
  const { root, modules } = await copyAssets(entry, settings, outdir);
  const copyOf = (path: string): string => join(outdir, EMBEDDED_DIRECTORY, relative(root, path));
  const reviews: BuildReport[] = [];
  for (const source of [entry, ...settings.entrypoints]) {
    // Another entry point keeps its name, by which the code starts it.
    const script = source === entry ? join(outdir, BUNDLE_FILE) : copyOf(source);
    const sources = { entrypoints: [source], external: [...settings.external] };
    const result = await Bun.build({
      ...sources,
      target: "bun",
      plugins: [
        packNames,
        relocateModules(entry, modules, (path) => locationByIndex(modules.indexOf(path))),
        importLibraryFirst(entry),
      ],
      banner: createLocationsBanner(script, modules.map(copyOf)),
      // Names stay, for stacks and for the classes that errors name.
      minify: { whitespace: true, syntax: true },
      metafile: true,
      throw: false,
      ...{ check: true },
    });
    if (!result.success) throw createBuildError(folder, result);
    for (const output of result.outputs) {
      await Bun.write(output.kind === "entry-point" ? script : join(outdir, output.path), output);
    }
    const built = { folder, settings, sources, executable: script, aot: false, target: "each platform" };
    reviews.push(await createReport(result, built));
  }
  return { inputs: reviews.flatMap(({ inputs }) => inputs), warnings: reviews.flatMap(({ warnings }) => warnings) };
}
