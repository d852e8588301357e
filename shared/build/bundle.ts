/** Builds a plugin as platform-independent scripts, which run on the user's own Bun. */
import { dirname, join, relative, sep } from "node:path";
import { findEntryPoint } from "./folder.ts";
import { copyAssets, EMBEDDED_DIRECTORY, relocateModules } from "./layout.ts";
import { importLibraryFirst } from "./library-import.ts";
import type { ModuleLocation } from "./module-paths.ts";
import { type BuildReport, createBuildError, createReport } from "./report.ts";
import { loadBundlerPlugins, readSettings } from "./settings.ts";

export const BUNDLE_FILE = "plugin.js";

/** A script's install path is known only at run time, so a banner computes each module's location into this variable. */
const LOCATIONS_VARIABLE = "nuEvergreenLocations";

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

/** Writes `BUNDLE_FILE` to `outdir`, with the assets and other entry points beside it. */
export async function bundle(folder: string, outdir: string): Promise<BuildReport> {
  const entry = findEntryPoint(folder);
  const settings = readSettings(folder);
  const { root, modules } = await copyAssets(entry, settings, outdir);
  const outputPathOf = (path: string): string => join(outdir, EMBEDDED_DIRECTORY, relative(root, path));
  const reports: BuildReport[] = [];
  for (const source of [entry, ...settings.entrypoints]) {
    // An additional entry point keeps its file name, because the code starts it by that name.
    const script = source === entry ? join(outdir, BUNDLE_FILE) : outputPathOf(source);
    const sources = { entrypoints: [source], external: [...settings.external] };
    const result = await Bun.build({
      ...sources,
      target: "bun",
      plugins: [
        ...(await loadBundlerPlugins(settings)),
        relocateModules(entry, modules, (path) => locationByIndex(modules.indexOf(path))),
        importLibraryFirst(entry),
      ],
      banner: createLocationsBanner(script, modules.map(outputPathOf)),
      // Identifiers are not minified, because stack traces and error messages show function and class names.
      minify: { whitespace: true, syntax: true },
      metafile: true,
      throw: false,
      // Spread, because Bun's type declarations lack the option that checks types.
      ...{ check: true },
    });
    if (!result.success) throw createBuildError(folder, result);
    for (const output of result.outputs) {
      await Bun.write(output.kind === "entry-point" ? script : join(outdir, output.path), output);
    }
    const context = { folder, settings, sources, executable: script, aot: false, target: "each platform" };
    reports.push(await createReport(result, context));
  }
  return { inputs: reports.flatMap(({ inputs }) => inputs), warnings: reports.flatMap(({ warnings }) => warnings) };
}
