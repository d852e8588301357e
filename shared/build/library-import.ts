/**
 * Makes `nu-evergreen` a plugin's first import. Loading it redirects `console` and `process.stdout` away from the
 * protocol's stream, which must happen before any dependency that prints while it loads.
 */
import type { BunPlugin } from "bun";
import { resolveLibrary } from "./folder.ts";

/** An `onLoad` filter that matches these paths and no others. */
export function exactPathFilter(paths: readonly string[]): RegExp {
  return new RegExp(`^(?:${paths.map((path) => RegExp.escape(path)).join("|")})$`);
}

export function prependLibraryImport(entry: string, source: string): string {
  if (!/\bimport\b/.test(source) || !resolveLibrary(entry)) return source;
  // The import shares the first line of code, so that line numbers stay the same.
  return source.replace(/^(?:#!.*\r?\n)?/, '$&import "nu-evergreen";');
}

export function importLibraryFirst(entry: string): BunPlugin {
  return {
    name: "import-library-first",
    setup(build) {
      // Tells `serve.ts` that this program is a plugin, even if its file is renamed.
      build.config.define = { ...build.config.define, NU_EVERGREEN_PLUGIN_BUILD: "true" };
      build.onLoad({ filter: exactPathFilter([entry]) }, async ({ path }) => ({
        contents: prependLibraryImport(entry, await Bun.file(path).text()),
        loader: "ts",
      }));
    },
  };
}
