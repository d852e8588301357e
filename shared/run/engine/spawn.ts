/** Starts a program as the caller would. The plugin's own directory and environment do not follow the caller's. */
import { resolve } from "node:path";
import type { Spawn, Subprocess } from "bun";
import { currentCall } from "../../session/current-call.ts";
import { excerpt, NuError } from "../../value/error.ts";
import { createEngine } from "./engine.ts";
import { getExternalEnvironment } from "./environment.ts";

/**
 * Runs `Bun.spawn` in the caller's current directory and environment, without a shell. `cwd` is relative to that
 * directory, and `env` adds to that environment. The program is killed on Ctrl-C, and when the pipeline stops reading.
 *
 * @example
 * const git = await spawn(["git", "log", "--format=%s"]);
 * const log = await git.stdout.text();
 * if (await git.exited) throw new NuError("git failed");
 */
export async function spawn<
  const In extends Spawn.Writable = "ignore",
  const Out extends Spawn.Readable = "pipe",
  const Err extends Spawn.Readable = "inherit",
>(command: readonly string[], options: Spawn.SpawnOptions<In, Out, Err> = {}): Promise<Subprocess<In, Out, Err>> {
  const call = currentCall("spawn");
  const engine = createEngine(call);
  const [currentDir, variables] = await Promise.all([engine.currentDir(), getExternalEnvironment(engine)]);
  const cwd = resolve(currentDir, options.cwd ?? ".");
  const signal = options.signal ? AbortSignal.any([options.signal, call.signal]) : call.signal;
  try {
    return Bun.spawn([...command], { ...options, cwd, env: { ...variables, PWD: cwd, ...options.env }, signal });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== "ENOENT" && code !== "EACCES") throw error;
    throw new NuError(`Cannot start ${excerpt(command[0] ?? "")}`, {
      label: message,
      help: `expected a program on PATH, or a path relative to ${cwd}`,
      code: "nu_evergreen::cannot_start",
    });
  }
}
