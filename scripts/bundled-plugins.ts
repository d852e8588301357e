import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";

export const ROOT: string = join(import.meta.dir, "..");

/** A new folder under `plugins/` is a new executable. */
export function bundledPlugins(): string[] {
  const folders = readdirSync(join(ROOT, "plugins")).map((name) => join(ROOT, "plugins", name));
  return folders.filter((folder) => existsSync(join(folder, "main.ts"))).sort();
}
