/** A user's configuration folder of its own, with a registry, for the tests of the bridge. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runProgram, scratchFolder } from "../../../shared/testing/nu.ts";
import { EVERGREEN } from "../../../shared/testing/support/engines.ts";
import { quote } from "../../../shared/value/quote.ts";

export class ConfigHome {
  readonly folder: string = scratchFolder();
  readonly registry: string = join(this.folder, "nushell/plugin.msgpackz");
  readonly env: Readonly<Record<string, string>>;

  constructor(env: Readonly<Record<string, string>> = {}) {
    mkdirSync(join(this.folder, "nushell"));
    this.env = { XDG_CONFIG_HOME: this.folder, SCRATCH: this.folder, NO_COLOR: "1", ...env };
  }

  /** What a script prints in a new Nushell. It rejects if that fails, or says anything on stderr. */
  async run(nu: string, script: string): Promise<string> {
    const { stdout, stderr } = await this.runWithStderr(nu, script);
    if (stderr) throw new Error(`Nushell said: ${stderr}`);
    return stdout;
  }

  /** As `run`, for a script that has something to say on stderr. */
  async runWithStderr(nu: string, script: string): Promise<{ stdout: string; stderr: string }> {
    const { code, stdout, stderr } = await runProgram([nu, "-c", script], { cwd: this.folder, env: this.env });
    if (code !== 0) throw new Error(`Nushell exited with ${code}: ${stderr}`);
    return { stdout: stdout.trim(), stderr };
  }

  async bridge(nu: string, ...plugins: readonly string[]): Promise<this> {
    await this.run(nu, plugins.map((path) => `plugin add --shell ${quote(EVERGREEN)} ${quote(path)}`).join("\n"));
    return this;
  }
}

/** An executable `nu_plugin_NAME` that runs these lines of `sh`. */
export function scriptPlugin(name: string, lines: string, folder: string = scratchFolder()): string {
  const path = join(folder, `nu_plugin_${name}`);
  writeFileSync(path, `#!/bin/sh\n${lines}\n`, { mode: 0o755 });
  return path;
}

/** The line that starts `pinned.ts` with these arguments. */
export function pinnedDemo(...args: readonly string[]): string {
  return starting("pinned.ts", args);
}

/** The line that starts `minimal.ts` with these arguments. */
export function minimalPlugin(...args: readonly string[]): string {
  return starting("minimal.ts", args);
}

/** An executable for `mirror.ts`, as built for that release. */
export function mirror(release: string): string {
  return scriptPlugin("mirror", starting("mirror.ts", [release]));
}

function starting(script: string, args: readonly string[]): string {
  const words = [process.execPath, join(import.meta.dir, script), ...args];
  return `exec ${words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ")} "$@"`;
}
