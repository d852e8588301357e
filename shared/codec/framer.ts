import { SIZE_LIMIT } from "../guard/limits.ts";
import { Cursor } from "./cursor.ts";
import { invalidMessageStart } from "./token.ts";

const SLAB_SIZE = 128 * 1024;

/** How much of an oversized message is kept: enough to tell which call or stream it belongs to. */
const HEAD_SIZE = 64;

/** The markers of str 8, 16 and 32, and of map 16 and 32. Some libraries use them even for a short string or map. */
const WIDE_STARTS = [0xd9, 0xda, 0xdb, 0xde, 0xdf];

/** Receives one message. If `isOversized`, the frame contains only its first `HEAD_SIZE` bytes. */
export type FrameHandler = (frame: Cursor, isOversized: boolean) => void;

/**
 * Splits a byte stream into messages. MessagePack has no length prefix, so this scans every token, once. Frames are
 * views of a buffer (the slab) that is replaced when it is full and never overwritten, so the receiver may keep them.
 */
export class Framer {
  private readonly deliver: FrameHandler;
  private readonly limit: number;
  private slab: Buffer = Buffer.alloc(0);
  private filled = 0;
  /** The offset in the slab of the current message. */
  private start = 0;
  /** The offset of the next token. It is beyond `filled` while a string is still arriving. */
  private at = 0;
  /** The first bytes of an oversized message, while the rest of it is being discarded. */
  private head: Cursor | undefined;
  /** How many values the message still lacks, at any depth. */
  private pendingValues = 1;

  constructor(deliver: FrameHandler, limit: number = SIZE_LIMIT + 4096) {
    this.deliver = deliver;
    this.limit = limit;
  }

  /** The bytes received so far of an incomplete message. */
  get partialMessage(): Cursor | undefined {
    return this.head ?? (this.filled > this.start ? new Cursor(this.slab, this.start, this.filled) : undefined);
  }

  /** Whether the rest of an oversized message is being thrown away. */
  get isDiscarding(): boolean {
    return this.head !== undefined;
  }

  push(chunk: Uint8Array): void {
    this.append(chunk);
    const tokens = new Cursor(this.slab, this.at, this.filled);
    while (this.head || this.filled > this.start) {
      if (this.at === this.start && !this.head) this.checkFirstByte();
      this.pendingValues = tokens.skipTokens(this.pendingValues);
      this.at = tokens.at;
      if (!this.head && this.at - this.start + this.pendingValues > this.limit) {
        const end = Math.min(this.filled, this.start + HEAD_SIZE);
        this.head = Cursor.over(new Uint8Array(this.slab.subarray(this.start, end)));
      }
      if (this.pendingValues > 0 || this.at > this.filled) break;
      this.finishMessage();
    }
    if (this.head) this.start = Math.min(this.at, this.filled);
  }

  private append(chunk: Uint8Array): void {
    // Grow as soon as a long string's length is known, so that little of it has to be copied from the old slab.
    const knownEnd = this.head ? 0 : this.at;
    if (Math.max(this.filled + chunk.length, knownEnd) > this.slab.length) {
      const kept = this.filled - this.start;
      const capacity = Math.min(Math.max(kept * 4, knownEnd - this.start), this.limit);
      const slab = Buffer.allocUnsafe(capacity + Math.max(chunk.length, SLAB_SIZE));
      slab.set(this.slab.subarray(this.start, this.filled));
      this.slab = slab;
      this.at -= this.start;
      this.start = 0;
      this.filled = kept;
    }
    this.slab.set(chunk, this.filled);
    this.filled += chunk.length;
  }

  /** Every message is an enum variant: a string or a map of one entry. Checking that rejects garbage immediately. */
  private checkFirstByte(): void {
    const marker = this.slab[this.start] as number;
    if (marker !== 0x81 && marker >> 5 !== 5 && !WIDE_STARTS.includes(marker)) throw invalidMessageStart(marker);
  }

  private finishMessage(): void {
    const { head } = this;
    const frame = head ?? new Cursor(this.slab, this.start, this.at);
    this.start = this.at;
    this.pendingValues = 1;
    this.head = undefined;
    // Free a slab that grew for one large message, which would otherwise be kept until it is full.
    if (this.start === this.filled && this.slab.length > 8 * SLAB_SIZE) {
      this.slab = Buffer.alloc(0);
      this.start = this.at = this.filled = 0;
    }
    this.deliver(frame, head !== undefined);
  }
}
