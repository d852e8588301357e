/**
 * `nu-evergreen new`. A folder of `template/` with a `main.ts.txt` is a template, and is laid over `template/common`.
 * Its files end in `.txt`, so that no tool takes them for this project's own, and NAME in them becomes the plugin's.
 * A `packages.json` beside them maps each npm package that it needs to a version.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pluginName } from "../shared/build/compile.ts";

const TEMPLATES = join(import.meta.dir, "template");

export function templates(): string[] {
  return readdirSync(TEMPLATES)
    .filter((name) => existsSync(join(TEMPLATES, name, "main.ts.txt")))
    .sort();
}

export function packagesOf(template: string): Record<string, string> {
  const file = join(TEMPLATES, template, "packages.json");
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
}

export function scaffold(folder: string, template: string): void {
  const name = pluginName(folder);
  if (!templates().includes(template)) {
    throw new Error(`there is no template "${template}"; choose from ${templates().join(", ")}`);
  }
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
    throw new Error(`${folder} already exists and is not an empty folder`);
  }
  mkdirSync(folder, { recursive: true });
  for (const layer of ["common", template]) {
    for (const file of readdirSync(join(TEMPLATES, layer)).filter((it) => it.endsWith(".txt"))) {
      const text = readFileSync(join(TEMPLATES, layer, file), "utf8").replaceAll("NAME", name);
      writeFileSync(join(folder, file.replace(/\.txt$/, "").replace("-test", ".test")), text);
    }
  }
}
