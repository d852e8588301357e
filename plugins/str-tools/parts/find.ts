/** Finds a delimiter, accepting only matches that cover whole grapheme clusters. */
import { checkpoint } from "#text";
import { boundariesOf } from "../boundaries.ts";

export interface Match {
  readonly start: number;
  readonly end: number;
}

export class Finder {
  private readonly text: string;
  private isBoundary: Uint8Array | undefined;

  constructor(text: string) {
    this.text = text;
  }

  first(delimiter: string, from = 0): Match | undefined {
    const { text } = this;
    for (let at = text.indexOf(delimiter, from); at >= 0; at = text.indexOf(delimiter, at + 1)) {
      const match = this.whole(at, at + delimiter.length);
      if (match) return match;
    }
    return undefined;
  }

  last(delimiter: string): Match | undefined {
    const { text } = this;
    for (let at = text.lastIndexOf(delimiter); at >= 0; at = at > 0 ? text.lastIndexOf(delimiter, at - 1) : -1) {
      const match = this.whole(at, at + delimiter.length);
      if (match) return match;
    }
    return undefined;
  }

  /**
   * CRLF is one cluster. A delimiter that matches half of it means the line ending, so the match grows to cover both.
   */
  private whole(from: number, to: number): Match | undefined {
    const { text } = this;
    checkpoint(to - from);
    const start = from > 0 && text.startsWith("\r\n", from - 1) ? from - 1 : from;
    const end = text.startsWith("\r\n", to - 1) ? to + 1 : to;
    return this.breaksAt(start) && this.breaksAt(end) ? { start, end } : undefined;
  }

  /** Two ASCII characters other than CRLF never form a cluster, so most calls need not segment the whole text. */
  private breaksAt(at: number): boolean {
    if ((this.text.charCodeAt(at - 1) | this.text.charCodeAt(at)) < 0x80) return true;
    this.isBoundary ??= boundariesOf(this.text);
    return this.isBoundary[at] === 1;
  }
}

export function find(text: string, delimiter: string, last: boolean): Match | undefined {
  const finder = new Finder(text);
  return last ? finder.last(delimiter) : finder.first(delimiter);
}
