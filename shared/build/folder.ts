/** Finds a plugin's name, entry point and source files from its directory. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";

export const SOURCE_FILE_PATTERN: RegExp = /\.[cm]?[jt]sx?$/;

/** Nushell derives a plugin's name from its file name, and releases up to 0.44 reject hyphens there. */
export function pluginName(folder: string): string {
  const name = basename(resolve(folder)).replace(/^nu_plugin_/, "");
  if (!/^[a-z][a-z\d_-]*$/.test(name)) {
    throw new Error(
      `"${name}" is not a valid plugin name: it must start with a letter and contain only a-z, 0-9, - and _`,
    );
  }
  return name.replaceAll("-", "_");
}

/** Accepts the path of a plugin's directory or of its `main.ts`, and returns the directory. */
export function pluginFolder(path: string): string {
  return basename(path) === "main.ts" && existsSync(path) ? dirname(path) : path;
}

export function findEntryPoint(folder: string): string {
  const entry = resolve(folder, "main.ts");
  if (statSync(folder, { throwIfNoEntry: false })?.isFile()) {
    throw new Error(`${folder} is not a plugin: pass the directory that contains main.ts`);
  }
  if (!existsSync(folder)) throw new Error(`${folder} is not a plugin: the directory does not exist`);
  if (!existsSync(entry)) throw new Error(`${folder} is not a plugin: it has no main.ts`);
  return realpathSync(entry);
}

/** The file that `import "nu-evergreen"` resolves to from this entry point, if the package is installed. */
export function resolveLibrary(entry: string): string | undefined {
  // Without a node_modules directory, `Bun.resolveSync` would try to download the package.
  if (!ancestorDirectories(dirname(entry)).some((it) => existsSync(join(it, "node_modules")))) return undefined;
  try {
    return Bun.resolveSync("nu-evergreen", dirname(entry));
  } catch {
    return undefined;
  }
}

/** Whether `path` is `folder` or is inside it. */
export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The entry points and every file that they import. The list is empty if they fail to bundle. */
export async function listSourceFiles(entrypoints: readonly string[], external: readonly string[]): Promise<string[]> {
  const options = { entrypoints: [...entrypoints], external: [...external] };
  const { metafile } = await Bun.build({ ...options, target: "bun", metafile: true, throw: false });
  return Object.keys(metafile?.inputs ?? {}).map((input) => resolve(input));
}

/** The directory itself and each of its ancestors, nearest first. */
export function ancestorDirectories(folder: string): string[] {
  const absolute = resolve(folder);
  return dirname(absolute) === absolute ? [absolute] : [absolute, ...ancestorDirectories(dirname(absolute))];
}
