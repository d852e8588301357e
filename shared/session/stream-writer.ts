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
  /** Called if the engine drops the stream before it has ended. */
  onCancel: (() => void) | undefined;
  private readonly context: StreamContext;
  /** Called when further Acks or a Drop would have no effect, so that the stream can be forgotten. */
  private readonly onClosed: () => void;
  private readonly itemPrefixBytes: Uint8Array;
  private readonly window = new SendWindow();
  private readonly notifier = new Notifier();
  /**
   * The handle tokens in each unacknowledged item, by its index. The engine reports no drop for an item that it never
   * reads, so those handles are released when it drops the stream.
   */
  private readonly unacknowledgedTokens = new Map<number, readonly string[]>();
  private sentCount = 0;
  private ackCount = 0;

  constructor(id: number, kind: StreamKind, context: StreamContext, onClosed: () => void) {
    this.id = id;
    this.kind = kind;
    this.context = context;
    this.onClosed = onClosed;
    this.itemPrefixBytes = itemPrefix(id, kind);
  }

  get isFull(): boolean {
    return this.window.isFull && !this.hasEnded;
  }

  get unacknowledged(): number {
    return this.sentCount - this.ackCount;
  }

  /**
   * Sends an item, unless the stream has ended: the engine treats Data after End as fatal. Throws without sending
   * anything if the item fails validation.
   */
  send(item: Writer): void {
    if (this.hasEnded) return;
    const tokens = this.kind === "list" ? this.context.validator.value(item) : undefined;
    if (tokens?.length) {
      this.context.handles.retain(tokens);
      this.unacknowledgedTokens.set(this.sentCount, tokens);
    }
    this.sentCount++;
    this.context.batcher.append(this.itemPrefixBytes);
    this.context.batcher.append(item.bytes, item.length);
    this.window.onSend(item.length);
  }

  receiveAck(): void {
    this.unacknowledgedTokens.delete(this.ackCount++);
    this.window.onAck();
    this.notifier.notify();
  }

  receiveDrop(): void {
    if (!this.hasEnded) this.onCancel?.();
    this.end();
    for (const tokens of this.unacknowledgedTokens.values()) this.context.handles.release(tokens);
    this.unacknowledgedTokens.clear();
    this.onClosed();
  }

  async waitForRoom(): Promise<void> {
    while (this.isFull) await this.notifier.wait();
  }

  async waitForEnd(): Promise<void> {
    while (!this.hasEnded) await this.notifier.wait();
  }

  /** Resolves on the next Ack, at the end of the stream, or after the timeout. */
  waitForAck(timeoutMs: number): Promise<void> {
    return new Promise((resolve) => {
      if (this.hasEnded) return resolve();
      this.context.clock.after(timeoutMs, resolve);
      void this.notifier.wait().then(resolve);
    });
  }

  end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.context.batcher.append(streamMessage("End", this.id));
    this.notifier.notify();
    if (this.unacknowledgedTokens.size === 0) this.onClosed();
  }
}
