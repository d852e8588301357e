/**
 * Flow control for streams. The window is the number of items that may be unacknowledged. The engine's is 100, which
 * makes the two sides alternate in small batches. A wider window is faster, but runs the producer further ahead of its
 * consumer, so ours widen only as a stream turns out to be long.
 */

const BASE_WINDOW = 100;
const LARGE_ITEM_SIZE = 4096;

/** Kept low, because an Ack cannot be withdrawn and the item that it admits may be of any size. */
const MAX_EARLY_ACKS = 300;

const MAX_EXTRA_WINDOW = 1900;
const MAX_UNACKNOWLEDGED_BYTES = 8 * 1024 * 1024;

/**
 * Decides how many Acks to send for each item read. Extra Acks widen the engine's window, and large items narrow it.
 */
export class ReceiveWindow {
  private smallItemCount = 0;
  private earlyAcks = 0;

  acksFor(itemSize: number): number {
    if (itemSize >= LARGE_ITEM_SIZE) {
      if (this.earlyAcks === 0) return 1;
      this.earlyAcks--;
      return 0;
    }
    if (++this.smallItemCount <= BASE_WINDOW || this.earlyAcks === MAX_EARLY_ACKS) return 1;
    this.earlyAcks++;
    return 2;
  }
}

/** Limits what we send. The engine enforces no limit, and would queue an endless stream until memory ran out. */
export class SendWindow {
  /** The sizes of the unacknowledged items, oldest first. */
  private readonly sizes: number[] = [];
  private bytes = 0;
  private extraWindow = 0;

  get isFull(): boolean {
    return this.sizes.length >= BASE_WINDOW + this.extraWindow || this.bytes >= MAX_UNACKNOWLEDGED_BYTES;
  }

  onSend(itemSize: number): void {
    this.sizes.push(itemSize);
    this.bytes += itemSize;
    if (itemSize >= LARGE_ITEM_SIZE) this.extraWindow = 0;
  }

  onAck(): void {
    this.bytes -= this.sizes.shift() ?? 0;
    if (this.extraWindow < MAX_EXTRA_WINDOW) this.extraWindow++;
  }
}
