/** Fixtures for the tests of evergreen: a user's configuration directory, and executables for the stand-in plugins. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runProgram, scratchFolder } from "../../../shared/testing/nu.ts";
import { EVERGREEN } from "../../../shared/testing/support/engines.ts";
import { openShell, type Terminal } from "../../../shared/testing/support/terminal.ts";
import { quote } from "../../../shared/value/quote.ts";

/** A configuration directory with a plugin registry of its own. */
export class ConfigHome {
  readonly folder: string = scratchFolder();
  readonly registry: string = join(this.folder, "nushell/plugin.msgpackz");
  readonly env: Readonly<Record<string, string | undefined>>;

  constructor(env: Readonly<Record<string, string>> = {}) {
    mkdirSync(join(this.folder, "nushell"));
    // If the tests are run from Nushell, an inherited NU_VERSION would keep the bridge from using `exec`.
    this.env = { XDG_CONFIG_HOME: this.folder, SCRATCH: this.folder, NO_COLOR: "1", NU_VERSION: undefined, ...env };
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
    return { stdout: stdout.trim(), stderr };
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

/** Writes an executable `nu_plugin_NAME` that runs these lines of `sh`. */
export function scriptPlugin(name: string, lines: string, folder: string = scratchFolder()): string {
  const path = join(folder, `nu_plugin_${name}`);
  writeFileSync(path, `#!/bin/sh\n${lines}\n`, { mode: 0o755 });
  return path;
}

/** The line of `sh` that starts `pinned.ts` with these arguments. */
export function pinnedDemo(...args: readonly string[]): string {
  return execLine("pinned.ts", args);
}

/** The line of `sh` that starts `minimal.ts` with these arguments. */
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
  const words = [process.execPath, join(import.meta.dir, script), ...args];
  return `exec ${words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ")} "$@"`;
}
