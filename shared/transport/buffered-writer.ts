/**
 * `transport/` is the only part of the core that reads, writes or waits. `BufferedWriter` (here) and `PipeReader`
 * contain the logic, and see the system only through a `Sink`, a `Source` and a `Clock`, which tests can simulate.
 * `pipes.ts` implements the first two on file descriptors, and `descriptors.ts` chooses the descriptors.
 */

export interface Sink {
  /**
   * Accepts the whole chunk, and keeps no reference to its bytes. Returns a promise if some of it is not written yet.
   * Throws or rejects if the reader has gone. `isLoopBlocked` means that no callback will run for an unknown time.
   */
  write(chunk: Uint8Array, isLoopBlocked: boolean): Promise<unknown> | undefined;
}

/** Roughly the capacity of a pipe. A sink copies what it cannot write at once, so this bounds that copy. */
const MAX_CHUNK_SIZE = 64 * 1024;

const HIGH_WATER_MARK = 1024 * 1024;

/**
 * Writes without blocking, and queues what the sink has no room for, so that reading goes on while a write is pending.
 * A blocking write could deadlock: Nushell's reader thread also writes, and reads nothing until its write is done.
 */
export class BufferedWriter {
  /** The number of bytes that were accepted but are not written yet. */
  bufferedBytes = 0;
  /** Set while writing from synchronous code that has blocked the event loop. It is passed on to the sink. */
  isLoopBlocked = false;
  private readonly sink: Sink;
  private readonly onError: () => void;
  private readonly queue: Uint8Array[] = [];
  private readonly drainListeners: (() => void)[] = [];
  private isWaiting = false;
  private hasFailed = false;

  constructor(sink: Sink, onError: () => void) {
    this.sink = sink;
    this.onError = onError;
  }

  /** Backpressure: producers that can wait should await `drained()` before they write more. */
  get isFull(): boolean {
    return this.bufferedBytes > HIGH_WATER_MARK;
  }

  /** With `isTransferred`, the caller promises never to change the bytes again, so they are queued without a copy. */
  write(bytes: Uint8Array, isTransferred = false): void {
    this.bufferedBytes += bytes.length;
    const rest = this.writeToSink(bytes);
    if (this.hasFailed) this.bufferedBytes = 0;
    else if (rest) this.queue.push(isTransferred ? rest : new Uint8Array(rest));
  }

  /** Resolves when the queue is empty, or when writing has failed. */
  drained(): Promise<void> {
    return new Promise((resolve) => (this.bufferedBytes === 0 ? resolve() : this.drainListeners.push(resolve)));
  }

  /** Returns the bytes that the sink has no room for. */
  private writeToSink(bytes: Uint8Array): Uint8Array | undefined {
    for (let at = 0; at < bytes.length; at += MAX_CHUNK_SIZE) {
      if (this.isWaiting || this.hasFailed) return bytes.subarray(at);
      const chunk = bytes.length <= MAX_CHUNK_SIZE ? bytes : bytes.subarray(at, at + MAX_CHUNK_SIZE);
      try {
        const pending = this.sink.write(chunk, this.isLoopBlocked);
        this.isWaiting = pending !== undefined;
        if (!pending) this.bufferedBytes -= chunk.length;
        pending?.then(
          () => this.resume(chunk.length),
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
      const rest = this.writeToSink(takeBatch(queue));
      if (rest && !this.hasFailed) queue.unshift(rest);
    }
    if (this.bufferedBytes === 0) this.notifyDrained();
  }

  private fail(): void {
    this.hasFailed = true;
    this.bufferedBytes = this.queue.length = 0;
    this.notifyDrained();
    this.onError();
  }

  private notifyDrained(): void {
    for (const resolve of this.drainListeners.splice(0)) resolve();
  }
}

/** Removes the next write from the queue, joining small entries into one chunk. */
function takeBatch(queue: Uint8Array[]): Uint8Array {
  let size = 0;
  const batchEnd = queue.findIndex(({ length }) => {
    size += length;
    return size > MAX_CHUNK_SIZE;
  });
  return batchEnd === 0
    ? (queue.shift() as Uint8Array)
    : Buffer.concat(queue.splice(0, batchEnd < 0 ? queue.length : batchEnd));
}
