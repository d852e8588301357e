import { checkpoint, SIZE_LIMIT, sizeLimitError } from "#text";
import { InputError } from "../input-error.ts";
import { type CompressionFormat, FORMATS, loadZlib } from "./zlib.ts";

/** What `node:zlib` returns with the `info` option, which its type declarations omit. */
interface Inflated {
  readonly buffer: Buffer;
  readonly engine: { readonly bytesWritten: number };
}

/** The magic numbers, in hex, of unsupported formats that a user might pass by mistake. */
const UNSUPPORTED_MAGIC: Readonly<Record<string, string>> = {
  zstd: "28b52ffd",
  xz: "fd377a585a00",
  bzip2: "425a68",
  zip: "504b0304",
};

/** A trial decompression that produces this many bytes confirms the format. */
const TRIAL_SIZE = 1 << 20;

function inflate(bytes: Uint8Array, format: CompressionFormat, limit: number): Inflated | NodeJS.ErrnoException {
  const { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } = loadZlib();
  const run = { brotli: brotliDecompressSync, flate: inflateRawSync, zlib: inflateSync, gzip: gunzipSync }[format];
  try {
    return run(bytes, { info: true, maxOutputLength: limit }) as unknown as Inflated;
  } catch (error) {
    return error as NodeJS.ErrnoException;
  }
}

function isTooLarge({ code }: NodeJS.ErrnoException): boolean {
  return code === "ERR_BUFFER_TOO_LARGE";
}

/** Brotli and raw deflate have no header, so they can be recognized only by trying to decompress. */
export function looksLike(bytes: Uint8Array, format: CompressionFormat): boolean {
  const [first = 0, second = 0] = bytes;
  if (format === "gzip") return first === 0x1f && second === 0x8b;
  if (format === "zlib") return (first & 0x8f) === 8 && (first * 256 + second) % 31 === 0;
  const trial = inflate(bytes, format, TRIAL_SIZE);
  return trial instanceof Error ? isTooLarge(trial) : trial.engine.bytesWritten === bytes.length;
}

/**
 * Returns the help for an error. Data in another format fails just as corrupt data does, so this names the likely one.
 */
function suggestFormat(bytes: Uint8Array, format: CompressionFormat): string | undefined {
  const head = bytes.subarray(0, 8).toHex();
  const unsupported = Object.keys(UNSUPPORTED_MAGIC).find((name) => head.startsWith(UNSUPPORTED_MAGIC[name] as string));
  if (unsupported) return `it looks like ${unsupported}, which this command does not read`;
  const likely = FORMATS.findLast((each) => looksLike(bytes, each));
  if (likely === format) return undefined;
  if (likely) return `it looks like ${likely}; try \`--${likely}\``;
  return "check that the data is complete, and that the flag matches its format: `--brotli`, `--flate`, `--zlib` or `--gzip`";
}

export function decompress(bytes: Uint8Array, format: CompressionFormat): Buffer {
  const dataError = (what: string): InputError =>
    new InputError(`The ${format} data is ${what}`, suggestFormat(bytes, format));
  const result = inflate(bytes, format, SIZE_LIMIT);
  if (result instanceof Error) {
    if (isTooLarge(result)) throw sizeLimitError("The decompressed data");
    if (result.errno === undefined) throw result;
    if (result.code === "Z_BUF_ERROR") throw dataError("truncated");
    throw dataError(format === "brotli" ? "corrupt" : `corrupt: ${result.message}`);
  }
  const { buffer, engine } = result;
  checkpoint(buffer.length);
  // `node:zlib` silently ignores bytes after the end of the data. Only the zeros that pad a gzip file are harmless.
  const rest = bytes.subarray(engine.bytesWritten);
  if (rest.every((byte) => byte === 0 && format === "gzip")) return buffer;
  throw dataError(`corrupt: trailing bytes follow its end at byte offset ${engine.bytesWritten}`);
}
