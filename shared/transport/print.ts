/** Output by file descriptor: Node's stream objects would double the time to start. */
import { closeSync, writeSync } from "node:fs";

export const RETRY_DELAY_MS = 2;

/** A parent that is not Nushell may hand us descriptors that do not block. */
export function wouldBlock(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | null)?.code === "EAGAIN";
}

/** Gives how many bytes there was room for. */
export function tryWrite(descriptor: number, bytes: Uint8Array): number {
  try {
    return writeSync(descriptor, bytes);
  } catch (error) {
    if (wouldBlock(error)) return 0;
    throw error;
  }
}

/** Waits on this thread, and so is not for the protocol. */
export function writeAll(descriptor: number, data: Uint8Array | string): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let at = 0; at < bytes.length; ) {
    const sent = tryWrite(descriptor, bytes.subarray(at));
    if (sent === 0) Bun.sleepSync(RETRY_DELAY_MS);
    at += sent;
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

/** For the exit. Bun would put the terminal back as it found it, under a shell that is by now at its prompt. */
export function closeStandardDescriptors(): void {
  for (const descriptor of [0, 1, 2]) {
    try {
      closeSync(descriptor);
    } catch {
      // It was closed already.
    }
  }
}
