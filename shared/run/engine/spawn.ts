/** Starts a program as the caller would. The plugin's own folder and environment are those of its first call. */
import { delimiter, resolve } from "node:path";
import type { Spawn, Subprocess } from "bun";
import { currentCall } from "../../session/current-call.ts";
import { excerpt, NuError } from "../../value/error.ts";
import { isRecord } from "../../value/record.ts";
import { Float, Glob, type NuRecord, Opaque, type Value } from "../../value/value.ts";
import { createEngine, type Engine } from "./engine.ts";

/**
 * `Bun.spawn` in the caller's folder and environment, with no shell between. `cwd` and `env` are laid over the
 * caller's. The program is ended on Ctrl-C, and when the pipeline wants no more.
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
  const [folder, variables] = await Promise.all([engine.currentDir(), environmentOf(engine)]);
  const cwd = resolve(folder, options.cwd ?? ".");
  const signal = options.signal ? AbortSignal.any([options.signal, call.signal]) : call.signal;
  try {
    return Bun.spawn([...command], { ...options, cwd, env: { ...variables, PWD: cwd, ...options.env }, signal });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== "ENOENT" && code !== "EACCES") throw error;
    throw new NuError(`Cannot start ${excerpt(command[0] ?? "")}`, {
      label: message,
      help: `it must be a program on PATH, or one named from ${cwd}`,
      code: "nu_evergreen::cannot_start",
    });
  }
}

/** As Nushell makes it for an external program: by `ENV_CONVERSIONS`, and leaving out what cannot be text. */
export async function environmentOf(engine: Engine): Promise<Record<string, string>> {
  const variables = await engine.getAllEnv();
  const pairs = Object.entries(variables).map(async ([name, value]) => {
    const conversion = cell(cell(variables.ENV_CONVERSIONS, name), "to_string");
    const converts = conversion instanceof Opaque && typeof value !== "string";
    const text = textOf(name, converts ? await engine.evaluate(conversion, { args: [value], input: value }) : value);
    return text === undefined ? [] : [[name, text] as const];
  });
  return Object.fromEntries((await Promise.all(pairs)).flat());
}

function cell(record: Value | undefined, name: string): Value | undefined {
  return isRecord(record) ? (record as NuRecord)[name] : undefined;
}

function textOf(name: string, value: Value): string | undefined {
  if (Array.isArray(value)) return name.toUpperCase() === "PATH" ? value.join(delimiter) : undefined;
  if (value instanceof Glob) return value.pattern;
  if (value instanceof Float) return String(value.value);
  return typeof value === "object" ? undefined : String(value);
}
