/**
 * JavaScript can end a generator at a `yield`, but not in an `await`. So one that may wait for a socket is left at its
 * `yield` until the engine asks for more. The engine keeps an Ack in its buffer until it waits for the next item, or
 * until it drops the stream: after `first 3`, the third Ack and the Drop come together.
 */

import type { StreamWriter } from "../../session/stream-writer.ts";
import { type Clock, TIME_SLICE_MS } from "../../transport/clock.ts";

/** Each item then costs a trip to the engine, so only this many are paced, at the start and after each wait. */
const PACED_ITEMS = 32;

/** A slow reader would have the generator work only in turns with it. It may cost this much, and this share after. */
const ALLOWANCE_MS = 100;
const SHARE = 0.05;

export class GeneratorThrottle {
  private readonly clock: Clock;
  private readonly began: number;
  private lastItem: number;
  private itemsLeft = PACED_ITEMS;
  private spent = 0;

  constructor(clock: Clock) {
    this.clock = clock;
    this.began = this.lastItem = clock.now();
  }

  /** What to await after sending an item, if anything. */
  afterItem(stream: StreamWriter): Promise<void> | undefined {
    const now = this.clock.now();
    if (now - this.lastItem > TIME_SLICE_MS) this.itemsLeft = PACED_ITEMS;
    this.lastItem = now;
    if (this.itemsLeft-- <= 0 || stream.unacknowledged !== 1) return undefined;
    const allowed = Math.min(ALLOWANCE_MS + (now - this.began) * SHARE - this.spent, ALLOWANCE_MS);
    if (allowed < 1) return undefined;
    return stream.waitForAck(allowed).then(() => {
      this.lastItem = this.clock.now();
      this.spent += this.lastItem - now;
    });
  }
}
