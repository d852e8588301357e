/**
 * JavaScript can close a generator at a `yield`, but not during an `await`. So a generator that may go on to wait for a
 * socket is kept at its `yield` until the engine wants another item. The Ack signals that: the engine buffers it until
 * it waits for the next item or drops the stream. After `first 3`, the third Ack and the Drop arrive together.
 */

import type { StreamWriter } from "../../session/stream-writer.ts";
import { type Clock, TIME_SLICE_MS } from "../../transport/clock.ts";

/** A throttled item costs a round trip, so only this many are throttled, at the start and after each slow item. */
const THROTTLED_ITEMS = 32;

/**
 * Throttling stops the generator and a slow reader from overlapping. It may cost this long, plus a share of the time.
 */
const BUDGET_MS = 100;
const BUDGET_SHARE = 0.05;

export class GeneratorThrottle {
  private readonly clock: Clock;
  private readonly startedAt: number;
  private lastItemAt: number;
  private itemsLeft = THROTTLED_ITEMS;
  private spentMs = 0;

  constructor(clock: Clock) {
    this.clock = clock;
    this.startedAt = this.lastItemAt = clock.now();
  }

  /** Returns a promise to await before the generator is resumed, or undefined to resume it immediately. */
  afterItem(stream: StreamWriter): Promise<void> | undefined {
    const now = this.clock.now();
    if (now - this.lastItemAt > TIME_SLICE_MS) this.itemsLeft = THROTTLED_ITEMS;
    this.lastItemAt = now;
    if (this.itemsLeft-- <= 0 || stream.unacknowledged !== 1) return undefined;
    const budget = Math.min(BUDGET_MS + (now - this.startedAt) * BUDGET_SHARE - this.spentMs, BUDGET_MS);
    if (budget < 1) return undefined;
    return stream.waitForAck(budget).then(() => {
      this.lastItemAt = this.clock.now();
      this.spentMs += this.lastItemAt - now;
    });
  }
}
