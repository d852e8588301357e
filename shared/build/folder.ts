/** What a plugin's folder says of the plugin. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";

export const SOURCE_FILE_PATTERN: RegExp = /\.[cm]?[jt]sx?$/;

/** Nushell takes a plugin's name from its file, and up to 0.44 refuses hyphens there. */
export function pluginName(folder: string): string {
  const name = basename(resolve(folder)).replace(/^nu_plugin_/, "");
  if (!/^[a-z][a-z\d_-]*$/.test(name)) {
    throw new Error(`"${name}" cannot name a plugin: start with a letter, and use only a-z, 0-9, - and _`);
  }
  return name.replaceAll("-", "_");
}

/** A plugin's `main.ts` stands for its folder. */
export function pluginFolder(path: string): string {
  return basename(path) === "main.ts" && existsSync(path) ? dirname(path) : path;
}

export function findEntryPoint(folder: string): string {
  const entry = resolve(folder, "main.ts");
  if (statSync(folder, { throwIfNoEntry: false })?.isFile()) {
    throw new Error(`${folder} is not a plugin: give the folder that has its main.ts`);
  }
  if (!existsSync(folder)) throw new Error(`${folder} is not a plugin: there is no such folder`);
  if (!existsSync(entry)) throw new Error(`${folder} is not a plugin: it has no main.ts`);
  return realpathSync(entry);
}

/** The main file of the kit that this entry would import, if it has one. */
export function resolveLibrary(entry: string): string | undefined {
  // Where there is no node_modules, Bun would ask a registry for it.
  let folder = dirname(entry);
  while (!existsSync(join(folder, "node_modules"))) {
    if (dirname(folder) === folder) return undefined;
    folder = dirname(folder);
  }
  try {
    return Bun.resolveSync("nu-evergreen", dirname(entry));
  } catch {
    return undefined;
  }
}

/** Whether `path` is `folder` or lies under it. */
export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The files that these import, themselves included. While they do not bundle, there are none. */
export async function listSourceFiles(entrypoints: readonly string[], external: readonly string[]): Promise<string[]> {
  const options = { entrypoints: [...entrypoints], external: [...external] };
  const { metafile } = await Bun.build({ ...options, target: "bun", metafile: true, throw: false });
  return Object.keys(metafile?.inputs ?? {}).map((input) => resolve(input));
}
