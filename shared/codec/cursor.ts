/**
 * The byte level of the protocol: MessagePack and JSON, with no knowledge of Nushell's messages.
 *
 * `Cursor` reads MessagePack in place and `Writer` builds it. `framer.ts` splits a stream into messages, and `json.ts`
 * converts JSON to and from MessagePack, so that the rest of the core handles only one encoding.
 */
import { Decoder } from "@msgpack/msgpack";
import { type Numeric, narrowInt } from "../value/range.ts";
import { childCount, headerSize, payloadSize, readUnsigned } from "./token.ts";

/** Valid MessagePack with an unexpected structure. It fails one call, whereas a `ProtocolError` ends the process. */
export class DecodeError extends Error {}

export type TokenKind = "nil" | "bool" | "int" | "float" | "string" | "binary" | "array" | "map";

const libraryDecoder = new Decoder();

/** A hash table of recent map keys. The same few keys occur in every value, and a lookup is cheaper than decoding. */
const keyCache: string[] = new Array<string>(1024).fill("");

/** Reads MessagePack in place, so that values that no handler looks at are never decoded. */
export class Cursor {
  readonly bytes: Buffer;
  /** The offset of the next byte to read. */
  at: number;
  readonly end: number;

  constructor(bytes: Buffer, at: number, end: number) {
    this.bytes = bytes;
    this.at = at;
    this.end = end;
  }

  static over(bytes: Uint8Array): Cursor {
    return new Cursor(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), 0, bytes.length);
  }

  /** Returns an independent cursor over the same bytes. */
  fork(at: number = this.at): Cursor {
    return new Cursor(this.bytes, at, this.end);
  }

  startsWith(prefix: Uint8Array): boolean {
    const { bytes, at } = this;
    if (at + prefix.length > this.end) return false;
    for (let i = prefix.length - 1; i >= 0; i--) if (bytes[at + i] !== prefix[i]) return false;
    return true;
  }

  peek(): TokenKind {
    const marker = this.peekMarker();
    if (marker < 0x80 || marker >= 0xe0) return "int";
    if (marker < 0x90 || marker >= 0xde) return "map";
    if (marker < 0xa0 || marker >= 0xdc) return "array";
    if (marker < 0xc0 || marker >= 0xd9) return "string";
    if (marker >= 0xcc) return "int";
    if (marker >= 0xca) return "float";
    if (marker >= 0xc4) return "binary";
    return marker === 0xc0 ? "nil" : "bool";
  }

  /** Reads a map header and returns the number of entries. */
  map(): number {
    const marker = this.peekMarker();
    if (marker >> 4 !== 8) return this.readHeader("map") / 2;
    this.at++;
    return marker - 0x80;
  }

  /** Reads an array header and returns the number of items. */
  array(): number {
    const marker = this.peekMarker();
    if (marker >> 4 !== 9) return this.readHeader("array");
    this.at++;
    return marker - 0x90;
  }

  string(): string {
    const start = this.skipPayload("string");
    return this.bytes.toString("utf8", start, this.at);
  }

  /** Skips a string and returns the offset of its first UTF-8 byte. */
  skipString(): number {
    return this.skipPayload("string");
  }

  /** Reads a string that is likely to recur, such as a map key, through the cache. */
  key(): string {
    const { bytes } = this;
    const size = this.peekMarker() - 0xa0;
    if (size <= 0 || size > 31) return this.string();
    const start = this.at + 1;
    const slot = (size * 131 + (bytes[start] as number) * 31 + (bytes[start + size - 1] as number)) & 1023;
    const cached = keyCache[slot] as string;
    if (cached.length === size) {
      let matched = 0;
      while (matched < size && cached.charCodeAt(matched) === bytes[start + matched]) matched++;
      if (matched === size) {
        this.at = start + size;
        return cached;
      }
    }
    const key = this.string();
    // The lookup above compares bytes with character codes, which works only for ASCII.
    if (key.length === size) keyCache[slot] = key;
    return key;
  }

  bool(): boolean {
    const marker = this.peekMarker();
    this.readHeader("bool");
    return marker === 0xc3;
  }

  int(): Numeric {
    const { bytes, at } = this;
    const marker = this.peekMarker();
    if (marker < 0x80) return bytes[this.at++] as number;
    this.readHeader("int");
    if (marker >= 0xe0) return marker - 256;
    if (marker === 0xcf) return narrowInt(bytes.readBigUInt64BE(at + 1));
    if (marker === 0xd3) return narrowInt(bytes.readBigInt64BE(at + 1));
    const size = this.at - at - 1;
    return marker < 0xd0 ? readUnsigned(bytes, at + 1, size) : bytes.readIntBE(at + 1, size);
  }

  float(): number {
    if (this.peek() === "int") return Number(this.int());
    const { bytes, at } = this;
    this.readHeader("float");
    return bytes[at] === 0xca ? bytes.readFloatBE(at + 1) : bytes.readDoubleBE(at + 1);
  }

  /** Reads binary data. The engine sends it as an array of integers instead of MessagePack's binary type. */
  binary(): Uint8Array {
    if (this.peek() === "binary") return new Uint8Array(this.bytes.subarray(this.skipPayload("binary"), this.at));
    const size = this.array();
    if (size > this.end - this.at) throw new DecodeError("truncated binary data");
    const { bytes } = this;
    const result = new Uint8Array(size);
    let at = this.at;
    for (let i = 0; i < size; i++) {
      let byte = bytes[at++] as number;
      if (byte === 0xcc) byte = bytes[at++] as number;
      else if (byte >= 0x80) return this.readWideBytes(result);
      result[i] = byte;
    }
    this.at = at;
    return result;
  }

  /** Reads bytes that are written as ints of any width. Inside the loop above, this would make that loop four times slower. */
  private readWideBytes(result: Uint8Array): Uint8Array {
    for (let i = 0; i < result.length; i++) {
      const byte = this.peek() === "int" ? Number(this.int()) : -1;
      if (byte < 0 || byte > 255) throw new DecodeError("binary data with an item that is not a byte");
      result[i] = byte;
    }
    return result;
  }

  skip(values = 1): void {
    if (this.skipTokens(values) !== 0 || !(this.at <= this.end)) throw new DecodeError("a truncated value");
  }

  /**
   * Skips `values` values, or as many as the available bytes allow. Returns the number of values that remain, including
   * nested ones. A string counts as skipped once its header is read, so `at` may end up beyond `end`.
   */
  skipTokens(values: number): number {
    const { bytes, end } = this;
    // A caller with many values left may be resuming inside a chunk of a byte stream.
    let remaining = values > 64 ? this.skipByteValues(values) : values;
    let at = this.at;
    for (; remaining > 0 && at < end; remaining--) {
      const marker = bytes[at] as number;
      if (marker < 0x80) at++;
      else if (marker < 0x90) {
        remaining += (marker - 0x80) * 2;
        at++;
      } else if (marker >= 0xa0 && marker < 0xc0) at += marker - 0x9f;
      else if (marker >= 0xcc && marker <= 0xcf) at += 1 + (1 << (marker - 0xcc));
      else {
        const size = headerSize(marker);
        if (at + size > end) break;
        remaining += childCount(bytes, at, marker);
        at += size + payloadSize(bytes, at, marker);
        if (marker === 0xdc || marker === 0xdd) {
          this.at = at;
          remaining = this.skipByteValues(remaining - 1) + 1;
          at = this.at;
        }
      }
    }
    this.at = at;
    return remaining;
  }

  /**
   * A fast path for binary data, which the engine sends as an array of ints. It skips values for as long as they are
   * bytes, and returns the number that remain. Its counters are 32-bit, which makes it six times as fast as the loop above.
   */
  private skipByteValues(values: number): number {
    const { bytes, end } = this;
    if (this.at >= end) return values;
    const limit = Math.min(values, end) | 0;
    let at = this.at | 0;
    let count = 0;
    for (; count < limit && at < (end | 0); count++) {
      const marker = bytes[at] as number;
      if (marker === 0xcc) at += 2;
      else if (marker < 0x80) at++;
      else break;
    }
    this.at = at;
    return values - count;
  }

  /** Skips one value and returns a cursor that covers only that value. */
  take(): Cursor {
    const start = this.at;
    this.skip();
    return new Cursor(this.bytes, start, this.at);
  }

  /** Reads an array, and returns a separate cursor for each of its items. */
  items(): Cursor[] {
    const items: Cursor[] = [];
    for (let remaining = this.array(); remaining > 0; remaining--) items.push(this.take());
    return items;
  }

  /** Returns the unread bytes, without copying them. */
  rest(): Uint8Array {
    return this.bytes.subarray(this.at, this.end);
  }

  /** Decodes one value with the MessagePack library. Never use it for user data: it rounds ints and reorders keys. */
  plain(): unknown {
    const bytes = this.take().rest();
    try {
      return libraryDecoder.decode(bytes);
    } catch (error) {
      throw new DecodeError((error as Error).message);
    }
  }

  /** Reads the name of an enum variant, which is encoded as a bare string or as a map from the name to the payload. */
  variant(): string {
    if ((this.peekMarker() === 0x81 || this.peek() !== "string") && this.map() !== 1)
      throw new DecodeError("an enum variant that does not have exactly one name");
    return this.key();
  }

  /** Returns a new cursor at the value of a key in the current map. This cursor does not move. */
  field(name: string): Cursor {
    const found = this.optionalField(name);
    if (!found) throw new DecodeError(`a map without \`${name}\``);
    return found;
  }

  /** Like `field`, but returns undefined if the key is absent. */
  optionalField(name: string): Cursor | undefined {
    const cursor = this.fork();
    for (let remaining = cursor.map(); remaining > 0; remaining--) {
      if (cursor.key() === name) return cursor;
      cursor.skip();
    }
    return undefined;
  }

  private peekMarker(): number {
    if (this.at >= this.end) throw new DecodeError("a truncated value");
    return this.bytes[this.at] as number;
  }

  /** Reads a header of the expected kind and returns the number of child values. */
  private readHeader(kind: TokenKind): number {
    if (this.peek() !== kind) throw new DecodeError(`${this.peek()} instead of ${kind}`);
    const { bytes, at } = this;
    const marker = bytes[at] as number;
    this.at += headerSize(marker);
    if (this.at > this.end) throw new DecodeError("a truncated value");
    return childCount(bytes, at, marker);
  }

  /** Skips a string or binary value and returns the offset of its payload. */
  private skipPayload(kind: TokenKind): number {
    const marker = this.peekMarker();
    const size = payloadSize(this.bytes, this.at, marker);
    if (marker >> 5 === 5 && kind === "string") this.at++;
    else this.readHeader(kind);
    const start = this.at;
    this.at += size;
    if (this.at > this.end) throw new DecodeError("a truncated value");
    return start;
  }
}
