/**
 * Flow control, with no I/O in it. The engine allows 100 unacknowledged items, which makes both sides take turns in
 * small batches. A wider window is faster but runs the producer further ahead, so it opens only as a stream proves
 * long and its items small.
 */

const BASE_WINDOW = 100;
const MOST_EXTRA = 1900;
const LARGE_ITEM = 4096;

/** Decides how many Acks to send for each item taken. Acks sent ahead widen the engine's window. */
export class Credit {
  private taken = 0;
  private ahead = 0;

  acksFor(itemSize: number): number {
    if (itemSize >= LARGE_ITEM) {
      if (this.ahead === 0) return 1;
      this.ahead--;
      return 0;
    }
    if (++this.taken <= BASE_WINDOW || this.ahead === MOST_EXTRA) return 1;
    this.ahead++;
    return 2;
  }
}

/** Our own window. The engine enforces none, and would queue an endless stream until memory ran out. */
export class Window {
  private unacknowledged = 0;
  private extra = 0;

  get full(): boolean {
    return this.unacknowledged >= BASE_WINDOW + this.extra;
  }

  sent(itemSize: number): void {
    this.unacknowledged++;
    if (itemSize >= LARGE_ITEM) this.extra = 0;
  }

  acknowledged(): void {
    this.unacknowledged--;
    if (this.extra < MOST_EXTRA) this.extra++;
  }
}

/**
 * How many milliseconds to leave the input alone after a read. The engine writes each item by itself, and pays for
 * waking us each time, so a fast stream of small items is better read in batches. A lone item is never held up.
 */
export function lingerAfter(items: number, bytes: number): number {
  const mostBytes = (items >= BASE_WINDOW ? 14 : 4) * LARGE_ITEM;
  return items >= 3 && bytes < mostBytes ? 1 : 0;
}
