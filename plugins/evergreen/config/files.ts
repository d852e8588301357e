/** Lists the files that Nushell parses when it starts. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { quote } from "#internal";
import { realPath, tryRead } from "../bridge/index.ts";
import { type ChildOptions, queryChild } from "../nushell/child.ts";
import { type Nushell, readSearchPath } from "../nushell/nushell.ts";

/** The files that Nushell itself opens, in its order. */
function listStartupFiles({ pathsIn }: Nushell): string[] {
  const autoloaded = pathsIn("vendor-autoload-dirs", "user-autoload-dirs").flatMap((directory) =>
    (tryRead(() => readdirSync(directory)) ?? [])
      .filter((name) => name.endsWith(".nu"))
      .sort()
      .map((name) => join(directory, name)),
  );
  return [...pathsIn("env-path", "config-path", "loginshell-path"), ...autoloaded].filter(existsSync);
}

function readText(file: string): string {
  return tryRead(() => new TextDecoder().decode(readFileSync(file))) ?? "";
}

/** A line that may load another file. */
const LOADING_LINE = /^[^#\n]*\b(?:source|(?<!plugin )use)\b.*/gm;

/**
 * Has a second Nushell parse the files, and returns every file that they lead to, or undefined if they do not parse.
 * Only Nushell's parser can follow a module or a computed path. The files are sourced in a command that is never called.
 */
async function listParsedFiles(
  files: readonly string[],
  libraries: readonly string[],
  options: ChildOptions,
): Promise<string[] | undefined> {
  const declarations = `const NU_LIB_DIRS = [${libraries.map(quote).join(" ")}]
    def never-called [] {\n${files.map((file) => `source ${quote(file)}\n`).join("")}}`;
  try {
    return (await queryChild("view files | get filename", options, declarations)).filter(isAbsolute);
  } catch {
    options.signal?.throwIfAborted();
    return undefined;
  }
}

/** Follows the file names that are written out. A configuration that does not parse today may load them tomorrow. */
function listNamedFiles(start: string, directories: readonly string[]): string[] {
  const found = new Set([start]);
  for (const file of found) {
    const names =
      readText(file)
        .match(LOADING_LINE)
        ?.join("\n")
        .match(/[^\s"'`()]+\.nu\b/g) ?? [];
    const paths = names.flatMap((name) =>
      [dirname(file), ...directories].map((directory) => resolve(directory, name.replace(/^~/, homedir))),
    );
    for (const path of paths.filter(existsSync)) found.add(path);
  }
  return [...found];
}

async function listLoadedFiles(startup: readonly string[], nushell: Nushell, registry: string): Promise<string[]> {
  const loaders = startup.filter((file) => readText(file).match(LOADING_LINE));
  if (loaders.length === 0) return [];
  const libraries = await readSearchPath("NU_LIB_DIRS", nushell);
  const options = { env: nushell.env, signal: nushell.signal, registry: existsSync(registry) ? registry : undefined };
  // A file may need an earlier one's constants, so they are parsed together. If one has an error, the others still load.
  const together = await listParsedFiles(startup, libraries, options);
  const alone = async (file: string): Promise<string[]> =>
    (await listParsedFiles([file], libraries, options)) ?? listNamedFiles(file, libraries);
  return together ?? (await Promise.all(loaders.map(alone))).flat();
}

/** Returns the text of each file of the configuration, by its path. */
export async function readConfigFiles(nushell: Nushell, registry: string): Promise<Map<string, string>> {
  const startup = listStartupFiles(nushell);
  const files = [...(await listLoadedFiles(startup, nushell, registry)), ...startup];
  const distinct = new Map(files.map((file) => [tryRead(() => realPath(file)), resolve(file)]));
  return new Map([...distinct.values()].map((file) => [file, readText(file)]));
}
