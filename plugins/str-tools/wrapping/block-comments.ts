/** Tracks C-style block comments and a docstring at the top of a text, whose lines need no comment marker. */

export const OPENS_BLOCK_COMMENT: RegExp = /^[ \t]*\/\*[*!]?(?= |$)/;
export const OPENS_DOCSTRING: RegExp = /^[ \t]*(?=r?""")/;

const STAR = /^[ \t]*\*(?=[ \t]|$)/;

/** Describes one line of a block comment. */
export interface BlockCommentLine {
  /** Identifies the comment. Its lines with a leading star share one key, and those without share another. */
  readonly prefixKey: string;
  /** The line's opening delimiter or leading star, and what continuation lines have in its place. */
  readonly marker?: { readonly text: string; readonly continuation: string };
  /** The offset at which the comment's content starts, including any indentation inside the comment. */
  readonly end: number;
  /** Whether code follows the end of the comment on this line. */
  readonly hasCode: boolean;
}

export class BlockCommentTracker {
  private count = 0;
  private isFirst = true;
  /** The delimiter that ends the open comment. `indent` is the indentation of its lines that have no star. */
  private terminator: string | undefined;
  private indent: number | undefined;

  /** Must be called with every line in order. Returns undefined for a line outside a block comment. */
  read(plain: string, nextLine: string): BlockCommentLine | undefined {
    const textStart = plain.search(/[^ \t]|$/);
    const firstLine = this.terminator === undefined ? this.open(plain, textStart, nextLine) : undefined;
    this.isFirst &&= textStart === plain.length;
    const { terminator } = this;
    if (terminator === undefined) return undefined;
    const terminatorAt = plain.indexOf(terminator, firstLine ? textStart + 2 : 0);
    if (terminatorAt >= 0) this.terminator = undefined;
    const hasCode = terminatorAt >= 0 && terminatorAt + terminator.length < plain.trimEnd().length;
    if (firstLine) return { ...firstLine, hasCode };
    if (terminator === "*/" && STAR.test(plain)) {
      return { prefixKey: `${this.count}*`, marker: { text: "*", continuation: "*" }, end: textStart + 1, hasCode };
    }
    if (textStart < plain.length) this.indent ??= textStart;
    return { prefixKey: `${this.count}`, end: Math.min(textStart, this.indent ?? 0), hasCode };
  }

  private open(plain: string, textStart: number, nextLine: string): Omit<BlockCommentLine, "hasCode"> | undefined {
    if (this.isFirst && OPENS_DOCSTRING.test(plain)) {
      [this.terminator, this.indent] = ['"""', textStart];
      return { prefixKey: `${++this.count}`, end: textStart };
    }
    const text = OPENS_BLOCK_COMMENT.exec(plain)?.[0].trim();
    if (text === undefined) return undefined;
    [this.terminator, this.indent] = ["*/", undefined];
    const hasStars = plain.includes("*/") || /^[ \t]*\*(?:[ \t/]|$)/.test(nextLine);
    const continuation = (hasStars ? " *" : "").padEnd(text.length);
    return {
      prefixKey: `${++this.count}${hasStars ? "*" : ""}`,
      marker: { text, continuation },
      end: textStart + text.length,
    };
  }
}
