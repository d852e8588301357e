import { SIZE_LIMIT } from "../guard/limits.ts";
import { Cursor } from "./cursor.ts";
import { BrokenStream, childCount, headerSize, payloadSize } from "./token.ts";

/** A message that is nested this deep in MessagePack's terms may hold a value over the nesting limit. */
const DEEP = 1200;

const SLAB_SIZE = 128 * 1024;

const LARGE = 32 * 1024;

/** Of an oversized message, enough to tell whom to answer. */
const HEAD_SIZE = 64;

/** `oversized` frames hold only the head of their message. */
export type FrameNote = "plain" | "deep" | "oversized";

/**
 * Cuts a byte stream into messages. MessagePack has no framing, so this walks the tokens, once each.
 * Frames are views of a slab that is replaced when full and never overwritten, so they may be kept.
 */
export class Framer {
  private readonly deliver: (frame: Cursor, note: FrameNote) => void;
  private readonly limit: number;
  private slab: Buffer = Buffer.alloc(0);
  private filled = 0;
  private start = 0;
  /** The next token. It lies beyond `filled` while a string is still arriving. */
  private at = 0;
  /** Values due in the innermost container, and in each one around it. */
  private due = 1;
  private readonly outer = new Float64Array(DEEP);
  private depth = 0;
  private deep = false;
  private head: Cursor | undefined;

  constructor(deliver: (frame: Cursor, note: FrameNote) => void, limit: number = SIZE_LIMIT + 4096) {
    this.deliver = deliver;
    this.limit = limit;
  }

  /** Whether a message has begun and not ended. */
  get unfinished(): boolean {
    return this.head !== undefined || this.filled > this.start;
  }

  get discarding(): boolean {
    return this.head !== undefined;
  }

  /** What has come of a large message, unless it is past a limit. */
  get beginning(): Cursor | undefined {
    const isLarge = this.filled - this.start >= LARGE;
    return isLarge && !this.head && !this.deep ? new Cursor(this.slab, this.start, this.filled) : undefined;
  }

  /** How many values have not begun, in the open container that is this deep. */
  unbegun(depth: number): number {
    return depth < this.depth ? (this.outer[depth] as number) : depth === this.depth ? this.due : 0;
  }

  push(chunk: Uint8Array): void {
    this.append(chunk);
    while (this.unfinished) {
      if (this.at === this.start && !this.head) this.checkOpening();
      const complete = this.scan();
      if (!this.head && this.at - this.start + this.due > this.limit) {
        const end = Math.min(this.filled, this.start + HEAD_SIZE);
        this.head = Cursor.over(new Uint8Array(this.slab.subarray(this.start, end)));
      }
      if (!complete) break;
      this.finish();
    }
    if (this.head) this.start = Math.min(this.at, this.filled);
  }

  private append(chunk: Uint8Array): void {
    if (this.filled + chunk.length > this.slab.length) {
      const kept = this.filled - this.start;
      const slab = Buffer.allocUnsafe(Math.max(SLAB_SIZE, Math.min(kept * 4, this.limit) + chunk.length + 16));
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
    if (marker !== 0x81 && marker >> 5 !== 5) {
      throw new BrokenStream(`the byte 0x${marker.toString(16)} starts no message of the protocol`);
    }
  }

  private scan(): boolean {
    const { slab, filled, outer } = this;
    let { at, due, depth } = this;
    while (due > 0 && at < filled) {
      const marker = slab[at] as number;
      let children = 0;
      if (marker < 0x80) at++;
      else if (marker < 0x90) {
        children = (marker - 0x80) * 2;
        at++;
      } else if (marker >= 0xa0 && marker < 0xc0) at += marker - 0x9f;
      else if (marker >= 0xcc && marker <= 0xcf) at += 1 + (1 << (marker - 0xcc));
      else {
        const size = headerSize(marker);
        if (at + size > filled) break;
        children = childCount(slab, at, marker);
        at += size + payloadSize(slab, at, marker);
      }
      due--;
      if (children === 0) while (due === 0 && depth > 0) due = outer[--depth] as number;
      else if (depth < DEEP) {
        outer[depth++] = due;
        due = children;
      } else {
        // The sum alone still finds the end.
        this.deep = true;
        due += children;
      }
    }
    this.at = at;
    this.due = due;
    this.depth = depth;
    return due === 0 && at <= filled;
  }

  private finish(): void {
    const frame = this.head ?? new Cursor(this.slab, this.start, this.at);
    const note = this.head ? "oversized" : this.deep ? "deep" : "plain";
    this.start = this.at;
    this.due = 1;
    this.deep = false;
    this.head = undefined;
    // A slab that grew for one large message would otherwise stay until it is full.
    if (this.start === this.filled && this.slab.length > 8 * SLAB_SIZE) {
      this.slab = Buffer.alloc(0);
      this.start = this.at = this.filled = 0;
    }
    this.deliver(frame, note);
  }
}
