import { checkpoint } from "#text";
import { Fault, placeIn } from "../fault.ts";
import { Output } from "../output.ts";
import { firstChanged } from "../utf8.ts";

/** What the escapes of a source stand for. Some give single bytes, which together must be UTF-8. */
export class Unescaped {
  private readonly source: string;
  private readonly output = new Output();
  private bytes: number[] = [];
  /** Where the escape of each of those bytes stands in the source. */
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
    // A long run is decoded in parts, each of which ends before the first byte of a character.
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
      throw new Fault(`The escaped bytes at ${place} are not valid UTF-8`, "a code point is written as in `\\u00e9`");
    }
    this.output.add(text);
    this.bytes = [];
    this.places = [];
  }
}

export function isSurrogate(point: number): boolean {
  return point >> 11 === 0x1b;
}
