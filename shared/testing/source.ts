/** Runs a plugin from its source, without compiling it. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { findEntryPoint, pluginName, resolveLibrary } from "../build/folder.ts";
import { tryStart } from "../build/startup.ts";
import { createTempDirectory, runProgram } from "./nu.ts";

/** `test --watch` sets this environment variable to make `loadPlugin` run the source instead of compiling it. */
export const FROM_SOURCE_VARIABLE = "NU_EVERGREEN_FROM_SOURCE";

/** Turns on stack traces and warnings for the plugin's author, unless the author has set the variable already. */
export function authorEnvironment(): Record<string, string> {
  return { NU_PLUGIN_BACKTRACE: process.env.NU_PLUGIN_BACKTRACE ?? "1" };
}

/** Makes the source behave as a build does: a missing package is not downloaded, and NODE_ENV reads as "production". */
const LAUNCHER_BUNFIG = `[install]
auto = "disable"

[define]
"process.env.NODE_ENV" = '"production"'
`;

/** Writes a script that stands in for the plugin's executable, and returns its path. Run it from its own directory. */
export function writeSourceLauncher(folder: string): string {
  const entry = findEntryPoint(folder);
  const directory = createTempDirectory();
  const script = join(directory, `nu_plugin_${pluginName(folder)}.mjs`);
  // `nu-evergreen` is imported first, as it is in a build (see `library-import.ts`).
  const imports = [resolveLibrary(entry) ?? [], entry].flat().map((path) => `await import(${JSON.stringify(path)});\n`);
  writeFileSync(script, `Bun.main = ${JSON.stringify(entry)};\n${imports.join("")}`);
  writeFileSync(join(directory, "bunfig.toml"), LAUNCHER_BUNFIG);
  return script;
}

/** Returns the error output of a launcher that cannot start. */
export function findStartupError(launcher: string): Promise<string | undefined> {
  return tryStart(launcher, process.execPath);
}

/**
 * The command that starts Nushell with this plugin's source, and without the user's configuration. It uses a temporary
 * plugin registry, the only way to name Bun as a plugin's interpreter. A wrapper script would have to differ on Windows.
 */
export async function nuCommandForSource(nu: string, folder: string): Promise<string[]> {
  const directory = createTempDirectory();
  const registry = join(directory, "plugin.msgpackz");
  const configFile = join(directory, "config.nu");
  const envFile = join(directory, "env.nu");
  writeFileSync(configFile, "$env.config = {show_banner: false}\n");
  writeFileSync(envFile, "");
  const addCommand = "plugin add --plugin-config $env.REGISTRY_FILE --shell $env.PLUGIN_SHELL $env.PLUGIN_FILE";
  const script = writeSourceLauncher(folder);
  const env = { REGISTRY_FILE: registry, PLUGIN_SHELL: process.execPath, PLUGIN_FILE: script };
  const { code, stderr } = await runProgram([nu, "--no-config-file", "--commands", addCommand], { env });
  if (code !== 0)
    throw new Error(`${folder} failed to start:\n${((await findStartupError(script)) ?? stderr).trimEnd()}`);
  return [nu, "--plugin-config", registry, "--config", configFile, "--env-config", envFile];
}
