/** What the `evergreen` commands need to know about the Nushell that called them. */
import { delimiter, isAbsolute, resolve } from "node:path";
import type { Context, Engine, NuRecord } from "nu-evergreen";
import { currentCall, getExternalEnvironment, toAbsolutePath } from "#internal";
import type { EngineVersion } from "../bridge/index.ts";
import { readConstant, runBuiltin } from "./builtins.ts";

export interface Nushell extends EngineVersion {
  readonly engine: Engine;
  readonly cwd: string;
  /** The caller's environment, which a plugin may need in order to start. */
  readonly env: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
  /** The paths in these columns of `$nu`. A column that this release lacks has none. */
  pathsIn(...columns: readonly string[]): string[];
}

function stringsIn(values: readonly unknown[]): string[] {
  return values.flat().filter((each) => typeof each === "string");
}

export async function describeNushell({ engine, signal }: Context): Promise<Nushell> {
  const [cwd, env, constant] = await Promise.all([
    engine.currentDir(),
    getExternalEnvironment(engine),
    readConstant("$nu"),
  ]);
  const nu = (constant ?? {}) as Readonly<Record<string, unknown>>;
  // The Hello has the release, unless the engine numbers its protocol separately.
  const { version, release: helloRelease } = currentCall("evergreen").session;
  const release = version === helloRelease ? version : String(((await runBuiltin("version")) as NuRecord).version);
  return {
    engine,
    cwd,
    env,
    signal,
    version,
    release,
    pathsIn: (...columns) => stringsIn(columns.map((column) => nu[column])),
  };
}

/**
 * Whether the shell is still running its configuration: the last thing that it parsed is a file, and not a script or a
 * line that was typed. The standard library's files do not count, and `$nu.startup-time` does not tell from 0.116 on.
 */
export async function isStarting({ env }: Nushell): Promise<boolean> {
  const names = ((await runBuiltin("view files")) as NuRecord[]).map(({ filename }) => String(filename));
  return env.PROCESS_PATH === undefined && isAbsolute(names.findLast((name) => !/^std\b/.test(name)) ?? "");
}

/** Reads `NU_PLUGIN_DIRS` or `NU_LIB_DIRS`. Each may be a constant, an environment variable, or both. */
export async function readSearchPath(name: string, { engine, cwd }: Nushell): Promise<string[]> {
  const [constant, variable] = await Promise.all([readConstant(`$${name}`), engine.getEnv(name)]);
  const directories = [...stringsIn([constant]), ...stringsIn([variable]).flatMap((each) => each.split(delimiter))];
  return directories.filter(Boolean).map((directory) => resolve(cwd, directory));
}

/** Makes a path that the user typed absolute, as Nushell would, but keeps its links. */
export async function expandPath(path: string, { cwd }: Nushell): Promise<string> {
  const input = path.startsWith("~") ? path : toAbsolutePath(cwd, path);
  return String(await runBuiltin("path expand", { input, flags: { "no-symlink": true } }));
}
