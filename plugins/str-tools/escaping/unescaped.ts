import { checkpoint } from "#text";
import { Fault, placeIn } from "../fault.ts";
import { Output } from "../output.ts";
import { firstChanged } from "../utf8.ts";

/**
 * Collects unescaped text. Some escapes produce single bytes, which are buffered and must together form valid UTF-8.
 */
export class Unescaped {
  private readonly source: string;
  private readonly output = new Output();
  private bytes: number[] = [];
  /** The offset in the source of each buffered byte's escape, for error messages. */
  private places: number[] = [];

  constructor(source: string) {
    this.source = source;
  }

  add(text: string): void {
    if (text === "") return;
    this.decode();
    this.output.add(text);
  }

  addByte(byte: number, at: number): void {
    checkpoint();
    // A long run of bytes is decoded in batches, each ending just before the first byte of a character.
    if (this.bytes.length >= 4096 && byte >> 6 !== 2) this.decode();
    this.bytes.push(byte);
    this.places.push(at);
  }

  toString(): string {
    this.decode();
    return this.output.toString();
  }

  private decode(): void {
    if (this.bytes.length === 0) return;
    const bytes = Buffer.from(this.bytes);
    const text = bytes.toString();
    const fault = firstChanged(bytes, text);
    if (fault !== undefined) {
      const place = placeIn(this.source, this.places[fault] as number);
      throw new Fault(
        `The escaped bytes at ${place} are not valid UTF-8`,
        "to write a code point, use an escape such as `\\u00e9`",
      );
    }
    this.output.add(text);
    this.bytes = [];
    this.places = [];
  }
}

export function isSurrogate(point: number): boolean {
  return point >> 11 === 0x1b;
}
