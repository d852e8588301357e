/**
 * Decides when the reply of a streamed result is sent. Until then, the handler can still fail the call, set the content
 * type and change the environment, but the rest of the pipeline cannot start. So the reply is sent with the first item,
 * or after half a second of waiting for it.
 */
import type { StreamKind } from "../../protocol/outgoing.ts";
import type { Call } from "../../session/call.ts";
import { NuError } from "../../value/error.ts";

/** Returns the encoded metadata. It is called as late as possible, since a handler may change the content type. */
export type MetadataProvider = () => Uint8Array | undefined;

const FIRST_ITEM_TIMEOUT_MS = 500;

/** The timeout is counted in intervals, to exclude time in which the event loop was blocked or the reply was held. */
const POLL_INTERVAL_MS = 50;

export function startStreamAfterTimeout(call: Call, kind: StreamKind, metadata: MetadataProvider): void {
  const { clock } = call.session;
  let waited = 0;
  function poll(elapsed: number): void {
    if (call.hasEnded || call.streams.output) return;
    if (!call.isReplyHeld) waited += elapsed;
    try {
      if (waited < FIRST_ITEM_TIMEOUT_MS) clock.after(POLL_INTERVAL_MS, () => poll(POLL_INTERVAL_MS));
      else call.replyWithStream(kind, metadata());
    } catch (error) {
      call.fail(error);
    }
  }
  // Most first items arrive within one event-loop iteration, and so need no real timer.
  clock.after(0, () => poll(0));
}

/** Guards a change that the engine would silently ignore once the reply has been sent. */
export function throwIfStreamStarted(call: Call, what: string): void {
  if (call.hasEnded || !call.streams.output) return;
  throw new NuError(`\`${call.name}\` set ${what} too late: its stream had already started`, {
    label: "this call failed",
    help: "a stream starts with its first item, or after half a second without one. The plugin author can do slow setup in an async handler that then returns the generator",
    code: "nu_evergreen::too_late",
  });
}
