import { checkpoint, SIZE_LIMIT, tooLarge } from "#text";
import { Fault } from "../fault.ts";
import { type Format, zlib } from "./zlib.ts";

/** What the library gives when asked for `info`, which its types do not know. */
interface Inflated {
  readonly buffer: Buffer;
  readonly engine: { readonly bytesWritten: number };
}

/** Brotli and raw deflate have no header, so a wrong flag looks like damage. */
function advice(bytes: Uint8Array, format: Format): string {
  const [first = 0, second = 0] = bytes;
  if (first === 0x1f && second === 0x8b) return "it looks like gzip, which this command does not read";
  const hasZlibHeader = (first & 0x8f) === 8 && (first * 256 + second) % 31 === 0;
  if (hasZlibHeader && format !== "zlib") return "it looks like zlib; try `--zlib`";
  return "if it is whole, check its format: `--brotli`, `--flate` or `--zlib`";
}

function inflate(bytes: Uint8Array, format: Format): Inflated {
  const { brotliDecompressSync, inflateRawSync, inflateSync } = zlib();
  const run = format === "brotli" ? brotliDecompressSync : format === "zlib" ? inflateSync : inflateRawSync;
  try {
    return run(bytes, { info: true, maxOutputLength: SIZE_LIMIT }) as unknown as Inflated;
  } catch (error) {
    const { code, errno, message } = error as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE") throw tooLarge("The decompressed text");
    if (errno === undefined) throw error;
    const fault = code === "Z_BUF_ERROR" ? "truncated" : format === "brotli" ? "corrupt" : `corrupt: ${message}`;
    throw new Fault(`The ${format} data is ${fault}`, advice(bytes, format));
  }
}

export function decompress(bytes: Uint8Array, format: Format): Buffer {
  const { buffer, engine } = inflate(bytes, format);
  checkpoint(buffer.length);
  // The library stops at the end of the first stream, and would drop a second one without a word.
  if (engine.bytesWritten === bytes.length) return buffer;
  const message = `The ${format} data is corrupt: trailing bytes follow its end at byte offset ${engine.bytesWritten}`;
  throw new Fault(message, advice(bytes, format));
}

/** Where decoding put a U+FFFD for bytes that are not UTF-8, found by encoding the text again. */
export function firstChanged(bytes: Buffer, text: string): number | undefined {
  if (!text.includes("\ufffd")) return undefined;
  const again = Buffer.from(text);
  if (again.equals(bytes)) return undefined;
  let at = 0;
  while (again[at] === bytes[at]) at++;
  while (again[at] !== 0xef) at--;
  return at;
}
