/**
 * Explains a failure when the engine or the plugin is newer than the table of releases. The bridge then assumes that
 * nothing has changed, which usually holds. If it does not, one side cannot decode a message and disconnects, and
 * Nushell's own error does not suggest upgrading evergreen.
 */
import { enterWithId, isParentAlive, NuError, warn } from "#internal";
import { describeReleases, type Endpoints, isKnownRelease, PROGRAM, UNKNOWN_RELEASE_HELP } from "./endpoints.ts";
import { errorReply, HEARTBEAT } from "./messages.ts";
import type { Message } from "./peer.ts";

/** How long to wait for a write to fail, and for a shell that has closed its pipes by exiting to be gone. */
const DISCONNECT_CHECK_MS = 50;

export function involvesUnknownRelease({ engine, plugin }: Endpoints): boolean {
  const areKnown = isKnownRelease(engine.dialect) && isKnownRelease(plugin.dialect);
  return !areKnown && engine.dialect.minor !== plugin.dialect.minor;
}

export class DisconnectReporter {
  private readonly endpoints: Endpoints;
  /** The ids of the calls that have no reply yet. */
  private readonly pending = new Set<number>();
  private hasSaidGoodbye = false;

  constructor(endpoints: Endpoints) {
    this.endpoints = endpoints;
  }

  /** Call with every message that is relayed, in either direction. */
  observe({ frame }: Message): void {
    const cursor = frame.fork();
    const kind = cursor.variant();
    if (kind === "Call") this.pending.add(enterWithId(cursor));
    else if (kind === "CallResponse") this.pending.delete(enterWithId(cursor));
    else if (kind === "Goodbye") this.hasSaidGoodbye = true;
  }

  /** Call when the connection is over, before it is closed. `hasPluginEnded` tells which side ended it. */
  async report(hasPluginEnded: boolean): Promise<void> {
    const pair = describeReleases(this.endpoints);
    if (hasPluginEnded && !this.hasSaidGoodbye) this.fail(`The plugin exited unexpectedly: ${pair}`);
    else if (await this.hasEngineStoppedReading()) this.fail(`Nushell could not read a message: ${pair}`);
  }

  /** After a normal Goodbye the engine reads on until the plugin exits. After a decode error it closes its end. */
  private async hasEngineStoppedReading(): Promise<boolean> {
    const { peer } = this.endpoints.engine;
    peer.send(HEARTBEAT);
    const timeout = Bun.sleep(DISCONNECT_CHECK_MS);
    const isBroken = await Promise.race([peer.transport?.broken.then(() => true), timeout]);
    await timeout;
    if (isBroken) this.pending.clear();
    return isBroken === true && isParentAlive();
  }

  /** Fails the pending calls. Without one, as in the middle of a stream, stderr is the only way to tell the user. */
  private fail(message: string): void {
    const error = new NuError(`${message}. ${UNKNOWN_RELEASE_HELP}`, { code: "nu_evergreen::untranslatable" });
    for (const id of this.pending) this.endpoints.engine.peer.send(errorReply(id, error));
    if (this.pending.size === 0) warn(PROGRAM, error.message);
  }
}
