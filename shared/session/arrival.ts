import type { Cursor } from "../codec/cursor.ts";
import { Notifier } from "./notifier.ts";

/**
 * A list whose message is still on its way. Working on the items that have come keeps this core busy while the engine
 * writes the rest on another.
 */
export class Arrival {
  private readonly count: number;
  private readonly waiter = new Notifier();
  private frame: Cursor;
  /** Where the message starts in the buffer that the reader's cursor is in. */
  private origin: number;
  private failure: Error | undefined;
  /** How many items are whole. The last counts only once all that follows it has come too. */
  private ready = 0;

  constructor(frame: Cursor, count: number) {
    this.frame = frame;
    this.origin = frame.at;
    this.count = count;
  }

  /** `due` values are still to come: at least one for each item that has not begun, and one for what follows them. */
  advance(frame: Cursor, due: number): void {
    this.moveTo(frame, this.count - Math.max(due, 1));
  }

  finish(frame: Cursor): void {
    this.moveTo(frame, this.count);
  }

  fail(error: Error): void {
    this.failure = error;
    this.waiter.notify();
  }

  /** Waits for that many items. The message may have moved as it grew, so this gives the cursor anew, and its reach. */
  async reach(items: number, cursor: Cursor): Promise<[cursor: Cursor, ready: number]> {
    while (this.ready < items && !this.failure) await this.waiter.wait();
    if (this.failure) throw this.failure;
    const moved = this.frame.fork(cursor.at - this.origin + this.frame.at);
    this.origin = this.frame.at;
    return [moved, this.ready];
  }

  private moveTo(frame: Cursor, ready: number): void {
    this.frame = frame;
    this.ready = Math.max(this.ready, ready);
    this.waiter.notify();
  }
}
