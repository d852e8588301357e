/**
 * Reads a descriptor so that a busy thread can still see what has arrived.
 *
 * A read that waits in the background hides what it took until the event loop turns. So that read asks for one byte,
 * the bell, and only between messages, where no zero can come: a glance at that byte tells whether it has rung. The
 * rest of a message that has begun is sure to follow, and is read at once on this thread.
 *
 * Ringing the bell takes two more threads' turns than a plain read, which is most of a small call's cost. So a listener
 * that can tell when nothing else is to be done is waited for on this thread.
 */
import { read, readSync } from "node:fs";
import { RETRY_MS, wouldBlock } from "./print.ts";

export interface Listener {
  /** The bytes are valid only while this runs. */
  push(chunk: Uint8Array): void;
  /** Whether a message has begun whose rest must be waited for. */
  expectsMore(): boolean;
  /** In the middle of a message: whether other work should have a turn before the next read. */
  hasWork?(): boolean;
  /** Called when what had arrived is read. It may give the milliseconds to wait before listening again. */
  caughtUp?(): number;
  /** Whether nothing need happen until the next message. */
  readonly isIdle?: (() => boolean) | undefined;
  end(): void;
}

const LONGEST_TURN_MS = 10;

export class Reader {
  private readonly descriptor: number;
  private readonly listener: Listener;
  private readonly bell = new Uint8Array(1);
  private readonly buffer = Buffer.allocUnsafe(64 * 1024);
  /** Counts the bells, so that the callback of one that `poll` has answered can tell. */
  private turn = 0;
  private state: "idle" | "listening" | "reading" | "yielding" | "ended" = "idle";
  private yieldedAt = 0;
  private resuming = false;

  constructor(descriptor: number, listener: Listener) {
    this.descriptor = descriptor;
    this.listener = listener;
  }

  listen(): void {
    if (this.state !== "idle") return;
    const turn = ++this.turn;
    this.state = "listening";
    this.bell[0] = 0;
    read(this.descriptor, this.bell, 0, 1, null, (error, size) => {
      if (turn !== this.turn || this.state !== "listening") return;
      if (wouldBlock(error)) this.rest(RETRY_MS);
      else if (error || size === 0) this.end();
      else this.answer();
    });
  }

  /** Reads on, once the work that is due has had its turn. */
  resume(): void {
    if (!this.listener.isIdle) this.listen();
    else if (!this.resuming) {
      this.resuming = true;
      setImmediate(() => {
        this.resuming = false;
        this.sleep();
        if (!this.resuming) this.listen();
      });
    }
  }

  /** Waits for the next message here and now, if nothing else is to be done. */
  sleep(): void {
    if (this.state === "idle" && this.listener.isIdle?.()) this.read(true);
  }

  /** Delivers what has arrived, without waiting for the event loop. */
  poll(): void {
    if (this.state === "listening" && this.bell[0] !== 0) this.answer();
    else if (this.state !== "yielding") this.listen();
    // Whatever comes next, such as Ctrl-C, lies behind the rest of this message.
    else if (performance.now() - this.yieldedAt > LONGEST_TURN_MS) this.read(false);
  }

  private answer(): void {
    this.state = "reading";
    this.listener.push(this.bell);
    if (this.listener.expectsMore()) this.read(true);
    else this.rest(this.listener.caughtUp?.() ?? 0);
  }

  /** Waits for more, and reads to the end of a message. */
  private read(mayYield: boolean): void {
    const { listener, buffer } = this;
    this.state = "reading";
    do {
      const size = this.readNow();
      if (size === 0) {
        this.end();
        return;
      }
      listener.push(buffer.subarray(0, size));
      if (mayYield && listener.hasWork?.()) {
        this.giveTurn();
        return;
      }
    } while (listener.expectsMore());
    this.rest(listener.caughtUp?.() ?? 0);
  }

  private giveTurn(): void {
    const turn = ++this.turn;
    this.state = "yielding";
    this.yieldedAt = performance.now();
    setImmediate(() => {
      if (turn === this.turn && this.state === "yielding") this.read(true);
    });
  }

  private readNow(): number {
    for (;;) {
      try {
        return readSync(this.descriptor, this.buffer, 0, this.buffer.length, null);
      } catch (error) {
        if (!wouldBlock(error)) return 0;
        Bun.sleepSync(RETRY_MS);
      }
    }
  }

  private rest(milliseconds: number): void {
    this.state = "idle";
    if (milliseconds > 0) setTimeout(() => this.listen(), milliseconds);
    else this.resume();
  }

  private end(): void {
    this.state = "ended";
    this.listener.end();
  }
}
