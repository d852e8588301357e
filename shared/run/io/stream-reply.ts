/**
 * When a stream's reply leaves. Until then the handler can fail the call and set its content type and environment, but
 * the rest of the pipeline cannot start. So it leaves with the first item, or after half a second of waiting for that.
 */
import type { StreamKind } from "../../protocol/outgoing.ts";
import type { Call } from "../../session/call.ts";
import { NuError } from "../../value/error.ts";

export type MetadataProvider = () => Uint8Array | undefined;

const FIRST_ITEM_TIMEOUT_MS = 500;

/** Counting in steps leaves out the time for which the thread was kept, or a question was with the engine. */
const STEP_MS = 50;

export function startStreamAfterTimeout(call: Call, kind: StreamKind, metadata: MetadataProvider): void {
  const { clock } = call.session;
  let waited = 0;
  function look(step: number): void {
    if (call.hasEnded || call.streams.output) return;
    if (!call.isReplyHeld) waited += step;
    try {
      if (waited < FIRST_ITEM_TIMEOUT_MS) clock.after(STEP_MS, () => look(STEP_MS));
      else call.answerStream(kind, metadata());
    } catch (error) {
      call.fail(error);
    }
  }
  // Most first items come before the event loop turns, and so cost no timer.
  clock.after(0, () => look(0));
}

/** The engine would take no notice of such a change. */
export function throwIfStreamStarted(call: Call, what: string): void {
  if (call.hasEnded || !call.streams.output) return;
  throw new NuError(`\`${call.name}\` set ${what} too late: its stream had already begun`, {
    label: "this call failed",
    help: "a stream begins with its first item, or after half a second of waiting for one. For more time, the plugin's author can do that work in an async handler, and return the generator from it",
    code: "nu_evergreen::too_late",
  });
}
