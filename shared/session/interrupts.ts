import type { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import { interruptedError } from "../guard/checkpoint.ts";
import { EngineRequestBuilder } from "../protocol/engine-calls.ts";
import { Duration } from "../value/value.ts";
import type { Call } from "./call.ts";
import type { ResponseCallback } from "./pending-engine-calls.ts";

/** How long a suspect call may run before it is verified. Most calls end sooner, and so cost no engine call. */
const VERIFY_DELAY_MS = 250;

/**
 * Handles Ctrl-C. The Interrupt signal names no call, and the engine keeps waiting for its replies, so every open call
 * is failed immediately, whatever its handler is doing.
 *
 * A call that arrives between an Interrupt and the next Reset is suspect. Another thread may have been about to send
 * it, in which case it should fail. Or a `catch` may have cleared the interrupt, which sends no Reset, in which case it
 * should run. Only the engine knows which, so `verifyInterrupt` queries it.
 */
export class Interrupts {
  /** The number of interrupts so far, by which a checkpoint detects a new one. */
  count = 0;
  private readonly calls: ReadonlySet<Call>;
  /** The calls since the last Interrupt. Undefined once that interrupt is known to be cleared. */
  private suspectCalls: WeakSet<Call> | undefined;

  constructor(calls: ReadonlySet<Call>) {
    this.calls = calls;
  }

  interrupt(): void {
    this.count++;
    this.suspectCalls = new WeakSet();
    for (const call of [...this.calls]) call.fail(interruptedError());
  }

  reset(): void {
    this.suspectCalls = undefined;
  }

  onCommandStart(call: Call): void {
    this.suspectCalls?.add(call);
    if (this.suspectCalls) call.session.clock.after(VERIFY_DELAY_MS, () => call.hasEnded || this.verifyInterrupt());
  }

  /** If a suspect call is still running, interrupts again or resets, according to the engine's interrupt flag. */
  verifyInterrupt(): void {
    const { suspectCalls } = this;
    const call = suspectCalls && [...this.calls].find((candidate) => suspectCalls.has(candidate));
    if (!call) return;
    probeInterruptFlag(call, (isSet) => {
      if (suspectCalls !== this.suspectCalls) return;
      if (isSet) this.interrupt();
      else if (!call.hasEnded) this.reset();
    });
  }
}

/**
 * Reads the engine's interrupt flag indirectly. Nushell's `sleep` checks the flag only after it has slept, so if `sleep
 * 1ms` fails but `sleep 0ms` succeeds, the flag is set. A user's own command named `sleep` fails both times.
 */
function probeInterruptFlag(call: Call, onResult: (isSet: boolean) => void): void {
  const requests = new EngineRequestBuilder(call.encoder);
  function send(request: Writer, onResponse: ResponseCallback): void {
    call.queueEngineCall(request, onResponse);
    call.session.batcher.flush();
  }
  function sleep(sleepCommand: Cursor, nanoseconds: number, done: (succeeded: boolean) => void): void {
    const request = requests.run(sleepCommand.fork(), { args: [new Duration(nanoseconds)] });
    send(requests.withInput(request, undefined), (outcome) => done(!(outcome instanceof Error)));
  }
  send(requests.find("sleep"), (sleepCommand) => {
    if (sleepCommand instanceof Error || sleepCommand.kind !== "Other") onResult(false);
    else
      sleep(sleepCommand.payload, 1e6, (succeeded) =>
        succeeded ? onResult(false) : sleep(sleepCommand.payload, 0, onResult),
      );
  });
}
