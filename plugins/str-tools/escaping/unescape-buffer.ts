import { checkpoint, decodeUtf8 } from "#text";
import { describeOffset, InputError } from "../input-error.ts";
import { StringBuilder } from "../string-builder.ts";

/**
 * Collects unescaped text. Some escapes produce single bytes, which are buffered and must together form valid UTF-8.
 */
export class UnescapeBuffer {
  private readonly source: string;
  private readonly output = new StringBuilder();
  /** The escaped bytes of the current character. */
  private bytes: number[] = [];
  /** The offset in the source of the first of those escapes, for error messages. */
  private bytesStart = 0;

  constructor(source: string) {
    this.source = source;
  }

  add(text: string): void {
    if (text === "") return;
    this.flushBytes();
    this.output.add(text);
  }

  addByte(byte: number, at: number): void {
    checkpoint();
    // Only a continuation byte belongs to the character before it, which has at most four bytes.
    if (byte >> 6 !== 2 || this.bytes.length === 4) this.flushBytes();
    if (this.bytes.push(byte) === 1) this.bytesStart = at;
  }

  toString(): string {
    this.flushBytes();
    return this.output.toString();
  }

  private flushBytes(): void {
    if (this.bytes.length === 0) return;
    const text = decodeUtf8(Uint8Array.from(this.bytes));
    if (text === undefined) {
      throw new InputError(
        `The escaped bytes at ${describeOffset(this.source, this.bytesStart)} are not valid UTF-8`,
        "to write a code point, use an escape such as `\\u00e9`",
      );
    }
    this.output.add(text);
    this.bytes = [];
  }
}

export function isSurrogate(codePoint: number): boolean {
  return codePoint >> 11 === 0x1b;
}
