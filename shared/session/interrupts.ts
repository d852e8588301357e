import type { Writer } from "../codec/writer.ts";
import { interruption } from "../guard/checkpoint.ts";
import { Requests } from "../protocol/engine-calls.ts";
import { Duration } from "../value/value.ts";
import type { Call, EngineAnswer } from "./call.ts";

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
  private inDoubt = false;

  constructor(calls: ReadonlySet<Call>) {
    this.calls = calls;
  }

  interrupt(): void {
    this.count++;
    this.inDoubt = true;
    for (const call of [...this.calls]) call.fail(interruption());
  }

  reset(): void {
    this.inDoubt = false;
  }

  callBegan(): void {
    if (this.inDoubt) setTimeout(() => this.settleDoubt(), DOUBT_MS).unref();
  }

  /** Runs `sleep`, which fails just if the interrupt still holds. By callbacks, as a busy handler lets no promise run. */
  settleDoubt(): void {
    const [call] = this.calls;
    if (!this.inDoubt || !call) return;
    const requests = new Requests(call.encoder);
    const failed = ({ message }: Error): void => {
      if (message.startsWith("Operation interrupted")) this.interrupt();
    };
    const ask = (request: Writer, then: (answer: EngineAnswer) => void): void => {
      call.question(request, then, failed);
      call.flush();
    };
    const found = (answer: EngineAnswer): void => {
      if (answer.kind !== "Other") this.reset();
      else
        ask(requests.withInput(requests.run(answer.payload, { args: [new Duration(1e6)] }), undefined), () =>
          this.reset(),
        );
    };
    ask(requests.find("sleep"), found);
  }
}
