/** Starts a plugin just long enough to learn what it is. It is judged against the engine of the running call. */
import { currentCall, dialectOf, type Hello, releaseOf } from "#internal";
import { canStepAside, signaturesNeedMark } from "./exec.ts";
import { killPlugin, type LaunchOptions, type PluginProcess, startPlugin, TooOld, TooSlow } from "./handshake.ts";

export type Subject = Omit<LaunchOptions, "mode">;

export interface Finding {
  /** The release that it names. One that works on any release names the engine's. */
  readonly release: string | undefined;
  /** Whether the engine takes it as it is. */
  readonly fits: boolean;
  /** Why the bridge cannot run it. */
  readonly fault: Error | undefined;
  /** It did not answer in time, and so may be anything. */
  readonly isSilent: boolean;
}

/** A release that no plugin was built for. */
const DECOY = "0.999.0";

function greetingOf(version: string = currentCall("probe").session.version): Hello {
  return { protocol: "nu-plugin", version };
}

async function visit<T>(
  subject: Subject,
  hello: Hello,
  look: (met: PluginProcess, launch: LaunchOptions) => T,
): Promise<Awaited<T>> {
  const launch: LaunchOptions = { ...subject, mode: "probe" };
  const met = await startPlugin(launch, async () => hello);
  try {
    return await look(met, launch);
  } finally {
    await killPlugin(met);
  }
}

export async function probe(subject: Subject, engineRelease: string): Promise<Finding> {
  const engine = greetingOf();
  try {
    return await visit(subject, engine, ({ hello, hasReceivedHello: greeted }) => ({
      release: greeted && hello.version === engine.version ? engineRelease : releaseOf(hello),
      fits: dialectOf(hello)?.minor === dialectOf(engine)?.minor,
      fault: undefined,
      isSilent: false,
    }));
  } catch (error) {
    const release = error instanceof TooOld ? error.release : undefined;
    return { release, fits: false, fault: error as Error, isSilent: error instanceof TooSlow };
  }
}

/** Whether it claims whatever release it is told, by a greeting or by `NU_VERSION`, and so needs no bridge. */
export function followsEngine(subject: Subject): Promise<boolean> {
  const fooled = { ...subject, env: { ...subject.env, NU_VERSION: DECOY } };
  return visit(fooled, greetingOf(DECOY), ({ hello }) => hello.version === DECOY).catch(() => false);
}

/** Whether its entry must name the bridge by a marked path, for that to step aside. */
export async function wantsMark(subject: Subject): Promise<boolean> {
  if (!canStepAside) return false;
  return visit(subject, greetingOf(), (met, launch) => !met.hasReceivedHello && signaturesNeedMark(launch, met)).catch(
    () => false,
  );
}

/** Whether `plugin list` reads the registry in that release. */
export function listsRegistry(release: string): boolean {
  return dialectOf(greetingOf(release))?.listsRegistry === true;
}
