import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pluginName } from "../shared/build/compile.ts";

const TEMPLATE = join(import.meta.dir, "template");

/** Copies the template under a new name. Its files end in `.txt`, so that no tool takes them for this project's own. */
export function scaffold(folder: string): void {
  const name = pluginName(folder);
  if (existsSync(folder) && readdirSync(folder).length > 0)
    throw new Error(`${folder} already exists and is not empty`);
  mkdirSync(folder, { recursive: true });
  for (const file of readdirSync(TEMPLATE)) {
    const text = readFileSync(join(TEMPLATE, file), "utf8").replaceAll("NAME", name);
    writeFileSync(join(folder, file.replace(/\.txt$/, "").replace("-test", ".test")), text);
  }
}
