import type { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import { interruptedError } from "../guard/checkpoint.ts";
import { EngineRequestBuilder } from "../protocol/engine-calls.ts";
import { Duration } from "../value/value.ts";
import type { Call } from "./call.ts";
import type { ResponseCallback } from "./pending-engine-calls.ts";

/** How long a call may run in doubt. Most end sooner, and so cost no question. */
const DOUBT_MS = 250;

/**
 * Ctrl-C. Its signal names no call, and the engine goes on waiting, so every call is answered at once, whatever its
 * handler is doing.
 *
 * A call that comes between the Interrupt and the next Reset is in doubt: another thread may have been about to send
 * it, or `catch` may have cleared the interrupt, which sends no Reset. Only the engine knows which.
 */
export class Interrupts {
  /** How many there have been. */
  count = 0;
  private readonly calls: ReadonlySet<Call>;
  /** Present from an Interrupt until it is known to be cleared. */
  private doubted: WeakSet<Call> | undefined;

  constructor(calls: ReadonlySet<Call>) {
    this.calls = calls;
  }

  interrupt(): void {
    this.count++;
    this.doubted = new WeakSet();
    for (const call of [...this.calls]) call.fail(interruptedError());
  }

  reset(): void {
    this.doubted = undefined;
  }

  onCommandStart(call: Call): void {
    this.doubted?.add(call);
    if (this.doubted) call.session.clock.after(DOUBT_MS, () => call.hasEnded || this.verifyInterrupt());
  }

  verifyInterrupt(): void {
    const { doubted } = this;
    const call = doubted && [...this.calls].find((each) => doubted.has(each));
    if (!call) return;
    askIfInterrupted(call, (holds) => {
      if (doubted !== this.doubted) return;
      if (holds) this.interrupt();
      else if (!call.hasEnded) this.reset();
    });
  }
}

/**
 * Nushell's `sleep` looks for an interrupt only once it has slept. So if it fails for a moment and works for no time,
 * the interrupt holds. A user's own command of that name fails both times.
 */
function askIfInterrupted(call: Call, then: (holds: boolean) => void): void {
  const requests = new EngineRequestBuilder(call.encoder);
  function ask(request: Writer, onAnswer: ResponseCallback): void {
    call.queueEngineCall(request, onAnswer);
    call.session.batcher.flush();
  }
  function sleep(found: Cursor, nanoseconds: number, done: (works: boolean) => void): void {
    const request = requests.run(found.fork(), { args: [new Duration(nanoseconds)] });
    ask(requests.withInput(request, undefined), (outcome) => done(!(outcome instanceof Error)));
  }
  ask(requests.find("sleep"), (found) => {
    if (found instanceof Error || found.kind !== "Other") then(false);
    else sleep(found.payload, 1e6, (works) => (works ? then(false) : sleep(found.payload, 0, then)));
  });
}
