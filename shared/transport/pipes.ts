/**
 * File descriptors as a `Source` or `Sink`. `pipes.test.ts` checks the undocumented behaviour of Bun that they need.
 */
import { fsync, read, readSync, write } from "node:fs";
import type { FileSink } from "bun";
import type { Sink } from "./buffered-writer.ts";
import { countTraffic } from "./gc.ts";
import type { Source } from "./pipe-reader.ts";
import { RETRY_DELAY_MS, tryWrite, wouldBlock } from "./print.ts";

/** A read error counts as the end of the input. */
export function createSource(descriptor: number): Source {
  return {
    read(buffer) {
      for (;;) {
        try {
          const size = readSync(descriptor, buffer, 0, buffer.length, null);
          countTraffic(size);
          return size;
        } catch (error) {
          if (!wouldBlock(error)) return 0;
          Bun.sleepSync(RETRY_DELAY_MS);
        }
      }
    },
    readInBackground(buffer, done) {
      read(descriptor, buffer, 0, buffer.length, null, (error, size) => {
        if (wouldBlock(error)) setTimeout(() => this.readInBackground(buffer, done), RETRY_DELAY_MS);
        else done(error ? 0 : size);
      });
    },
  };
}

/** No pipe holds less. This is all that Nushell's local socket holds on Windows. */
const MIN_PIPE_CAPACITY = 512;

/** Half of the 64 KiB that Rust gives the stdout of a child process on Windows. */
const STDOUT_CAPACITY = 32 * 1024;

export function createSink(descriptor: number): Sink {
  const isWindows = process.platform === "win32";
  // On Windows, Bun's `FileSink` blocks the calling thread.
  const sink = isWindows
    ? createThreadSink(descriptor, descriptor === 1 ? STDOUT_CAPACITY : MIN_PIPE_CAPACITY)
    : createFileSink(Bun.file(descriptor).writer());
  return {
    write(chunk, isLoopBlocked) {
      countTraffic(chunk.length);
      // A small chunk is written directly. That takes one system call instead of two, and reports EPIPE even while the
      // event loop is blocked. On Unix it cannot block, since `FileSink` has made the descriptor non-blocking. On
      // Windows it is safe only while the event loop is blocked, when the engine has had time to empty the pipe.
      const isDirect = chunk.length <= MIN_PIPE_CAPACITY && (isLoopBlocked || !isWindows);
      const sent = isDirect ? tryWrite(descriptor, chunk) : 0;
      return sent === chunk.length ? undefined : sink.write(sent > 0 ? chunk.subarray(sent) : chunk, isLoopBlocked);
    },
  };
}

/** Writes what fits into the pipe at once, and the rest when the event loop finds the pipe writable. */
export function createFileSink(file: FileSink): Sink {
  return {
    write(chunk) {
      const written = file.write(chunk);
      const flushed = file.flush();
      return typeof written === "number" && typeof flushed === "number" ? undefined : Promise.all([written, flushed]);
    },
  };
}

/**
 * For a blocking pipe that is empty and holds at least `capacity` bytes. A chunk that is sure to fit is written at once,
 * and any other on Bun's thread pool. Writing everything there would silence a handler that blocks the event loop,
 * because only the event loop can learn that the previous write has finished.
 */
export function createThreadSink(descriptor: number, capacity: number): Sink {
  /** The free space in the pipe if nothing has been read since it was last known to be empty. */
  let room = capacity;

  async function writeInBackground(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      at += await new Promise<number>((resolve, reject) =>
        write(descriptor, bytes, at, bytes.length - at, null, (error, size) => (error ? reject(error) : resolve(size))),
      );
    }
    // On Windows, flushing a pipe waits until the other side has read everything in it.
    room = await new Promise<number>((resolve) => fsync(descriptor, (error) => resolve(error ? 0 : capacity)));
  }

  return {
    write(chunk) {
      const sent = chunk.length <= room ? tryWrite(descriptor, chunk) : 0;
      room -= sent;
      return sent === chunk.length ? undefined : writeInBackground(new Uint8Array(chunk.subarray(sent)));
    },
  };
}
