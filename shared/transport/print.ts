/** Synchronous output to file descriptors. Loading Node's `process.stdout` instead would double the start-up time. */
import { closeSync, writeSync } from "node:fs";

export const RETRY_DELAY_MS = 2;

/** Whether the error is EAGAIN. A parent other than Nushell may pass us non-blocking descriptors. */
export function wouldBlock(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | null)?.code === "EAGAIN";
}

/** Writes once, and returns the number of bytes written. That is 0 if a non-blocking descriptor is full. */
export function tryWrite(descriptor: number, bytes: Uint8Array): number {
  try {
    return writeSync(descriptor, bytes);
  } catch (error) {
    if (wouldBlock(error)) return 0;
    throw error;
  }
}

/** Blocks until everything is written. Using it for protocol messages could deadlock: see `BufferedWriter`. */
export function writeAll(descriptor: number, data: Uint8Array | string): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let at = 0; at < bytes.length; ) {
    const sent = tryWrite(descriptor, bytes.subarray(at));
    if (sent === 0) Bun.sleepSync(RETRY_DELAY_MS);
    at += sent;
  }
}

/** Prints one line on stderr. That is the user's terminal, so control characters are replaced. */
export function warn(program: string, message: string): void {
  try {
    writeAll(2, `${program}: ${message.replace(/[\0-\x1f\x7f]+/g, " ")}\n`);
  } catch {
    // Writing to stderr failed, so there is nowhere to report the error.
  }
}

/**
 * Call this on exit. Otherwise Bun restores the terminal modes that it saw at start-up, which disturbs a shell that has
 * returned to its prompt since then.
 */
export function closeStandardDescriptors(): void {
  for (const descriptor of [0, 1, 2]) {
    try {
      closeSync(descriptor);
    } catch {
      // The descriptor was already closed.
    }
  }
}
