/**
 * Reads a plugin's input, such that a handler that keeps the thread can still see what has arrived.
 *
 * A read that waits in the background hides what it took until the event loop turns. So that read asks for one byte
 * only, which `poll` can look at. All other bytes are read on this thread, when they are sure to come.
 */
import { type Clock, TIME_SLICE_MS } from "./clock.ts";

export interface Source {
  /** Waits on this thread. Gives the number of bytes, or 0 at the end. */
  read(buffer: Uint8Array): number;
  /** Waits in the background. The bytes are in the buffer as soon as they have come, before `done` is called. */
  readInBackground(buffer: Uint8Array, done: (size: number) => void): void;
}

/** `held` is inside a message whose rest the sender may keep back for any time. */
export type ReadPosition = "between" | "inside" | "held";

export interface Consumer {
  /** The bytes are valid only while this runs. */
  data(chunk: Uint8Array): void;
  end(): void;
  position(): ReadPosition;
  /** Whether nothing need happen until the next message, which may then be waited for on this thread. */
  isIdle(): boolean;
}

/** Neither MessagePack nor UTF-8 has a use for this byte, so no message starts with it. */
const NOT_YET = 0xc1;

export class PipeReader {
  private readonly source: Source;
  private readonly consumer: Consumer;
  private readonly clock: Clock;
  private readonly firstByte = new Uint8Array(1);
  private readonly buffer = Buffer.allocUnsafe(64 * 1024);
  /** One step is pending at a time. When `poll` takes it early, this moves on, and its callback does nothing. */
  private step = 0;
  private pending: "next turn" | "first byte" | undefined;
  private lastRead = 0;

  constructor(source: Source, consumer: Consumer, clock: Clock) {
    this.source = source;
    this.consumer = consumer;
    this.clock = clock;
    this.schedule();
  }

  /** Delivers what has arrived, without waiting for the event loop. */
  poll(): void {
    if (this.pending === "first byte") {
      if (this.firstByte[0] !== NOT_YET) this.takeFirstByte();
    } else if (this.pending === "next turn") {
      if (this.consumer.position() !== "inside") this.awaitFirstByte();
      else if (this.isOverdue()) this.read(true);
    }
  }

  /** Between the pieces of a message others may work, but only while they give the thread back in time. */
  private isOverdue(): boolean {
    return this.clock.now() - this.lastRead > TIME_SLICE_MS;
  }

  private begin(pending: PipeReader["pending"]): number {
    this.pending = pending;
    return ++this.step;
  }

  private schedule(): void {
    const { consumer, clock } = this;
    const step = this.begin("next turn");
    this.lastRead = clock.now();
    // The work that this read gave rise to comes first.
    clock.after(0, () => {
      if (step !== this.step) return;
      if (consumer.position() === "inside") this.read(this.isOverdue());
      else if (consumer.isIdle()) this.read(false);
      else this.awaitFirstByte();
    });
  }

  private awaitFirstByte(): void {
    const step = this.begin("first byte");
    this.firstByte[0] = NOT_YET;
    this.source.readInBackground(this.firstByte, (size) => {
      if (step !== this.step) return;
      if (size > 0) this.takeFirstByte();
      else this.end();
    });
  }

  private takeFirstByte(): void {
    this.begin(undefined);
    this.consumer.data(this.firstByte);
    if (this.consumer.position() === "between") this.schedule();
    else this.read(false);
  }

  private read(toMessageEnd: boolean): void {
    const { consumer, buffer } = this;
    this.begin(undefined);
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
    this.begin(undefined);
    this.consumer.end();
  }
}
