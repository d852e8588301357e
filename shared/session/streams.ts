import type { Cursor } from "../codec/cursor.ts";
import type { Writer } from "../codec/writer.ts";
import type { Gate } from "../protocol/gate.ts";
import { itemOpening, type StreamKind, streamMessage } from "../protocol/outgoing.ts";
import { release, retain } from "../value/handles.ts";
import { Credit, Window } from "./flow.ts";
import type { Outbox } from "./outbox.ts";
import { Waiter } from "./waiter.ts";

const LONGEST_SETTLING_MS = 25;

/** A stream from the engine. An item is a value, or for a byte stream `{Ok: bytes}` or `{Err: error}`. */
export class Inbound {
  readonly id: number;
  private readonly outbox: Outbox;
  private readonly ack: Uint8Array;
  private readonly credit = new Credit();
  private readonly waiter = new Waiter();
  private readonly openedAt = performance.now();
  private queue: Cursor[] = [];
  private taken = 0;
  private ended = false;
  private dropped = false;
  private failure: Error | undefined;

  constructor(id: number, outbox: Outbox) {
    this.id = id;
    this.outbox = outbox;
    this.ack = streamMessage("Ack", id);
  }

  push(item: Cursor): void {
    if (this.failure) return;
    this.queue.push(item);
    this.waiter.wake();
  }

  end(): void {
    this.ended = true;
    this.sendDrop();
    this.waiter.wake();
  }

  /** No more can come. What is queued may still be read, and then the reader gets this error. */
  fail(error: Error): void {
    if (!this.ended) this.failure ??= error;
    this.waiter.wake();
  }

  /** Nothing more is wanted. Without a Drop, the engine's writer would stay blocked. */
  close(reason: Error): void {
    this.failure = reason;
    this.queue = [];
    this.taken = 0;
    this.sendDrop();
    this.waiter.wake();
  }

  peek(): Cursor | undefined {
    return this.queue[this.taken];
  }

  /** Takes the next item that has already arrived. */
  next(): Cursor | undefined {
    const item = this.peek();
    if (!item) return undefined;
    if (++this.taken === this.queue.length || this.taken === 4096) {
      this.queue = this.queue.slice(this.taken);
      this.taken = 0;
    }
    if (!this.dropped) {
      for (let acks = this.credit.acksFor(item.end - item.at); acks > 0; acks--) this.outbox.put(this.ack);
    }
    return item;
  }

  /** Waits until `next` has an item, or gives false at the end. */
  async more(): Promise<boolean> {
    while (this.queue.length === 0) {
      if (this.failure) throw this.failure;
      if (this.ended) return false;
      await this.waiter.wait();
    }
    return true;
  }

  /**
   * Call before treating what was read as the whole. Ctrl-C ends a stream with an ordinary End, and the Signal that
   * tells the difference comes from another thread, so it may be the later of the two.
   */
  async settle(): Promise<void> {
    const wait = Math.min((performance.now() - this.openedAt) / 10, LONGEST_SETTLING_MS);
    if (wait >= 2) await new Promise((resolve) => setTimeout(resolve, wait));
    if (this.failure) throw this.failure;
  }

  private sendDrop(): void {
    if (this.dropped) return;
    this.dropped = true;
    this.outbox.put(streamMessage("Drop", this.id));
  }
}

/** A stream to the engine. */
export class Outbound {
  readonly id: number;
  readonly kind: StreamKind;
  private readonly outbox: Outbox;
  private readonly gate: Gate;
  private readonly opening: Uint8Array;
  private readonly window = new Window();
  private readonly waiter = new Waiter();
  /** The handles in items that the engine has not taken yet. It reports no drop for those that it never takes. */
  private readonly untaken = new Map<number, readonly string[]>();
  private sent = 0;
  private taken = 0;
  ended = false;

  constructor(id: number, kind: StreamKind, outbox: Outbox, gate: Gate) {
    this.gate = gate;
    this.id = id;
    this.kind = kind;
    this.outbox = outbox;
    this.opening = itemOpening(id, kind);
  }

  get full(): boolean {
    return this.window.full && !this.ended;
  }

  /** Does nothing after the end, since Data after End is fatal. Throws, having sent nothing, if the gate does. */
  send(item: Writer): void {
    if (this.ended) return;
    const tokens = this.kind === "list" ? this.gate.value(item) : undefined;
    if (tokens?.length) {
      retain(tokens);
      this.untaken.set(this.sent, tokens);
    }
    this.sent++;
    this.outbox.put(this.opening);
    this.outbox.send(item);
    this.window.sent(item.length);
  }

  acknowledged(): void {
    this.untaken.delete(this.taken++);
    this.window.acknowledged();
    this.waiter.wake();
  }

  /** Whether the engine's Acks and Drop still matter. */
  get isAwaited(): boolean {
    return !this.ended || this.untaken.size > 0;
  }

  dropped(): void {
    this.end();
    for (const tokens of this.untaken.values()) release(tokens);
    this.untaken.clear();
  }

  async room(): Promise<void> {
    while (this.full) await this.waiter.wait();
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.outbox.put(streamMessage("End", this.id));
    this.waiter.wake();
  }
}
