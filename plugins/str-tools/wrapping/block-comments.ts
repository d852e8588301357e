/** Tracks C-style block comments and a docstring at the top of a text, whose lines need no comment marker. */

export const OPENS_BLOCK_COMMENT: RegExp = /^[ \t]*\/\*[*!]?(?= |$)/;
export const OPENS_DOCSTRING: RegExp = /^[ \t]*(?=r?""")/;

const STAR = /^[ \t]*\*(?=[ \t]|$)/;

/** Describes one line of a block comment. */
export interface InBlock {
  /** Identifies the comment. Its lines with a leading star share one key, and those without share another. */
  readonly leader: string;
  /** The line's opening delimiter or leading star, and what continuation lines have in its place. */
  readonly marker?: { readonly text: string; readonly later: string };
  /** The offset at which the comment's content starts, including any indentation inside the comment. */
  readonly end: number;
  /** Whether code follows the end of the comment on this line. */
  readonly hasCode: boolean;
}

export class BlockComments {
  private count = 0;
  private isFirst = true;
  /** The delimiter that ends the open comment. `indent` is the indentation of its lines that have no star. */
  private closer: string | undefined;
  private indent: number | undefined;

  /** Must be called with every line in order. Returns undefined for a line outside a block comment. */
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
