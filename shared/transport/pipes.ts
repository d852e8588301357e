/** Descriptors as sources and sinks. `pipes.test.ts` holds Bun to what is relied on here and is not documented. */
import { read, readSync, write } from "node:fs";
import type { FileSink } from "bun";
import type { Sink } from "./buffered-writer.ts";
import { countTraffic } from "./gc.ts";
import type { Source } from "./pipe-reader.ts";
import { RETRY_DELAY_MS, tryWrite, wouldBlock } from "./print.ts";

/** A descriptor that cannot be read counts as ended. */
export function sourceOf(descriptor: number): Source {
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

/** Far less than any pipe holds. */
const SURE_TO_FIT = 512;

export function sinkOf(descriptor: number): Sink {
  // On Windows, Bun's own sink waits on this thread.
  const sink = process.platform === "win32" ? threadSink(descriptor) : bunSink(Bun.file(descriptor).writer());
  return {
    write(piece, isLoopStuck) {
      countTraffic(piece.length);
      // Neither sink could report a closed pipe now. Bun's has made the descriptor one that never waits, and on
      // Windows the pipe has had all the time of being stuck to empty.
      const sent = isLoopStuck && piece.length <= SURE_TO_FIT ? tryWrite(descriptor, piece) : 0;
      return sent === piece.length ? undefined : sink.write(sent > 0 ? piece.subarray(sent) : piece, isLoopStuck);
    },
  };
}

/** Bun writes what fits at once, and the rest when the event loop finds room. */
export function bunSink(file: FileSink): Sink {
  return {
    write(piece) {
      const written = file.write(piece);
      const flushed = file.flush();
      return typeof written === "number" && typeof flushed === "number" ? undefined : Promise.all([written, flushed]);
    },
  };
}

/** Has one of Bun's other threads do the waiting. */
export function threadSink(descriptor: number): Sink {
  async function writeInBackground(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      at += await new Promise<number>((resolve, reject) =>
        write(descriptor, bytes, at, bytes.length - at, null, (error, size) => (error ? reject(error) : resolve(size))),
      );
    }
  }
  return { write: (piece) => writeInBackground(new Uint8Array(piece)) };
}
