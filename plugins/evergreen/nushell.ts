/** What the `evergreen` commands need to know about the Nushell that called them. */
import type { Context, Engine, NuRecord } from "nu-evergreen";
import { currentCall, getExternalEnvironment } from "#internal";
import type { EngineVersion } from "./bridge/index.ts";
import { Builtins } from "./builtins.ts";

export interface Nushell extends EngineVersion {
  readonly engine: Engine;
  readonly builtins: Builtins;
  readonly cwd: string;
  /** The caller's environment, which a plugin may need in order to start. */
  readonly env: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
}

export async function describeNushell({ engine, signal }: Context): Promise<Nushell> {
  const [cwd, env] = await Promise.all([engine.currentDir(), getExternalEnvironment(engine)]);
  const builtins = await Builtins.load(env);
  // The Hello has the release, unless the engine numbers its protocol separately.
  const { version, release: helloRelease } = currentCall("evergreen").session;
  const release = version === helloRelease ? version : String(((await builtins.run("version")) as NuRecord).version);
  return { engine, builtins, cwd, env, signal, version, release };
}
