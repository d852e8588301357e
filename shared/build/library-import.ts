/** The changes that a build makes to source files as it reads them. */
import type { BunPlugin } from "bun";
import { resolveLibrary } from "./folder.ts";

/** As compiled object literals, the character names take 7 MB; packed, 1 MB. They are unpacked on first use. */
export const packNames: BunPlugin = {
  name: "pack-names",
  setup(build) {
    build.onLoad({ filter: /unicode-name[\\/]src[\\/](?:name|sequence_name|type)\.js$/ }, async ({ path }) => {
      const packed = Bun.gzipSync(JSON.stringify((await import(path)).default)).toBase64();
      const json = `Buffer.from(Bun.gunzipSync(Buffer.from("${packed}", "base64"))).toString()`;
      return { contents: `export default JSON.parse(${json});`, loader: "js" };
    });
  },
};

export function exactPathFilter(paths: readonly string[]): RegExp {
  return new RegExp(`^(?:${paths.map((path) => RegExp.escape(path)).join("|")})$`);
}

/** Loading the kit takes the protocol off stdout, and must come before any library that prints as it loads. */
export function prependLibraryImport(entry: string, source: string): string {
  if (!/\bimport\b/.test(source) || !resolveLibrary(entry)) return source;
  // On the first line of code, so that no line's number changes.
  return source.replace(/^(?:#!.*\r?\n)?/, '$&import "nu-evergreen";');
}

export function importLibraryFirst(entry: string): BunPlugin {
  return {
    name: "kit-first",
    setup(build) {
      build.onLoad({ filter: exactPathFilter([entry]) }, async ({ path }) => ({
        contents: prependLibraryImport(entry, await Bun.file(path).text()),
        loader: "ts",
      }));
    },
  };
}
