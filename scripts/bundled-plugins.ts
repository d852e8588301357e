import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";

/** The root of this package, in a checkout or in an author's node_modules. */
export const ROOT: string = join(import.meta.dir, "..");

/** Every directory under `plugins/` that has a `main.ts`. Each one is built into an executable. */
export function bundledPlugins(): string[] {
  const folders = readdirSync(join(ROOT, "plugins")).map((name) => join(ROOT, "plugins", name));
  return folders.filter((folder) => existsSync(join(folder, "main.ts"))).sort();
}
