import { NuError } from "../../value/error.ts";

type Encoding = "UTF-8" | "UTF-16LE" | "UTF-16BE";

const NOTHING: Buffer = Buffer.alloc(0);

/** The first bytes of the marks of UTF-16 and UTF-32. */
const MARK_STARTS = [0x00, 0xfe, 0xff];

export class InvalidTextError extends NuError {
  /** What the last chunk held before the fault. */
  readonly validPrefix: string;

  constructor(encoding: Encoding, offset: number, before: string) {
    super(`The input is not valid ${encoding} at byte offset ${offset}`, {
      label: `invalid ${encoding}`,
      help: "if it is text in another encoding, name that first, as in `decode windows-1252`",
      code: "nu_evergreen::invalid_text",
    });
    this.validPrefix = before;
  }
}

/**
 * Turns chunks of a file into text, wherever they are cut. A byte-order mark selects the encoding.
 * `TextDecoder` would do the rest, but cannot say where the invalid byte is.
 */
export class FileDecoder {
  private readonly keepsMark: boolean;
  private encoding: Encoding | undefined;
  /** The start of a character, or of a possible mark. A copy, since the caller may use its buffer again. */
  private held = NOTHING;
  private offset = 0;

  constructor(keepsMark = false) {
    this.keepsMark = keepsMark;
  }

  push(chunk: Uint8Array): string {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    return this.decode(this.held.length > 0 ? Buffer.concat([this.held, bytes]) : bytes, false);
  }

  end(): string {
    return this.decode(this.held, true);
  }

  private decode(bytes: Buffer, last: boolean): string {
    // Other short beginnings are not held back, since a live stream may send no more for a long time.
    if (!this.encoding && bytes.length < 4 && MARK_STARTS.includes(bytes[0] ?? 0) && !last) {
      this.held = Buffer.from(bytes);
      return "";
    }
    this.encoding ??= detect(bytes);
    const size = last ? bytes.length : wholeCharacters(bytes, this.encoding);
    const whole = bytes.subarray(0, size);
    const text = this.encoding === "UTF-8" ? this.fromUtf8(whole) : this.fromUtf16(whole, this.encoding);
    const unmarked = this.withoutMark(text);
    this.offset += size;
    this.held = size === bytes.length ? NOTHING : Buffer.from(bytes.subarray(size));
    return unmarked;
  }

  private withoutMark(text: string): string {
    return this.offset === 0 && text.startsWith("\ufeff") && !this.keepsMark ? text.slice(1) : text;
  }

  private invalid(encoding: Encoding, at: number, before: string): InvalidTextError {
    return new InvalidTextError(encoding, this.offset + at, this.withoutMark(before));
  }

  private fromUtf8(bytes: Buffer): string {
    const text = bytes.toString();
    const fault = findInvalidUtf8(bytes, text);
    if (fault !== undefined) throw this.invalid("UTF-8", fault, bytes.toString("utf8", 0, fault));
    return text;
  }

  private fromUtf16(bytes: Buffer, encoding: Encoding): string {
    const even = bytes.subarray(0, bytes.length & ~1);
    const text = (encoding === "UTF-16BE" ? Buffer.from(even).swap16() : even).toString("utf16le");
    const sound = text.isWellFormed() ? text.length : text.search(/[\ud800-\udfff]/u);
    if (2 * sound < bytes.length) throw this.invalid(encoding, 2 * sound, text.slice(0, sound));
    return text;
  }
}

/**
 * The offset of the first byte that is not UTF-8, given the lenient decoding: where that has a U+FFFD that the bytes
 * do not spell out. `isUtf8` could not say where, and importing it adds 7 MB to an executable.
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

function detect(bytes: Buffer): Encoding {
  const mark = bytes.toString("hex", 0, 4);
  if (mark === "fffe0000" || mark === "0000feff") {
    throw new NuError("The input is UTF-32, by its byte-order mark at byte offset 0", {
      help: "convert it to UTF-8 first; `decode` cannot, but `iconv -f utf-32` can",
      code: "nu_evergreen::invalid_text",
    });
  }
  return mark.startsWith("fffe") ? "UTF-16LE" : mark.startsWith("feff") ? "UTF-16BE" : "UTF-8";
}

/** The length of the bytes, less a last character that is not all there. */
function wholeCharacters(bytes: Buffer, encoding: Encoding): number {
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
