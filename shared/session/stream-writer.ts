import type { Writer } from "../codec/writer.ts";
import { itemPrefix, type StreamKind, streamMessage } from "../protocol/outgoing.ts";
import { SendWindow } from "./flow-control.ts";
import { Notifier } from "./notifier.ts";
import type { StreamContext } from "./write-batcher.ts";

/** A stream to the engine. */
export class StreamWriter {
  readonly id: number;
  readonly kind: StreamKind;
  hasEnded = false;
  /** Runs if the engine drops the stream before its end. */
  onCancel: (() => void) | undefined;
  private readonly wiring: StreamContext;
  /** Runs when the engine's Acks and Drop no longer matter. */
  private readonly onSettled: () => void;
  private readonly opening: Uint8Array;
  private readonly window = new SendWindow();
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

  get isFull(): boolean {
    return this.window.isFull && !this.hasEnded;
  }

  get unacknowledged(): number {
    return this.sent - this.taken;
  }

  /** Does nothing after the end, since Data after End is fatal. Throws, having sent nothing, if the gate does. */
  send(item: Writer): void {
    if (this.hasEnded) return;
    const tokens = this.kind === "list" ? this.wiring.validator.value(item) : undefined;
    if (tokens?.length) {
      this.wiring.handles.retain(tokens);
      this.untaken.set(this.sent, tokens);
    }
    this.sent++;
    this.wiring.batcher.append(this.opening);
    this.wiring.batcher.append(item.bytes, item.length);
    this.window.onSend(item.length);
  }

  receiveAck(): void {
    this.untaken.delete(this.taken++);
    this.window.onAck();
    this.waiter.notify();
  }

  receiveDrop(): void {
    if (!this.hasEnded) this.onCancel?.();
    this.end();
    for (const tokens of this.untaken.values()) this.wiring.handles.release(tokens);
    this.untaken.clear();
    this.onSettled();
  }

  async waitForRoom(): Promise<void> {
    while (this.isFull) await this.waiter.wait();
  }

  async waitForEnd(): Promise<void> {
    while (!this.hasEnded) await this.waiter.wait();
  }

  /** Waits for an Ack or the end, but no longer than this. */
  waitForAck(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      if (this.hasEnded) return resolve();
      this.wiring.clock.after(milliseconds, resolve);
      void this.waiter.wait().then(resolve);
    });
  }

  end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.wiring.batcher.append(streamMessage("End", this.id));
    this.waiter.notify();
    if (this.untaken.size === 0) this.onSettled();
  }
}
