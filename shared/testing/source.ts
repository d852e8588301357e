/** Runs a plugin from its source, with no compile. */
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { findEntryPoint, pluginName, resolveLibrary } from "../build/folder.ts";
import { runProgram, scratchFolder } from "./nu.ts";

/** Set by `test --watch`, for `loadPlugin` in the test runner's process. */
export const FROM_SOURCE_VARIABLE = "NU_EVERGREEN_FROM_SOURCE";

/** For an author, a handler's bug shows its stack unless they have said otherwise. */
export function authorEnvironment(): Record<string, string> {
  return { NU_PLUGIN_BACKTRACE: process.env.NU_PLUGIN_BACKTRACE ?? "1" };
}

/** A script for Bun that has the plugin's name and does what its executable would. Start it in its own folder. */
export function writeSourceLauncher(folder: string): string {
  const entry = findEntryPoint(folder);
  const home = scratchFolder();
  const script = join(home, `nu_plugin_${pluginName(folder)}.mjs`);
  // The kit comes first, as in a build.
  const imports = [resolveLibrary(entry) ?? [], entry].flat().map((path) => `await import(${JSON.stringify(path)});\n`);
  writeFileSync(script, `Bun.main = ${JSON.stringify(entry)};\n${imports.join("")}`);
  // Or Bun would fetch a package that is not installed, which a build does not.
  writeFileSync(join(home, "bunfig.toml"), '[install]\nauto = "disable"\n');
  return script;
}

/** Why the script fails by itself, if it does. Under Nushell that is said twice, and followed by an error about buffers. */
export async function findStartupError(script: string): Promise<string | undefined> {
  const { code, stderr } = await runProgram([process.execPath, script, "--stdio"], { cwd: dirname(script) });
  return code === 0 ? undefined : stderr;
}

/**
 * Starts Nushell with this plugin, and with none of the user's configuration files. It goes by a registry of its own,
 * since only that can name Bun as a plugin's shell; a wrapper script would have to differ on Windows.
 */
export async function nuCommandForSource(nu: string, folder: string): Promise<string[]> {
  const home = scratchFolder();
  const registry = join(home, "plugin.msgpackz");
  const settings = join(home, "config.nu");
  const empty = join(home, "env.nu");
  writeFileSync(settings, "$env.config = {show_banner: false}\n");
  writeFileSync(empty, "");
  const add = "plugin add --plugin-config $env.REGISTRY_FILE --shell $env.PLUGIN_SHELL $env.PLUGIN_FILE";
  const script = writeSourceLauncher(folder);
  const env = { REGISTRY_FILE: registry, PLUGIN_SHELL: process.execPath, PLUGIN_FILE: script };
  const { code, stderr } = await runProgram([nu, "--no-config-file", "--commands", add], { env });
  if (code !== 0)
    throw new Error(`${folder} does not start:\n${((await findStartupError(script)) ?? stderr).trimEnd()}`);
  return [nu, "--plugin-config", registry, "--config", settings, "--env-config", empty];
}
