/**
 * A bundler plugin, listed in `build.json`, that compresses the tables of the `unicode-name` package. Compiled as
 * object literals they add 7 MB to the executable, and compressed they add 1 MB. They are decompressed on first use.
 */
import type { BunPlugin } from "bun";

export const plugin: BunPlugin = {
  name: "compress-names",
  setup(build) {
    build.onLoad({ filter: /unicode-name[\\/]src[\\/](?:name|sequence_name|type)\.js$/ }, async ({ path }) => {
      const compressed = Bun.gzipSync(JSON.stringify((await import(path)).default)).toBase64();
      const json = `Buffer.from(Bun.gunzipSync(Buffer.from("${compressed}", "base64"))).toString()`;
      return { contents: `export default JSON.parse(${json});`, loader: "js" };
    });
  },
};
