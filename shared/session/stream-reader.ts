import type { Cursor } from "../codec/cursor.ts";
import { streamMessage } from "../protocol/outgoing.ts";
import { ReceiveWindow } from "./flow-control.ts";
import { Notifier } from "./notifier.ts";
import type { StreamContext } from "./write-batcher.ts";

/** The longest that `confirmEnd` waits for a late Interrupt. */
const MAX_SIGNAL_DELAY_MS = 25;

/** A stream from the engine. An item is a value, or for a byte stream `{Ok: bytes}` or `{Err: error}`. */
export class StreamReader {
  readonly id: number;
  private readonly context: StreamContext;
  private readonly ackMessage: Uint8Array;
  private readonly window = new ReceiveWindow();
  private readonly notifier = new Notifier();
  private readonly openedAt: number;
  private endedAt: number | undefined;
  /** An item that cannot be read is queued as an error. */
  private queue: (Cursor | Error)[] = [];
  private hasSentDrop = false;
  private failure: Error | undefined;

  constructor(id: number, context: StreamContext) {
    this.id = id;
    this.context = context;
    this.openedAt = context.clock.now();
    this.ackMessage = streamMessage("Ack", id);
  }

  get hasItem(): boolean {
    return this.queue.length > 0;
  }

  push(item: Cursor | Error): void {
    if (this.failure) return;
    this.queue.push(item);
    this.notifier.notify();
  }

  end(): void {
    this.endedAt = this.context.clock.now();
    this.sendDrop();
    this.notifier.notify();
  }

  /** Marks the stream as cut short. Queued items can still be read, after which `more` throws this error. */
  fail(error: Error): void {
    if (this.endedAt === undefined) this.failure ??= error;
    this.notifier.notify();
  }

  /** Discards the rest of the stream. Without the Drop, the engine's writer would stay blocked. */
  close(reason: Error): void {
    this.failure = reason;
    this.queue = [];
    this.sendDrop();
    this.notifier.notify();
  }

  peek(): Cursor | undefined {
    const [item] = this.queue;
    return item instanceof Error ? undefined : item;
  }

  /** Removes and acknowledges the next queued item. Throws if that item is unreadable, but later items remain valid. */
  take(): Cursor {
    const item = this.queue.shift() ?? (this.failure as Error);
    const size = item instanceof Error ? Number.POSITIVE_INFINITY : item.end - item.at;
    if (!this.hasSentDrop)
      for (let acks = this.window.acksFor(size); acks > 0; acks--) this.context.batcher.append(this.ackMessage);
    if (item instanceof Error) throw item;
    return item;
  }

  /** Resolves to true when there is an item to `take`, or to false at the end of the stream. */
  async waitForItem(): Promise<boolean> {
    while (!this.hasItem) {
      if (this.failure) throw this.failure;
      if (this.endedAt !== undefined) return false;
      await this.notifier.wait();
    }
    return true;
  }

  /**
   * Call this before treating the items as complete. It throws if the stream was cut short by Ctrl-C, which also ends a
   * stream with an ordinary End. The Interrupt comes from another thread and may arrive after that End, so this waits
   * for a tenth of the stream's duration, up to a limit.
   */
  async confirmEnd(): Promise<void> {
    const { clock } = this.context;
    const { openedAt, endedAt = openedAt } = this;
    const delay = Math.min((endedAt - openedAt) / 10, MAX_SIGNAL_DELAY_MS);
    if (delay >= 2) await new Promise<void>((resolve) => clock.after(endedAt + delay - clock.now(), resolve));
    if (this.failure) throw this.failure;
  }

  private sendDrop(): void {
    if (this.hasSentDrop) return;
    this.hasSentDrop = true;
    this.context.batcher.append(streamMessage("Drop", this.id));
  }
}
