import { checkpoint } from "#text";
import { describeOffset, InputError } from "../input-error.ts";
import { StringBuilder } from "../string-builder.ts";
import { findInvalidUtf8 } from "../utf8.ts";

/**
 * Collects unescaped text. Some escapes produce single bytes, which are buffered and must together form valid UTF-8.
 */
export class UnescapeBuffer {
  private readonly source: string;
  private readonly output = new StringBuilder();
  private bytes: number[] = [];
  /** The offset in the source of each buffered byte's escape, for error messages. */
  private byteOffsets: number[] = [];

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
    // A long run of bytes is decoded in batches, each ending just before the first byte of a character.
    if (this.bytes.length >= 4096 && byte >> 6 !== 2) this.flushBytes();
    this.bytes.push(byte);
    this.byteOffsets.push(at);
  }

  toString(): string {
    this.flushBytes();
    return this.output.toString();
  }

  private flushBytes(): void {
    if (this.bytes.length === 0) return;
    const bytes = Buffer.from(this.bytes);
    const text = bytes.toString();
    const invalidIndex = findInvalidUtf8(bytes, text);
    if (invalidIndex !== undefined) {
      const location = describeOffset(this.source, this.byteOffsets[invalidIndex] as number);
      throw new InputError(
        `The escaped bytes at ${location} are not valid UTF-8`,
        "to write a code point, use an escape such as `\\u00e9`",
      );
    }
    this.output.add(text);
    this.bytes = [];
    this.byteOffsets = [];
  }
}

export function isSurrogate(codePoint: number): boolean {
  return codePoint >> 11 === 0x1b;
}
