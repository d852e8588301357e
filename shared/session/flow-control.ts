/**
 * Flow control. The engine allows 100 unacknowledged items, which makes both sides take turns in small batches. A wider
 * window is faster but runs the producer further ahead, so it opens only as a stream proves long.
 */

const BASE_WINDOW = 100;
const LARGE_ITEM = 4096;

/** An Ack cannot be taken back, and the item that it lets in may be of any size. So few are sent ahead. */
const MOST_AHEAD = 300;

const MOST_EXTRA = 1900;
const MOST_BYTES = 8 * 1024 * 1024;

/** Decides how many Acks to send for each item taken. Acks sent ahead widen the engine's window. */
export class ReceiveWindow {
  private taken = 0;
  private ahead = 0;

  acksFor(itemSize: number): number {
    if (itemSize >= LARGE_ITEM) {
      if (this.ahead === 0) return 1;
      this.ahead--;
      return 0;
    }
    if (++this.taken <= BASE_WINDOW || this.ahead === MOST_AHEAD) return 1;
    this.ahead++;
    return 2;
  }
}

/** Our own window. The engine enforces none, and would queue an endless stream until memory ran out. */
export class SendWindow {
  /** Of the items that are not acknowledged. */
  private readonly sizes: number[] = [];
  private bytes = 0;
  private extra = 0;

  get isFull(): boolean {
    return this.sizes.length >= BASE_WINDOW + this.extra || this.bytes >= MOST_BYTES;
  }

  onSend(itemSize: number): void {
    this.sizes.push(itemSize);
    this.bytes += itemSize;
    if (itemSize >= LARGE_ITEM) this.extra = 0;
  }

  onAck(): void {
    this.bytes -= this.sizes.shift() ?? 0;
    if (this.extra < MOST_EXTRA) this.extra++;
  }
}
