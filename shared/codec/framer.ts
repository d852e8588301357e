import { SIZE_LIMIT } from "../guard/limits.ts";
import { Cursor } from "./cursor.ts";
import { invalidMessageStart } from "./token.ts";

const SLAB_SIZE = 128 * 1024;

/** Of an oversized message, enough to tell whom to answer. */
const HEAD_SIZE = 64;

/** A frame that is oversized holds only the head of its message. */
export type FrameHandler = (frame: Cursor, isOversized: boolean) => void;

/**
 * Cuts a byte stream into messages. MessagePack has no framing, so this walks the tokens, once each.
 * Frames are views of a slab that is replaced when full and never overwritten, so they may be kept.
 */
export class Framer {
  private readonly deliver: FrameHandler;
  private readonly limit: number;
  private slab: Buffer = Buffer.alloc(0);
  private filled = 0;
  private start = 0;
  /** The next token. It lies beyond `filled` while a string is still arriving. */
  private at = 0;
  private head: Cursor | undefined;
  /** How many values the message still lacks, at any depth. */
  private due = 1;

  constructor(deliver: FrameHandler, limit: number = SIZE_LIMIT + 4096) {
    this.deliver = deliver;
    this.limit = limit;
  }

  /** What has come of a message that has begun and not ended. */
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
      if (this.at === this.start && !this.head) this.checkOpening();
      this.due = tokens.skipTokens(this.due);
      this.at = tokens.at;
      if (!this.head && this.at - this.start + this.due > this.limit) {
        const end = Math.min(this.filled, this.start + HEAD_SIZE);
        this.head = Cursor.over(new Uint8Array(this.slab.subarray(this.start, end)));
      }
      if (this.due > 0 || this.at > this.filled) break;
      this.finish();
    }
    if (this.head) this.start = Math.min(this.at, this.filled);
  }

  private append(chunk: Uint8Array): void {
    // A long string moves as soon as its length is known, so that little of it is left behind in the old slab.
    const reach = this.head ? 0 : this.at;
    if (Math.max(this.filled + chunk.length, reach) > this.slab.length) {
      const kept = this.filled - this.start;
      const room = Math.min(Math.max(kept * 4, reach - this.start), this.limit);
      const slab = Buffer.allocUnsafe(room + Math.max(chunk.length, SLAB_SIZE));
      slab.set(this.slab.subarray(this.start, this.filled));
      this.slab = slab;
      this.at -= this.start;
      this.start = 0;
      this.filled = kept;
    }
    this.slab.set(chunk, this.filled);
    this.filled += chunk.length;
  }

  /** Every message is an enum variant. Checking that finds junk at once, instead of waiting for its end. */
  private checkOpening(): void {
    const marker = this.slab[this.start] as number;
    if (marker !== 0x81 && marker >> 5 !== 5) throw invalidMessageStart(marker);
  }

  private finish(): void {
    const { head } = this;
    const frame = head ?? new Cursor(this.slab, this.start, this.at);
    this.start = this.at;
    this.due = 1;
    this.head = undefined;
    // A slab that grew for one large message would otherwise stay until it is full.
    if (this.start === this.filled && this.slab.length > 8 * SLAB_SIZE) {
      this.slab = Buffer.alloc(0);
      this.start = this.at = this.filled = 0;
    }
    this.deliver(frame, head !== undefined);
  }
}
