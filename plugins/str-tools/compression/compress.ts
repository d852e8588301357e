import { checkpoint } from "#text";
import { type Format, zlib } from "./zlib.ts";

export interface Settings {
  readonly format: Format;
  readonly quality: number;
  readonly windowSize: number;
}

/**
 * The internals of a `node:zlib` stream. The public API is asynchronous or takes the whole input, which at Brotli's
 * highest quality blocks Ctrl-C for many seconds. `minizlib` uses the same internals, but adds 4.4 MB to the
 * executable.
 */
interface Compressor {
  readonly _handle: {
    writeSync(flush: number, input: Buffer, from: number, size: number, output: Buffer, at: number, room: number): void;
  };
  /** After a write, contains the free space in the output and the number of input bytes not yet consumed. */
  readonly _writeState: Uint32Array;
  close(): void;
}

const STEP = 1 << 16;

function open({ format, quality, windowSize }: Settings): [compressor: unknown, more: number, finish: number] {
  const { constants, createBrotliCompress, createDeflate, createDeflateRaw, createGzip } = zlib();
  if (format !== "brotli") {
    const create = { flate: createDeflateRaw, zlib: createDeflate, gzip: createGzip }[format];
    return [create({ level: quality }), constants.Z_NO_FLUSH, constants.Z_FINISH];
  }
  const params = { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_LGWIN]: windowSize };
  return [createBrotliCompress({ params }), constants.BROTLI_OPERATION_PROCESS, constants.BROTLI_OPERATION_FINISH];
}

let scratch: Buffer | undefined;

export function compress(text: string, settings: Settings): Uint8Array {
  const input = Buffer.from(text);
  const [opened, more, finish] = open(settings);
  const compressor = opened as Compressor;
  const chunks: Buffer[] = [];
  scratch ??= Buffer.alloc(STEP);
  try {
    for (let at = 0; ; ) {
      const size = Math.min(STEP, input.length - at);
      const isLast = at + size === input.length;
      compressor._handle.writeSync(isLast ? finish : more, input, at, size, scratch, 0, STEP);
      const [room = 0, unread = 0] = compressor._writeState;
      chunks.push(Buffer.from(scratch.subarray(0, STEP - room)));
      if (isLast && room > 0) return Buffer.concat(chunks);
      at += size - unread;
      checkpoint(STEP);
    }
  } finally {
    compressor.close();
  }
}
