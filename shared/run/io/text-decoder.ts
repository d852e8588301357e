/** Turns bytes into text. Invalid bytes are never replaced with U+FFFD. */
import { NuError } from "../../value/error.ts";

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
  constructor(
    message: string,
    help = "if it uses another encoding, decode it first, for example with `decode windows-1252`",
  ) {
    super(message, { help, code: "nu_evergreen::invalid_text" });
  }
}

/** The bytes with which a UTF-16 or UTF-32 byte-order mark can start. */
const BOM_FIRST_BYTES = [0x00, 0xfe, 0xff];

function encodingOf(head: Uint8Array): Bun.Encoding {
  const mark = head.subarray(0, 4).toHex();
  // `TextDecoder` has no UTF-32, and would read the little-endian form as UTF-16 with a NUL after each letter.
  if (mark === "fffe0000" || mark === "0000feff") {
    throw new InvalidTextError("The input is UTF-32", "convert it first with `^iconv -f utf-32 -t utf-8`");
  }
  return (mark.startsWith("fffe") ? "utf-16le" : mark.startsWith("feff") ? "utf-16be" : "utf-8") as Bun.Encoding;
}

/** Decodes a file chunk by chunk, wherever the chunks are split. A byte-order mark selects the encoding. */
export class FileDecoder {
  private readonly keepsByteOrderMark: boolean;
  private decoder: TextDecoder | undefined;
  /** The first bytes of the file, until there are enough of them to select the encoding. */
  private head: Uint8Array = new Uint8Array();

  constructor(keepsByteOrderMark = false) {
    this.keepsByteOrderMark = keepsByteOrderMark;
  }

  push(chunk: Uint8Array): string {
    return this.decode(chunk, true);
  }

  end(lastChunk: Uint8Array = new Uint8Array()): string {
    return this.decode(lastChunk, false);
  }

  private decode(chunk: Uint8Array, stream: boolean): string {
    const bytes = this.decoder || this.head.length === 0 ? chunk : Buffer.concat([this.head, chunk]);
    // Wait for more bytes only if these could be a byte-order mark, since a live stream may pause for a long time.
    if (!this.decoder && stream && bytes.length < 4 && BOM_FIRST_BYTES.includes(bytes[0] ?? 0)) {
      this.head = Uint8Array.from(bytes);
      return "";
    }
    this.decoder ??= new TextDecoder(encodingOf(bytes), { fatal: true, ignoreBOM: this.keepsByteOrderMark });
    try {
      return this.decoder.decode(bytes, { stream });
    } catch {
      throw new InvalidTextError(`The input is not valid ${this.decoder.encoding.toUpperCase()}`);
    }
  }
}
