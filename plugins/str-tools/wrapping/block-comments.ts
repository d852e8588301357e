/** Follows C's block comments, and a docstring at the top of a text, whose lines need no marker. */

export const OPENS_BLOCK_COMMENT: RegExp = /^[ \t]*\/\*[*!]?(?= |$)/;
export const OPENS_DOCSTRING: RegExp = /^[ \t]*(?=r?""")/;

const STAR = /^[ \t]*\*(?=[ \t]|$)/;

/** A line's place in such a comment. */
export interface InBlock {
  /** The same for all the lines of a comment that have a star, and for all that have none. */
  readonly leader: string;
  /** The opening signs or the star, and what later lines have in their place. */
  readonly marker?: { readonly text: string; readonly later: string };
  /** Where the comment's own text starts, indentation included. */
  readonly end: number;
  /** Code follows the comment's end. */
  readonly hasCode: boolean;
}

export class BlockComments {
  private count = 0;
  private isFirst = true;
  /** What ends the comment that is open, and how far its lines are set in if they have no star. */
  private closer: string | undefined;
  private indent: number | undefined;

  /** Takes every line, in order, with the one below it. */
  read(plain: string, below: string): InBlock | undefined {
    const own = plain.search(/[^ \t]|$/);
    const opening = this.closer === undefined ? this.open(plain, own, below) : undefined;
    this.isFirst &&= own === plain.length;
    const { closer } = this;
    if (closer === undefined) return undefined;
    const closed = plain.indexOf(closer, opening ? own + 2 : 0);
    if (closed >= 0) this.closer = undefined;
    const hasCode = closed >= 0 && closed + closer.length < plain.trimEnd().length;
    if (opening) return { ...opening, hasCode };
    if (closer === "*/" && STAR.test(plain)) {
      return { leader: `${this.count}*`, marker: { text: "*", later: "*" }, end: own + 1, hasCode };
    }
    if (own < plain.length) this.indent ??= own;
    return { leader: `${this.count}`, end: Math.min(own, this.indent ?? 0), hasCode };
  }

  private open(plain: string, own: number, below: string): Omit<InBlock, "hasCode"> | undefined {
    if (this.isFirst && OPENS_DOCSTRING.test(plain)) {
      [this.closer, this.indent] = ['"""', own];
      return { leader: `${++this.count}`, end: own };
    }
    const text = OPENS_BLOCK_COMMENT.exec(plain)?.[0].trim();
    if (text === undefined) return undefined;
    [this.closer, this.indent] = ["*/", undefined];
    const hasStars = plain.includes("*/") || /^[ \t]*\*(?:[ \t/]|$)/.test(below);
    const later = (hasStars ? " *" : "").padEnd(text.length);
    return { leader: `${++this.count}${hasStars ? "*" : ""}`, marker: { text, later }, end: own + text.length };
  }
}
