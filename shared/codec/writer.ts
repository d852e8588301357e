import { Encoder } from "@msgpack/msgpack";
import { SIZE_LIMIT, sizeLimitError } from "../guard/limits.ts";
import { NuError, type Span } from "../value/error.ts";
import { type Numeric, narrowInt } from "../value/range.ts";

const libraryEncoder = new Encoder({ ignoreUndefined: true });

/** The size limit plus room for the message envelope, so that a result of exactly the limit can still be sent. */
const MAX_CAPACITY = SIZE_LIMIT + 4096;

/** Up to this size, copying in a loop is faster than calling into the runtime. */
const MAX_LOOP_COPY_BYTES = 64;

/**
 * Replaces unpaired surrogates in every string. The library would encode them as invalid UTF-8, which the engine cannot
 * read.
 */
function toWellFormedDeep(value: unknown): unknown {
  if (typeof value === "string") return value.toWellFormed();
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map(toWellFormedDeep);
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, toWellFormedDeep(field)]));
}

/** Builds MessagePack from new values and from already encoded bytes. */
export class Writer {
  bytes: Buffer = Buffer.allocUnsafe(256);
  length = 0;

  /** Returns the bytes written so far, without copying them. The view is valid until the next write. */
  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Preallocates about `size` bytes, to avoid growing the buffer repeatedly. */
  preallocate(size: number): this {
    this.length = this.reserve(Math.min(size, SIZE_LIMIT - this.length));
    return this;
  }

  copy(source: Uint8Array, start = 0, end: number = source.length): this {
    const size = end - start;
    if (size === 0) return this;
    const at = this.reserve(size);
    const { bytes } = this;
    if (size === source.length) bytes.set(source, at);
    else if (size > MAX_LOOP_COPY_BYTES) bytes.set(source.subarray(start, end), at);
    else for (let i = 0; i < size; i++) bytes[at + i] = source[start + i] as number;
    return this;
  }

  /**
   * Encodes a value with the MessagePack library. Never use it for user data: it loses column order and number types.
   */
  plain(value: unknown): this {
    return this.copy(libraryEncoder.encodeSharedRef(toWellFormedDeep(value)));
  }

  map(entries: number): this {
    return entries < 16 ? this.writeToken(0x80 + entries, 0, 0) : this.writeToken(0xdf, entries, 4);
  }

  array(items: number): this {
    return items < 16 ? this.writeToken(0x90 + items, 0, 0) : this.writeToken(0xdd, items, 4);
  }

  /** Starts an array of unknown length. Pass the result to `closeArray` once the length is known. */
  openArray(): number {
    return this.writeToken(0xdd, 0, 4).length - 4;
  }

  closeArray(lengthOffset: number, items: number): void {
    this.bytes.writeUInt32BE(items, lengthOffset);
  }

  span({ start, end }: Span): this {
    return this.map(2).string("start").int(start).string("end").int(end);
  }

  /** Starts an enum variant. The caller writes its payload next. */
  variant(name: string): this {
    return this.map(1).string(name);
  }

  nil(): this {
    return this.writeToken(0xc0, 0, 0);
  }

  bool(value: boolean): this {
    return this.writeToken(value ? 0xc3 : 0xc2, 0, 0);
  }

  int(value: Numeric): this {
    const int = typeof value === "bigint" ? narrowInt(value) : value;
    if (typeof int === "number" && int >= -0x80000000 && int <= 0xffffffff) {
      if (int < 0) return this.writeToken(0xd2, int, 4);
      if (int < 0x80) return this.writeToken(int, 0, 0);
      // `Cursor.binary` accepts only this encoding for bytes over 127, and binary data from JSON is written here.
      if (int < 0x100) return this.writeToken(0xcc, int, 1);
      return int < 0x10000 ? this.writeToken(0xcd, int, 2) : this.writeToken(0xce, int, 4);
    }
    const big = BigInt(int);
    if (BigInt.asIntN(64, big) !== big) throw new NuError(`${big} is beyond the limit of Nushell's 64-bit integers`);
    const at = this.writeToken(0xd3, 0, 0).reserve(8);
    this.bytes.writeBigInt64BE(big, at);
    return this;
  }

  float(value: number): this {
    const at = this.writeToken(0xcb, 0, 0).reserve(8);
    this.bytes.writeDoubleBE(value, at);
    return this;
  }

  string(text: string): this {
    if (text.length < 32 && this.tryWriteAscii(text)) return this;
    const size = Buffer.byteLength(text);
    if (size < 32) this.writeToken(0xa0 + size, 0, 0);
    else if (size < 256) this.writeToken(0xd9, size, 1);
    else this.writeToken(0xdb, size, 4);
    const at = this.reserve(size);
    this.bytes.write(text, at);
    return this;
  }

  binary(bytes: Uint8Array): this {
    return this.writeToken(0xc6, bytes.length, 4).copy(bytes);
  }

  /** A fast path for short strings. Returns false, and writes nothing, if the text is not ASCII. */
  private tryWriteAscii(text: string): boolean {
    const at = this.reserve(text.length + 1);
    const { bytes } = this;
    let combinedBits = 0;
    bytes[at] = 0xa0 + text.length;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      bytes[at + 1 + i] = code;
      combinedBits |= code;
    }
    if (combinedBits >= 0x80) this.length = at;
    return combinedBits < 0x80;
  }

  private writeToken(marker: number, value: number, size: number): this {
    const at = this.reserve(1 + size);
    const { bytes } = this;
    bytes[at] = marker;
    for (let i = 0; i < size; i++) bytes[at + size - i] = value >> (8 * i);
    return this;
  }

  /**
   * Appends `size` uninitialized bytes and returns their offset. This may replace `bytes`, so read that field
   * afterwards.
   */
  private reserve(size: number): number {
    const at = this.length;
    const needed = at + size;
    if (needed > this.bytes.length) {
      if (needed > MAX_CAPACITY) throw sizeLimitError("The result");
      const grown = Buffer.allocUnsafe(Math.min(Math.max(needed + 256, at * 4), MAX_CAPACITY));
      grown.set(this.view());
      this.bytes = grown;
    }
    this.length = needed;
    return at;
  }
}
