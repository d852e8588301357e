/** Fixtures for the tests of evergreen: a user's configuration directory, and executables for the stand-in plugins. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory, runProgram } from "../../../shared/testing/nu.ts";
import { EVERGREEN } from "../../../shared/testing/support/engines.ts";
import { openShell, type Terminal } from "../../../shared/testing/support/terminal.ts";
import { quote } from "../../../shared/value/quote.ts";

/** A configuration directory with a plugin registry of its own. */
export class ConfigHome {
  readonly folder: string = createTempDirectory();
  readonly registry: string = join(this.folder, "nushell/plugin.msgpackz");
  readonly env: Readonly<Record<string, string | undefined>>;

  constructor(env: Readonly<Record<string, string>> = {}) {
    mkdirSync(join(this.folder, "nushell"));
    this.env = { XDG_CONFIG_HOME: this.folder, SCRATCH: this.folder, NO_COLOR: "1", ...env };
  }

  /** Runs a script in a new Nushell and returns its output. Rejects if the script fails or writes to stderr. */
  async run(nu: string, script: string): Promise<string> {
    const { stdout, stderr } = await this.runWithStderr(nu, script);
    if (stderr) throw new Error(`Nushell wrote to stderr: ${stderr}`);
    return stdout;
  }

  async runWithStderr(nu: string, script: string): Promise<{ stdout: string; stderr: string }> {
    const { code, stdout, stderr } = await runProgram([nu, "-c", script], { cwd: this.folder, env: this.env });
    if (code !== 0) throw new Error(`Nushell exited with ${code}: ${stderr}`);
    // This notice depends on the plugins that the machine has on PATH and beside `nu`.
    return { stdout: stdout.trim(), stderr: stderr.replace(/^Found but not registered: .*\n/m, "") };
  }

  /** Registers plugins directly. */
  async add(nu: string, ...plugins: readonly string[]): Promise<this> {
    await this.run(nu, plugins.map((path) => `plugin add ${quote(path)}`).join("\n"));
    return this;
  }

  /** Registers plugins through the bridge, without using `evergreen add`. */
  async bridge(nu: string, ...plugins: readonly string[]): Promise<this> {
    await this.run(nu, plugins.map((path) => `plugin add --shell ${quote(EVERGREEN)} ${quote(path)}`).join("\n"));
    return this;
  }

  /** Starts an interactive Nushell that uses one plugin from this registry. */
  openShell(nu: string, plugin: string, config = ""): Promise<Terminal> {
    return openShell(nu, [], `${config}\nplugin use --plugin-config ${quote(this.registry)} ${plugin}`);
  }
}

export const IS_WINDOWS: boolean = process.platform === "win32";

/** The extension of the files that `scriptPlugin` writes. */
export const SCRIPT_SUFFIX: string = IS_WINDOWS ? ".cmd" : "";

/**
 * Writes an executable `nu_plugin_NAME` that runs these lines: of `sh`, or on Windows of a batch file. The functions below
 * return lines that work on either system.
 */
export function scriptPlugin(name: string, lines: string, folder: string = createTempDirectory()): string {
  const path = join(folder, `nu_plugin_${name}${SCRIPT_SUFFIX}`);
  const script = IS_WINDOWS ? `@echo off\n${lines}\n`.replaceAll("\n", "\r\n") : `#!/bin/sh\n${lines}\n`;
  writeFileSync(path, script, { mode: 0o755 });
  return path;
}

/** Writes a `nu_plugin_NAME` that runs these lines, but only if it is registered with Bun as its `--shell`. */
export function interpretedPlugin(name: string, lines: string, folder: string): string {
  const path = join(folder, `nu_plugin_${name}.mjs`);
  writeFileSync(path, `process.exit(await ${spawnExpression(lines)}.exited)`);
  return path;
}

/** JavaScript that starts these lines as a child, with the arguments and the standard streams of its own process. */
export function spawnExpression(lines: string): string {
  const command = `[${JSON.stringify(scriptPlugin("child", lines))}, ...process.argv.slice(2)]`;
  return `Bun.spawn(${command}, { stdio: ["inherit", "inherit", "inherit"], detached: true })`;
}

/** The line that runs a program as the plugin, with the plugin's arguments after these. */
export function execProgram(...command: readonly string[]): string {
  return IS_WINDOWS ? `${joinWords(command)} %*` : `exec ${joinWords(command)} "$@"`;
}

/** The line that runs this code as the plugin. The code may use `fs`. */
export function execJavaScript(code: string): string {
  return execProgram(...javaScriptCommand(code));
}

/** Lines that first run this code, and go on to `lines` only if it succeeds. The code may use `fs`. */
export function withPrelude(code: string, lines: string): string {
  const check = IS_WINDOWS ? "\nif errorlevel 1 exit 1" : " || exit 1";
  return `${joinWords(javaScriptCommand(code))}${check}\n${lines}`;
}

/** The line that prints these bytes, one for each character, and then reads its input to the end. */
export function printBytes(bytes: string): string {
  return execJavaScript(`fs.writeSync(1, ${JSON.stringify(bytes)}, null, "latin1"); await Bun.stdin.bytes()`);
}

/** The line that starts `pinned.ts` with these arguments. */
export function pinnedDemo(...args: readonly string[]): string {
  return execLine("pinned.ts", args);
}

/** The line that starts `minimal.ts` with these arguments. */
export function minimalPlugin(...args: readonly string[]): string {
  return execLine("minimal.ts", args);
}

/** An executable for `mirror.ts`, as if built for that release. */
export function mirror(release: string): string {
  return scriptPlugin("mirror", execLine("mirror.ts", [release]));
}

/** An executable for `interactive.ts`, as if built for that release. */
export function interactivePlugin(release: string): string {
  return scriptPlugin("interactive", execLine("interactive.ts", [release]));
}

function execLine(script: string, args: readonly string[]): string {
  return execProgram(process.execPath, join(import.meta.dir, script), ...args);
}

function javaScriptCommand(code: string): string[] {
  const file = join(createTempDirectory(), "script.mjs");
  writeFileSync(file, `import fs from "node:fs";\n${code}`);
  return [process.execPath, file];
}

function joinWords(words: readonly string[]): string {
  const quoteWord = (word: string): string =>
    IS_WINDOWS ? `"${word.replaceAll("%", "%%")}"` : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map(quoteWord).join(" ");
}
