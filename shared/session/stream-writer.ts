import type { Writer } from "../codec/writer.ts";
import { itemPrefix, type StreamKind, streamMessage } from "../protocol/outgoing.ts";
import { Window } from "./flow-control.ts";
import { Notifier } from "./notifier.ts";
import type { StreamContext } from "./write-batcher.ts";

/** A stream to the engine. */
export class StreamWriter {
  readonly id: number;
  readonly kind: StreamKind;
  ended = false;
  /** Runs if the engine drops the stream before its end. */
  onUnwanted: (() => void) | undefined;
  private readonly wiring: StreamContext;
  /** Runs when the engine's Acks and Drop no longer matter. */
  private readonly onSettled: () => void;
  private readonly opening: Uint8Array;
  private readonly window = new Window();
  private readonly waiter = new Notifier();
  /** The handles in items that the engine has not taken yet. It reports no drop for those that it never takes. */
  private readonly untaken = new Map<number, readonly string[]>();
  private sent = 0;
  private taken = 0;

  constructor(id: number, kind: StreamKind, wiring: StreamContext, onSettled: () => void) {
    this.id = id;
    this.kind = kind;
    this.wiring = wiring;
    this.onSettled = onSettled;
    this.opening = itemPrefix(id, kind);
  }

  get full(): boolean {
    return this.window.full && !this.ended;
  }

  get unacknowledged(): number {
    return this.sent - this.taken;
  }

  /** Does nothing after the end, since Data after End is fatal. Throws, having sent nothing, if the gate does. */
  send(item: Writer): void {
    if (this.ended) return;
    const tokens = this.kind === "list" ? this.wiring.validator.value(item) : undefined;
    if (tokens?.length) {
      this.wiring.handles.retain(tokens);
      this.untaken.set(this.sent, tokens);
    }
    this.sent++;
    this.wiring.batcher.put(this.opening);
    this.wiring.batcher.put(item.bytes, item.length);
    this.window.sent(item.length);
  }

  acknowledged(): void {
    this.untaken.delete(this.taken++);
    this.window.acknowledged();
    this.waiter.notify();
  }

  dropped(): void {
    if (!this.ended) this.onUnwanted?.();
    this.end();
    for (const tokens of this.untaken.values()) this.wiring.handles.release(tokens);
    this.untaken.clear();
    this.onSettled();
  }

  async room(): Promise<void> {
    while (this.full) await this.waiter.wait();
  }

  async ending(): Promise<void> {
    while (!this.ended) await this.waiter.wait();
  }

  /** Waits for an Ack or the end, but no longer than this. */
  news(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      if (this.ended) return resolve();
      this.wiring.clock.after(milliseconds, resolve);
      void this.waiter.wait().then(resolve);
    });
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.wiring.batcher.put(streamMessage("End", this.id));
    this.waiter.notify();
    if (this.untaken.size === 0) this.onSettled();
  }
}
