import { Encoder } from "@msgpack/msgpack";
import { SIZE_LIMIT, tooLarge } from "../guard/limits.ts";
import { NuError, type Span } from "../value/error.ts";
import { type Numeric, narrowInt } from "../value/range.ts";

const library = new Encoder({ ignoreUndefined: true });

/** Room for the envelope, so that a result of exactly the limit still goes out. */
const CAPACITY_LIMIT = SIZE_LIMIT + 4096;

/** Below this, a loop beats the cost of calling into the runtime. */
const SHORT = 64;

/** The library would write half a surrogate pair as it is, which the engine cannot read. */
function wellFormed(value: unknown): unknown {
  if (typeof value === "string") return value.toWellFormed();
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map(wellFormed);
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, wellFormed(each)]));
}

/** Builds MessagePack from new values and from bytes copied as they came. */
export class Writer {
  bytes: Buffer = Buffer.allocUnsafe(256);
  length = 0;

  /** What is written so far. It is valid until the next write. */
  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Makes room for about this much, to save growing by steps. */
  expect(size: number): this {
    this.length = this.reserve(Math.min(size, SIZE_LIMIT - this.length));
    return this;
  }

  copy(source: Uint8Array, start = 0, end: number = source.length): this {
    const size = end - start;
    if (size === 0) return this;
    const at = this.reserve(size);
    const { bytes } = this;
    if (size === source.length) bytes.set(source, at);
    else if (size > SHORT) bytes.set(source.subarray(start, end), at);
    else for (let i = 0; i < size; i++) bytes[at + i] = source[start + i] as number;
    return this;
  }

  /** Encodes with the library. Not for users' data, some of which it would change. */
  plain(value: unknown): this {
    return this.copy(library.encodeSharedRef(wellFormed(value)));
  }

  map(entries: number): this {
    return entries < 16 ? this.token(0x80 + entries, 0, 0) : this.token(0xdf, entries, 4);
  }

  array(items: number): this {
    return items < 16 ? this.token(0x90 + items, 0, 0) : this.token(0xdd, items, 4);
  }

  /** Starts an array of unknown length; `closeArray` takes what this gives. */
  openArray(): number {
    return this.token(0xdd, 0, 4).length - 4;
  }

  closeArray(opened: number, items: number): void {
    this.bytes.writeUInt32BE(items, opened);
  }

  span({ start, end }: Span): this {
    return this.map(2).string("start").int(start).string("end").int(end);
  }

  /** Starts an enum variant, whose payload comes next. */
  variant(name: string): this {
    return this.map(1).string(name);
  }

  nil(): this {
    return this.token(0xc0, 0, 0);
  }

  bool(value: boolean): this {
    return this.token(value ? 0xc3 : 0xc2, 0, 0);
  }

  int(value: Numeric): this {
    const int = typeof value === "bigint" ? narrowInt(value) : value;
    if (typeof int === "number" && int >= -0x80000000 && int <= 0xffffffff) {
      if (int < 0) return this.token(0xd2, int, 4);
      if (int < 0x80) return this.token(int, 0, 0);
      // `Cursor.binary` reads bytes in this form alone, and JSON's reach it through here.
      if (int < 0x100) return this.token(0xcc, int, 1);
      return int < 0x10000 ? this.token(0xcd, int, 2) : this.token(0xce, int, 4);
    }
    const big = BigInt(int);
    if (BigInt.asIntN(64, big) !== big) throw new NuError(`${big} is beyond the limit of Nushell's 64-bit integers`);
    const at = this.token(0xd3, 0, 0).reserve(8);
    this.bytes.writeBigInt64BE(big, at);
    return this;
  }

  float(value: number): this {
    const at = this.token(0xcb, 0, 0).reserve(8);
    this.bytes.writeDoubleBE(value, at);
    return this;
  }

  string(text: string): this {
    if (text.length < 32 && this.ascii(text)) return this;
    const size = Buffer.byteLength(text);
    if (size < 32) this.token(0xa0 + size, 0, 0);
    else if (size < 256) this.token(0xd9, size, 1);
    else this.token(0xdb, size, 4);
    const at = this.reserve(size);
    this.bytes.write(text, at);
    return this;
  }

  binary(bytes: Uint8Array): this {
    return this.token(0xc6, bytes.length, 4).copy(bytes);
  }

  private ascii(text: string): boolean {
    const at = this.reserve(text.length + 1);
    const { bytes } = this;
    let seen = 0;
    bytes[at] = 0xa0 + text.length;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      bytes[at + 1 + i] = code;
      seen |= code;
    }
    if (seen >= 0x80) this.length = at;
    return seen < 0x80;
  }

  private token(marker: number, value: number, size: number): this {
    const at = this.reserve(1 + size);
    const { bytes } = this;
    bytes[at] = marker;
    for (let i = 0; i < size; i++) bytes[at + size - i] = value >> (8 * i);
    return this;
  }

  /** Claims room and gives where it starts. It may replace `bytes`, so read that afterwards. */
  private reserve(size: number): number {
    const at = this.length;
    const needed = at + size;
    if (needed > this.bytes.length) {
      if (needed > CAPACITY_LIMIT) throw tooLarge("The result");
      const grown = Buffer.allocUnsafe(Math.min(Math.max(needed + 256, at * 4), CAPACITY_LIMIT));
      grown.set(this.view());
      this.bytes = grown;
    }
    this.length = needed;
    return at;
  }
}
