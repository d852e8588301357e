/**
 * Reads a plugin's input in such a way that a handler that blocks the event loop can still see Ctrl-C arrive.
 *
 * An asynchronous read takes bytes from the pipe, but reports them only when the event loop runs. So our asynchronous
 * read requests a single byte, into a buffer that `poll` can inspect. The rest of the message is certain to follow, and
 * is read synchronously.
 */
import { type Clock, TIME_SLICE_MS } from "./clock.ts";

export interface Source {
  /** A blocking read. Returns the number of bytes, or 0 at the end of the input. */
  read(buffer: Uint8Array): number;
  /** An asynchronous read. The bytes appear in the buffer as soon as they arrive, even before `done` is called. */
  readInBackground(buffer: Uint8Array, done: (size: number) => void): void;
}

/**
 * Where the input stands: between two messages, inside a message whose rest is on its way, or inside one whose rest the
 * sender may never flush. A blocking read is safe only `inside`.
 */
export type ReadPosition = "between" | "inside" | "unflushed";

export interface Consumer {
  /** The chunk's memory is reused after this returns. */
  data(chunk: Uint8Array): void;
  end(): void;
  position(): ReadPosition;
  /** Whether there is no work until the next message, so that the reader may block while it waits. */
  isIdle(): boolean;
}

/** Marks `firstByte` as empty. The byte is invalid in both MessagePack and UTF-8, so no message starts with it. */
const UNREAD_SENTINEL = 0xc1;

export class PipeReader {
  private readonly source: Source;
  private readonly consumer: Consumer;
  private readonly clock: Clock;
  private readonly firstByte = new Uint8Array(1);
  private readonly buffer = Buffer.allocUnsafe(64 * 1024);
  /** Identifies the one pending step. If `poll` performs that step early, its callback sees a newer id and returns. */
  private stepId = 0;
  private pending: "next iteration" | "first byte" | undefined;
  private lastReadAt = 0;

  constructor(source: Source, consumer: Consumer, clock: Clock) {
    this.source = source;
    this.consumer = consumer;
    this.clock = clock;
    this.schedule();
  }

  /** Delivers what has arrived, without waiting for the event loop. */
  poll(): void {
    if (this.pending === "first byte") {
      if (this.firstByte[0] !== UNREAD_SENTINEL) this.deliverFirstByte();
    } else if (this.pending === "next iteration") {
      if (this.consumer.position() !== "inside") this.readFirstByteInBackground();
      else if (this.isOverdue()) this.read(true);
    }
  }

  /** Other work may run between the chunks of a message. Once it overruns a time slice, the rest is read in one go. */
  private isOverdue(): boolean {
    return this.clock.now() - this.lastReadAt > TIME_SLICE_MS;
  }

  private startStep(pending: PipeReader["pending"]): number {
    this.pending = pending;
    return ++this.stepId;
  }

  private schedule(): void {
    const { consumer, clock } = this;
    const stepId = this.startStep("next iteration");
    this.lastReadAt = clock.now();
    // Read again only after the work that the last read started has had a chance to run.
    clock.after(0, () => {
      if (stepId !== this.stepId) return;
      if (consumer.position() === "inside") this.read(this.isOverdue());
      else if (consumer.isIdle()) this.read(false);
      else this.readFirstByteInBackground();
    });
  }

  private readFirstByteInBackground(): void {
    const stepId = this.startStep("first byte");
    this.firstByte[0] = UNREAD_SENTINEL;
    this.source.readInBackground(this.firstByte, (size) => {
      if (stepId !== this.stepId) return;
      if (size > 0) this.deliverFirstByte();
      else this.end();
    });
  }

  private deliverFirstByte(): void {
    this.startStep(undefined);
    this.consumer.data(this.firstByte);
    if (this.consumer.position() === "between") this.schedule();
    else this.read(false);
  }

  private read(toMessageEnd: boolean): void {
    const { consumer, buffer } = this;
    this.startStep(undefined);
    do {
      const size = this.source.read(buffer);
      if (size === 0) {
        this.end();
        return;
      }
      consumer.data(buffer.subarray(0, size));
    } while (toMessageEnd && consumer.position() === "inside");
    this.schedule();
  }

  private end(): void {
    this.startStep(undefined);
    this.consumer.end();
  }
}
