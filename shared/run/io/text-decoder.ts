import { NuError } from "../../value/error.ts";

type Encoding = "UTF-8" | "UTF-16LE" | "UTF-16BE";

const EMPTY: Buffer = Buffer.alloc(0);

/** The bytes with which a UTF-16 or UTF-32 byte-order mark can start. */
const BOM_FIRST_BYTES = [0x00, 0xfe, 0xff];

const UTF_8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Returns undefined unless the bytes are valid UTF-8. A byte-order mark stays in the text. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return UTF_8.decode(bytes);
  } catch {
    return undefined;
  }
}

export class InvalidTextError extends NuError {
  /** The text of the current chunk up to the invalid byte. */
  readonly validPrefix: string;

  constructor(encoding: Encoding, offset: number, validPrefix: string) {
    super(`The input is not valid ${encoding} at byte offset ${offset}`, {
      label: `invalid ${encoding}`,
      help: "if it uses another encoding, decode it first, for example with `decode windows-1252`",
      code: "nu_evergreen::invalid_text",
    });
    this.validPrefix = validPrefix;
  }
}

/**
 * Decodes a file chunk by chunk, wherever the chunks are split. A byte-order mark selects the encoding. `TextDecoder`
 * is not used because it cannot report the offset of an invalid byte.
 */
export class FileDecoder {
  private readonly keepsByteOrderMark: boolean;
  private encoding: Encoding | undefined;
  /** An incomplete character or byte-order mark. It is a copy, since the caller may reuse its buffer. */
  private pending = EMPTY;
  private offset = 0;

  constructor(keepsByteOrderMark = false) {
    this.keepsByteOrderMark = keepsByteOrderMark;
  }

  push(chunk: Uint8Array): string {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    return this.decode(this.pending.length > 0 ? Buffer.concat([this.pending, bytes]) : bytes, false);
  }

  end(): string {
    return this.decode(this.pending, true);
  }

  private decode(bytes: Buffer, isLast: boolean): string {
    // Wait for more bytes only if these could be a byte-order mark, since a live stream may pause for a long time.
    if (!this.encoding && bytes.length < 4 && BOM_FIRST_BYTES.includes(bytes[0] ?? 0) && !isLast) {
      this.pending = Buffer.from(bytes);
      return "";
    }
    this.encoding ??= detectEncoding(bytes);
    const size = isLast ? bytes.length : completeLength(bytes, this.encoding);
    const complete = bytes.subarray(0, size);
    const text = this.encoding === "UTF-8" ? this.fromUtf8(complete) : this.fromUtf16(complete, this.encoding);
    const result = this.stripByteOrderMark(text);
    this.offset += size;
    this.pending = size === bytes.length ? EMPTY : Buffer.from(bytes.subarray(size));
    return result;
  }

  private stripByteOrderMark(text: string): string {
    return this.offset === 0 && text.startsWith("\ufeff") && !this.keepsByteOrderMark ? text.slice(1) : text;
  }

  private invalidTextError(encoding: Encoding, at: number, validPrefix: string): InvalidTextError {
    return new InvalidTextError(encoding, this.offset + at, this.stripByteOrderMark(validPrefix));
  }

  private fromUtf8(bytes: Buffer): string {
    const text = bytes.toString();
    const invalidAt = findInvalidUtf8(bytes, text);
    if (invalidAt !== undefined) throw this.invalidTextError("UTF-8", invalidAt, bytes.toString("utf8", 0, invalidAt));
    return text;
  }

  private fromUtf16(bytes: Buffer, encoding: Encoding): string {
    const even = bytes.subarray(0, bytes.length & ~1);
    const text = (encoding === "UTF-16BE" ? Buffer.from(even).swap16() : even).toString("utf16le");
    const validLength = text.isWellFormed() ? text.length : text.search(/[\ud800-\udfff]/u);
    if (2 * validLength < bytes.length)
      throw this.invalidTextError(encoding, 2 * validLength, text.slice(0, validLength));
    return text;
  }
}

/**
 * Returns the offset of the first invalid byte, if any. `text` is the lossy decoding of `bytes`, so that is the first
 * U+FFFD in it that the bytes do not encode literally. `isUtf8` gives no offset, and adds 7 MB to an executable.
 */
export function findInvalidUtf8(bytes: Uint8Array, text: string): number | undefined {
  let at = 0;
  for (let from = 0, found = text.indexOf("\ufffd"); found >= 0; found = text.indexOf("\ufffd", from)) {
    at += Buffer.byteLength(text.slice(from, found));
    if (bytes[at] !== 0xef || bytes[at + 1] !== 0xbf || bytes[at + 2] !== 0xbd) return at;
    at += 3;
    from = found + 1;
  }
  return undefined;
}

function detectEncoding(bytes: Buffer): Encoding {
  const mark = bytes.toString("hex", 0, 4);
  if (mark === "fffe0000" || mark === "0000feff") {
    throw new NuError("The input is UTF-32, by its byte-order mark at byte offset 0", {
      help: "convert it to UTF-8 first; `decode` cannot, but `iconv -f utf-32` can",
      code: "nu_evergreen::invalid_text",
    });
  }
  return mark.startsWith("fffe") ? "UTF-16LE" : mark.startsWith("feff") ? "UTF-16BE" : "UTF-8";
}

/** Returns the length of the bytes without an incomplete last character. */
function completeLength(bytes: Buffer, encoding: Encoding): number {
  if (encoding !== "UTF-8") {
    const even = bytes.length & ~1;
    const high = bytes[encoding === "UTF-16BE" ? even - 2 : even - 1] ?? 0;
    return high >> 2 === 0x36 ? even - 2 : even;
  }
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back] as number;
    if (byte >> 6 === 2) continue;
    const size = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc0 ? 2 : 1;
    return size > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}
