/** The process's three streams, by file descriptor: Node's stream objects would double the time to start. */
import { read, writeSync } from "node:fs";

const RETRY_MS = 2;

/** A parent that is not Nushell may hand us descriptors that do not block. */
function wouldBlock(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | null)?.code === "EAGAIN";
}

export function writeAll(descriptor: number, data: Uint8Array | string): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let at = 0; at < bytes.length; ) {
    try {
      at += writeSync(descriptor, bytes, at, bytes.length - at);
    } catch (error) {
      if (!wouldBlock(error)) throw error;
      Bun.sleepSync(RETRY_MS);
    }
  }
}

/** One line on stderr, which is the user's terminal. */
export function warn(program: string, message: string): void {
  try {
    writeAll(2, `${program}: ${message.replace(/[\0-\x1f\x7f]+/g, " ")}\n`);
  } catch {
    // Nobody is left to tell.
  }
}

export class StdinReader {
  private readonly buffer = Buffer.alloc(64 * 1024);
  private readonly onChunk: (chunk: Uint8Array) => number | undefined;
  private readonly onEnd: () => void;
  private reading = false;

  /** A chunk is valid only while `onChunk` runs. That may give the milliseconds to wait before the next read. */
  constructor(onChunk: (chunk: Uint8Array) => number | undefined, onEnd: () => void) {
    this.onChunk = onChunk;
    this.onEnd = onEnd;
  }

  start(): void {
    if (this.reading) return;
    this.reading = true;
    read(0, this.buffer, 0, this.buffer.length, null, (error, size) => this.finished(error, size));
  }

  /**
   * Whether these bytes have arrived and wait for their turn. The read runs on another thread and fills the buffer
   * while ours is busy, which lets a long computation notice Ctrl-C.
   */
  hasWaiting(bytes: Uint8Array): boolean {
    this.start();
    return this.buffer[0] !== 0 && this.buffer.indexOf(bytes) >= 0;
  }

  private finished(error: unknown, size: number): void {
    if (error ? !wouldBlock(error) : size === 0) {
      this.onEnd();
      return;
    }
    const wait = error ? RETRY_MS : this.onChunk(this.buffer.subarray(0, size));
    this.buffer.fill(0, 0, size);
    this.reading = false;
    if (wait) setTimeout(() => this.start(), wait);
    else this.start();
  }
}
