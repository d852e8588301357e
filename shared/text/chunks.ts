import { checkpoint } from "../guard/checkpoint.ts";
import { SIZE_LIMIT, tooLarge } from "../guard/limits.ts";

/** Measures a text that comes in pieces. Where they are cut, between characters, never changes the result. */
export interface Meter {
  text(piece: string): void;
  end(): number;
}

/** Takes what it can of the text so far, and gives how much that was. With `last`, it must take all. */
type Consumer = (text: string, last: boolean) => number;

/** Holds back the end of a text until what follows it is known. */
export class Holdback {
  private readonly consume: Consumer;
  private held = "";
  private refused = 0;

  constructor(consume: Consumer) {
    this.consume = consume;
  }

  push(piece: string): void {
    this.held += piece;
    if (this.held.length > SIZE_LIMIT) throw tooLarge("One cluster or escape sequence");
    // Looking again only when the text has doubled keeps one endless cluster from taking quadratic time.
    if (this.held.length < this.refused * 2) return;
    this.held = this.held.slice(this.consume(this.held, false));
    this.refused = this.held.length;
  }

  end(): void {
    this.consume(this.held, true);
  }

  meter(total: () => number): Meter {
    return {
      text: (piece) => this.push(piece),
      end: () => {
        this.end();
        return total();
      },
    };
  }
}

export const PIECE = 1 << 18;

/** Feeds a long text in pieces, so that Ctrl-C gets its turn between them. */
export function measureInPieces(meter: Meter, text: string): number {
  for (let at = 0; at < text.length; ) {
    const end = isLowSurrogate(text.charCodeAt(at + PIECE)) ? at + PIECE + 1 : at + PIECE;
    meter.text(text.slice(at, end));
    checkpoint(PIECE);
    at = end;
  }
  return meter.end();
}

export function isLowSurrogate(code: number): boolean {
  return code >> 10 === 0x37;
}
