/**
 * This folder implements the subcommands for plugin authors: `new` (this file), `run`, `test` and `test --watch`.
 *
 * Each directory of `template/` with a `main.ts.txt` is a template, and is copied on top of `template/common`. The
 * files end in `.txt`, so that tools do not treat them as this project's source. NAME in them is replaced with the
 * plugin's name. A template's `packages.json` maps each npm package that it needs to a version.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { pluginName } from "../../shared/build/folder.ts";
import { ROOT } from "../bundled-plugins.ts";
import { detectPackageManager, findWorkspace, type PackageManager } from "./workspace.ts";

const TEMPLATES = join(import.meta.dir, "template");

export function listTemplates(): string[] {
  return readdirSync(TEMPLATES)
    .filter((name) => existsSync(join(TEMPLATES, name, "main.ts.txt")))
    .sort();
}

export function templatePackages(template: string): Record<string, string> {
  const file = join(TEMPLATES, template, "packages.json");
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
}

export function scaffold(folder: string, template: string): void {
  const name = pluginName(folder);
  if (!listTemplates().includes(template)) {
    throw new Error(`unknown template "${template}"; expected one of ${listTemplates().join(", ")}`);
  }
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
    throw new Error(`${folder} already exists and is not an empty directory`);
  }
  mkdirSync(folder, { recursive: true });
  for (const layer of ["common", template]) {
    for (const file of readdirSync(join(TEMPLATES, layer)).filter((it) => it.endsWith(".txt"))) {
      const text = readFileSync(join(TEMPLATES, layer, file), "utf8").replaceAll("NAME", name);
      writeFileSync(join(folder, file.replace(/\.txt$/, "").replace("-test", ".test")), text);
    }
  }
}

const CI_INSTALL_COMMANDS: Readonly<Record<PackageManager, string>> = {
  npm: "npm ci",
  bun: "npx --yes bun install --frozen-lockfile",
  pnpm: "npx --yes pnpm install --frozen-lockfile",
  yarn: "npx --yes yarn install --frozen-lockfile",
};

/** Writes the plugin's GitHub workflow into its project, and returns a message that says what was done. */
export function writeWorkflow(folder: string): string {
  const workspace = findWorkspace(folder) ?? dirname(resolve(folder));
  if (workspace === ROOT) return "No workflow was created, because this project's own covers plugins/.";
  const name = pluginName(folder);
  const file = join(workspace, ".github/workflows", `nu_plugin_${name}.yml`);
  const path = `./${relative(workspace, folder).replaceAll(sep, "/")}`;
  if (existsSync(file)) return `${relative(".", file)} already exists and was not changed.`;
  if (path.includes("${{"))
    return `No workflow was created, because GitHub would read part of ${path} as an expression.`;
  const values = {
    NAME: name,
    FOLDER: JSON.stringify(path),
    INSTALL: CI_INSTALL_COMMANDS[detectPackageManager(folder)],
  };
  const text = readFileSync(join(TEMPLATES, "workflow.yml.txt"), "utf8");
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(
    file,
    text.replace(/<(NAME|FOLDER|INSTALL)>/g, (_, key: keyof typeof values) => values[key]),
  );
  return `Created ${relative(".", file)}, which tests the plugin on GitHub and releases it when you push a tag.`;
}
