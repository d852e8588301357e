/**
 * Writes without ever holding up the thread, so that reading goes on while a write waits. That is what rules out a
 * deadlock: Nushell's reader writes too, and reads nothing more until its own write has gone through.
 */

export interface Sink {
  /**
   * Takes a piece at once, and keeps no hold on its bytes. Gives a promise if some of it has yet to leave. Throws or
   * rejects if nobody reads. `isLoopStuck` says that no callback will run for an unknown time.
   */
  write(piece: Uint8Array, isLoopStuck: boolean): Promise<unknown> | undefined;
}

/** About what a pipe holds. A sink copies what it cannot write, so it never gets more. */
const PIECE_SIZE = 64 * 1024;

const FULL_SIZE = 1024 * 1024;

export class BufferedWriter {
  /** How many bytes have yet to leave. */
  bufferedBytes = 0;
  /** Set by whoever writes from a loop that lets no callback run. */
  isLoopBlocked = false;
  private readonly sink: Sink;
  private readonly onBroken: () => void;
  private readonly queue: Uint8Array[] = [];
  private readonly onDrained: (() => void)[] = [];
  private isWaiting = false;
  private isBroken = false;

  constructor(sink: Sink, onBroken: () => void) {
    this.sink = sink;
    this.onBroken = onBroken;
  }

  /** Whether those who can wait should, before they write more. */
  get isFull(): boolean {
    return this.bufferedBytes > FULL_SIZE;
  }

  /** With `isGiven`, the caller never changes the bytes again, so they need no copy while they wait. */
  write(bytes: Uint8Array, isGiven = false): void {
    this.bufferedBytes += bytes.length;
    const rest = this.offer(bytes);
    if (this.isBroken) this.bufferedBytes = 0;
    else if (rest) this.queue.push(isGiven ? rest : new Uint8Array(rest));
  }

  /** Resolves when all that was written has left, or cannot. */
  drained(): Promise<void> {
    return new Promise((resolve) => (this.bufferedBytes === 0 ? resolve() : this.onDrained.push(resolve)));
  }

  /** Gives back what the sink has no room for. */
  private offer(bytes: Uint8Array): Uint8Array | undefined {
    for (let at = 0; at < bytes.length; at += PIECE_SIZE) {
      if (this.isWaiting || this.isBroken) return bytes.subarray(at);
      const piece = bytes.length <= PIECE_SIZE ? bytes : bytes.subarray(at, at + PIECE_SIZE);
      try {
        const leaving = this.sink.write(piece, this.isLoopBlocked);
        this.isWaiting = leaving !== undefined;
        if (!leaving) this.bufferedBytes -= piece.length;
        leaving?.then(
          () => this.resume(piece.length),
          () => this.fail(),
        );
      } catch {
        this.fail();
      }
    }
    return undefined;
  }

  private resume(sent: number): void {
    const { queue } = this;
    this.bufferedBytes -= sent;
    this.isWaiting = false;
    while (queue.length > 0 && !this.isWaiting) {
      const rest = this.offer(takeBatch(queue));
      if (rest && !this.isBroken) queue.unshift(rest);
    }
    if (this.bufferedBytes === 0) this.settle();
  }

  private fail(): void {
    this.isBroken = true;
    this.bufferedBytes = this.queue.length = 0;
    this.settle();
    this.onBroken();
  }

  private settle(): void {
    for (const resolve of this.onDrained.splice(0)) resolve();
  }
}

/** Small writes that had to wait leave as one. */
function takeBatch(queue: Uint8Array[]): Uint8Array {
  let size = 0;
  const beyond = queue.findIndex(({ length }) => {
    size += length;
    return size > PIECE_SIZE;
  });
  return beyond === 0
    ? (queue.shift() as Uint8Array)
    : Buffer.concat(queue.splice(0, beyond < 0 ? queue.length : beyond));
}
