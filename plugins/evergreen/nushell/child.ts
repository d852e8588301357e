/**
 * Runs a script in a second Nushell that has no configuration. Nothing is redefined there, and Ctrl-C can stop it,
 * whereas a command that a plugin runs in the user's shell always runs to its end.
 */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { NuError } from "nu-evergreen";
import { type Environment, parentExecutable, which } from "../bridge/index.ts";

export interface ChildOptions {
  readonly env: Environment;
  readonly signal?: AbortSignal;
  /** The registry whose plugins the script may name. Nushell only reads it. */
  readonly registry?: string | undefined;
}

/** Prefers the parent process's executable, so that the second Nushell is the same release. */
function findNushell(env: Environment): string {
  const parent = parentExecutable();
  // Nix names the real executable `.nu-wrapped`.
  if (parent && /^\.?nu\b/i.test(basename(parent.path))) return parent.command;
  const nu = which("nu", env);
  if (!nu) throw new NuError("Cannot find the `nu` executable", { help: "Add its directory to PATH" });
  return nu;
}

/**
 * Returns the bytes that the script saves to the file `result` in its working directory, which is a temporary one.
 * Values reach the script as environment variables, so that they are never parsed as code.
 */
export async function runInChild(script: string, { env, signal, registry }: ChildOptions): Promise<Buffer> {
  signal?.throwIfAborted();
  const flags = registry ? ["--plugin-config", registry] : ["--no-config-file", "--no-std-lib"];
  const command = [findNushell(env), ...flags, "--commands", script];
  const cwd = mkdtempSync(join(tmpdir(), "nu-evergreen-"));
  let child: Bun.Subprocess | undefined;
  const cleanUp = (): void => {
    child?.kill("SIGKILL");
    rmSync(cwd, { recursive: true, force: true, maxRetries: 5 });
  };
  // If Ctrl-C ends the shell too, this process exits before `finally` runs.
  process.on("exit", cleanUp);
  try {
    // Errors go to a file, because a plugin that outlives the child would keep a pipe open.
    const log = join(cwd, "stderr");
    child = Bun.spawn(command, {
      cwd,
      env: { ...env, PWD: cwd },
      stdio: ["ignore", "ignore", Bun.file(log)],
      killSignal: "SIGKILL",
      ...(signal && { signal }),
    });
    const code = await child.exited;
    signal?.throwIfAborted();
    if (code !== 0) throw new NuError(readFileSync(log, "utf8").trim() || `Nushell exited with code ${code}`);
    return readFileSync(join(cwd, "result"));
  } finally {
    process.off("exit", cleanUp);
    cleanUp();
  }
}

/** Returns the strings that a pipeline gives in the second Nushell. `declarations` are parsed after the pipeline. */
export async function queryChild(pipeline: string, options: ChildOptions, declarations = ""): Promise<string[]> {
  const script = `${pipeline} | str join (char nul) | save --raw result\n${declarations}`;
  return (await runInChild(script, options)).toString().split("\0");
}
