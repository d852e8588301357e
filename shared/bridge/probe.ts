import { dialectOf, type Hello, releaseOf } from "../protocol/hello.ts";
import { currentCall } from "../session/tasks.ts";
import { meet, TooOld } from "./plugin.ts";

export interface Finding {
  /** The release that it names. One that works on any release names the engine's. */
  readonly release: string | undefined;
  /** Whether the engine takes it as it is. */
  readonly fits: boolean;
  /** Why the bridge cannot run it. */
  readonly fault: Error | undefined;
}

/** Starts a plugin just long enough to hear its greeting. It is judged against the engine of the running call. */
export async function probe(path: string, shell: string | undefined, engineRelease: string): Promise<Finding> {
  const engine: Hello = { protocol: "nu-plugin", version: currentCall("probe").session.version };
  try {
    const { child, hello, greeted } = await meet({ path, shell, mode: "probe" }, async () => engine);
    child.kill("SIGKILL");
    await child.exited;
    const release = greeted && hello.version === engine.version ? engineRelease : releaseOf(hello);
    return { release, fits: dialectOf(hello)?.minor === dialectOf(engine)?.minor, fault: undefined };
  } catch (error) {
    return { release: error instanceof TooOld ? error.release : undefined, fits: false, fault: error as Error };
  }
}

/** Whether `plugin list` reads the registry in that release. */
export function listsRegistry(release: string): boolean {
  return dialectOf({ protocol: "nu-plugin", version: release })?.listsRegistry === true;
}
