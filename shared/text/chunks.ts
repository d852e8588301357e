/** Helpers for measuring text that arrives in chunks, in constant memory. */
import { checkpoint } from "../guard/checkpoint.ts";
import { SIZE_LIMIT, sizeLimitError } from "../guard/limits.ts";

/** Measures text chunk by chunk. The result is the same wherever the chunks end, provided no code point is split. */
export interface ChunkCounter {
  text(chunk: string): void;
  end(): number;
}

/** Processes a prefix of the text, and returns its length. If `isFinal` is true, it must process all of the text. */
type Consumer = (text: string, isFinal: boolean) => number;

/** Buffers the text that a consumer cannot process until it sees the next chunk, such as half an escape sequence. */
export class ChunkBuffer {
  private readonly consume: Consumer;
  private pending = "";
  private leftoverLength = 0;

  constructor(consume: Consumer) {
    this.consume = consume;
  }

  push(chunk: string): void {
    this.pending += chunk;
    if (this.pending.length > SIZE_LIMIT) throw sizeLimitError("A grapheme cluster or escape sequence");
    // Retry only once the buffer has doubled. Otherwise one very long cluster would take quadratic time.
    if (this.pending.length < this.leftoverLength * 2) return;
    this.pending = this.pending.slice(this.consume(this.pending, false));
    this.leftoverLength = this.pending.length;
  }

  end(): void {
    this.consume(this.pending, true);
  }

  toMeter(total: () => number): ChunkCounter {
    return {
      text: (chunk) => this.push(chunk),
      end: () => {
        this.end();
        return total();
      },
    };
  }
}

export const CHUNK_LENGTH = 1 << 18;

/** Measures a long text in chunks, and checks for Ctrl-C between them. */
export function measureInChunks(counter: ChunkCounter, text: string): number {
  for (let at = 0; at < text.length; ) {
    const end = isLowSurrogate(text.charCodeAt(at + CHUNK_LENGTH)) ? at + CHUNK_LENGTH + 1 : at + CHUNK_LENGTH;
    counter.text(text.slice(at, end));
    checkpoint(CHUNK_LENGTH);
    at = end;
  }
  return counter.end();
}

export function isLowSurrogate(code: number): boolean {
  return code >> 10 === 0x37;
}
