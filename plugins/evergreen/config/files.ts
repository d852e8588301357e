/** Lists the files that Nushell parses when it starts. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { quote } from "#internal";
import { realPath, tryRead } from "../bridge/index.ts";
import { queryChild } from "../nushell/child.ts";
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

/**
 * Has a second Nushell parse the files, and returns every file that they lead to, or undefined if they do not parse.
 * Only Nushell's parser can follow a module or a computed path. The files are sourced in a command that is never called.
 */
async function listParsedFiles(
  files: readonly string[],
  nushell: Nushell,
  registry: string,
): Promise<string[] | undefined> {
  const { env, signal } = nushell;
  const declarations = [
    `const NU_LIB_DIRS = [${(await readSearchPath("NU_LIB_DIRS", nushell)).map(quote).join(" ")}]`,
    `def never-called [] {\n${files.map((file) => `source ${quote(file)}\n`).join("")}}`,
  ];
  try {
    const options = { env, signal, registry: existsSync(registry) ? registry : undefined };
    return (await queryChild("view files | get filename", options, declarations.join("\n"))).filter(isAbsolute);
  } catch {
    signal.throwIfAborted();
    return undefined;
  }
}

/** Returns the text of each file of the configuration, by its path. */
export async function readConfigFiles(nushell: Nushell, registry: string): Promise<Map<string, string>> {
  const startup = listStartupFiles(nushell);
  const loaders = startup.filter((file) => /^[^#\n]*(?:\bsource|(?<!plugin )\buse)\b/m.test(readText(file)));
  const parse = (files: readonly string[]): Promise<string[] | undefined> => listParsedFiles(files, nushell, registry);
  // A file may need an earlier one's constants, so they are parsed together. If one has an error, the others still load.
  const together = loaders.length > 0 ? await parse(startup) : [];
  const loaded = together ?? (await Promise.all(loaders.map((file) => parse([file])))).flatMap((files) => files ?? []);
  const files = new Map([...loaded, ...startup].map((file) => [tryRead(() => realPath(file)), file]));
  return new Map([...files.values()].map((file) => [file, readText(file)]));
}
