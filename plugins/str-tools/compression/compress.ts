import { checkpoint } from "#text";
import { type CompressionFormat, loadZlib } from "./zlib.ts";

export interface CompressionOptions {
  readonly format: CompressionFormat;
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
    writeSync(
      flush: number,
      input: Uint8Array,
      from: number,
      size: number,
      output: Buffer,
      at: number,
      outputLeft: number,
    ): void;
  };
  /** After a write, contains the free space in the output and the number of input bytes not yet consumed. */
  readonly _writeState: Uint32Array;
  close(): void;
}

const CHUNK_SIZE = 1 << 16;

function createCompressor({
  format,
  quality,
  windowSize,
}: CompressionOptions): [compressor: unknown, continueFlag: number, finishFlag: number] {
  const { constants, createBrotliCompress, createDeflate, createDeflateRaw, createGzip } = loadZlib();
  if (format !== "brotli") {
    const create = { flate: createDeflateRaw, zlib: createDeflate, gzip: createGzip }[format];
    return [create({ level: quality }), constants.Z_NO_FLUSH, constants.Z_FINISH];
  }
  const params = { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_LGWIN]: windowSize };
  return [createBrotliCompress({ params }), constants.BROTLI_OPERATION_PROCESS, constants.BROTLI_OPERATION_FINISH];
}

let scratch: Buffer | undefined;

export function compress(input: Uint8Array, options: CompressionOptions): Uint8Array {
  const [opened, continueFlag, finishFlag] = createCompressor(options);
  const compressor = opened as Compressor;
  const chunks: Buffer[] = [];
  scratch ??= Buffer.alloc(CHUNK_SIZE);
  try {
    for (let at = 0; ; ) {
      const size = Math.min(CHUNK_SIZE, input.length - at);
      const isLast = at + size === input.length;
      compressor._handle.writeSync(isLast ? finishFlag : continueFlag, input, at, size, scratch, 0, CHUNK_SIZE);
      const [outputLeft = 0, inputLeft = 0] = compressor._writeState;
      chunks.push(Buffer.from(scratch.subarray(0, CHUNK_SIZE - outputLeft)));
      if (isLast && outputLeft > 0) return Buffer.concat(chunks);
      at += size - inputLeft;
      checkpoint(CHUNK_SIZE);
    }
  } finally {
    compressor.close();
  }
}
