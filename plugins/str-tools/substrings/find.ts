/** Finds a delimiter, accepting only matches that cover whole grapheme clusters. */
import { checkpoint } from "#text";
import { graphemeBoundaries } from "../grapheme-boundaries.ts";

export interface TextRange {
  readonly start: number;
  readonly end: number;
}

export class DelimiterFinder {
  private readonly text: string;
  private boundaries: Uint8Array | undefined;

  constructor(text: string) {
    this.text = text;
  }

  first(delimiter: string, from = 0): TextRange | undefined {
    const { text } = this;
    for (let at = text.indexOf(delimiter, from); at >= 0; at = text.indexOf(delimiter, at + 1)) {
      const match = this.matchWholeClusters(at, at + delimiter.length);
      if (match) return match;
    }
    return undefined;
  }

  last(delimiter: string): TextRange | undefined {
    const { text } = this;
    for (let at = text.lastIndexOf(delimiter); at >= 0; at = at > 0 ? text.lastIndexOf(delimiter, at - 1) : -1) {
      const match = this.matchWholeClusters(at, at + delimiter.length);
      if (match) return match;
    }
    return undefined;
  }

  /**
   * CRLF is one cluster. A delimiter that matches half of it means the line ending, so the match grows to cover both.
   */
  private matchWholeClusters(from: number, to: number): TextRange | undefined {
    const { text } = this;
    checkpoint(to - from);
    const start = from > 0 && text.startsWith("\r\n", from - 1) ? from - 1 : from;
    const end = text.startsWith("\r\n", to - 1) ? to + 1 : to;
    return this.isBoundaryAt(start) && this.isBoundaryAt(end) ? { start, end } : undefined;
  }

  /** Two ASCII characters other than CRLF never form a cluster, so most calls need not segment the whole text. */
  private isBoundaryAt(at: number): boolean {
    if ((this.text.charCodeAt(at - 1) | this.text.charCodeAt(at)) < 0x80) return true;
    this.boundaries ??= graphemeBoundaries(this.text);
    return this.boundaries[at] === 1;
  }
}

export function findDelimiter(text: string, delimiter: string, last: boolean): TextRange | undefined {
  const finder = new DelimiterFinder(text);
  return last ? finder.last(delimiter) : finder.first(delimiter);
}
