import type { Cursor } from "../codec/cursor.ts";
import { streamMessage } from "../protocol/outgoing.ts";
import { ReceiveWindow } from "./flow-control.ts";
import { Notifier } from "./notifier.ts";
import type { StreamContext } from "./write-batcher.ts";

const LONGEST_SETTLING_MS = 25;

/** A stream from the engine. An item is a value, or for a byte stream `{Ok: bytes}` or `{Err: error}`. */
export class StreamReader {
  readonly id: number;
  private readonly wiring: StreamContext;
  private readonly ack: Uint8Array;
  private readonly credit = new ReceiveWindow();
  private readonly waiter = new Notifier();
  private readonly openedAt: number;
  private endedAt: number | undefined;
  /** An error stands in for an item that cannot be read. */
  private queue: (Cursor | Error)[] = [];
  private dropped = false;
  private failure: Error | undefined;

  constructor(id: number, wiring: StreamContext) {
    this.id = id;
    this.wiring = wiring;
    this.openedAt = wiring.clock.now();
    this.ack = streamMessage("Ack", id);
  }

  get hasItem(): boolean {
    return this.queue.length > 0;
  }

  push(item: Cursor | Error): void {
    if (this.failure) return;
    this.queue.push(item);
    this.waiter.notify();
  }

  end(): void {
    this.endedAt = this.wiring.clock.now();
    this.sendDrop();
    this.waiter.notify();
  }

  /** No more can come. What is queued may still be read, and then the reader gets this error. */
  fail(error: Error): void {
    if (this.endedAt === undefined) this.failure ??= error;
    this.waiter.notify();
  }

  /** Nothing more is wanted. Without a Drop, the engine's writer would stay blocked. */
  close(reason: Error): void {
    this.failure = reason;
    this.queue = [];
    this.sendDrop();
    this.waiter.notify();
  }

  peek(): Cursor | undefined {
    const [item] = this.queue;
    return item instanceof Error ? undefined : item;
  }

  /** Takes an item that has arrived. If that one cannot be read this throws, and the stream goes on behind it. */
  take(): Cursor {
    const item = this.queue.shift() ?? (this.failure as Error);
    const size = item instanceof Error ? Number.POSITIVE_INFINITY : item.end - item.at;
    if (!this.dropped)
      for (let acks = this.credit.acksFor(size); acks > 0; acks--) this.wiring.batcher.append(this.ack);
    if (item instanceof Error) throw item;
    return item;
  }

  /** Waits until there is an item to take, or gives false at the end. */
  async more(): Promise<boolean> {
    while (!this.hasItem) {
      if (this.failure) throw this.failure;
      if (this.endedAt !== undefined) return false;
      await this.waiter.wait();
    }
    return true;
  }

  /**
   * Call before treating what was read as the whole. Ctrl-C ends a stream with an ordinary End, and the Signal that
   * tells the difference comes from another thread, so it may be the later of the two.
   */
  async confirmEnd(): Promise<void> {
    const { clock } = this.wiring;
    const { openedAt, endedAt = openedAt } = this;
    const wait = Math.min((endedAt - openedAt) / 10, LONGEST_SETTLING_MS);
    if (wait >= 2) await new Promise<void>((resolve) => clock.after(endedAt + wait - clock.now(), resolve));
    if (this.failure) throw this.failure;
  }

  private sendDrop(): void {
    if (this.dropped) return;
    this.dropped = true;
    this.wiring.batcher.append(streamMessage("Drop", this.id));
  }
}
