/** Go renders its top-level comments by rules of its own, in which any indentation starts a list or a code block. */

/** Every Go file has this clause. Java's and Perl's end with a semicolon. */
const PACKAGE_CLAUSE = /^package \w+ *(?:\/[/*].*)?$/m;

const INDENTED = /^\/\/(?:\t| [ \t])/;
const ITEM = /^\/\/[ \t]+(?:[-*+•]|\d+[.)])[ \t]/;
/** A quote or a field, whose later lines would get a marker or an indent that Go reads as text or code. */
const QUOTE_OR_FIELD = /^\/\/ [>:]/;
/** A capitalized line with no sentence punctuation, which is a heading if it stands alone between paragraphs. */
const TITLE = /^\/\/ \p{Lu}(?!.*(?:[;:!?]|\. )).*[\p{L}\p{Nd}] *$/u;
const PARAGRAPH_BREAK = /\/\/ *\r?\n\/\/ \S/y;

export function isGoSource(source: string): boolean {
  return PACKAGE_CLAUSE.test(source);
}

export class GoCommentTracker {
  private readonly source: string;
  /** What the latest run of indented lines is. Its first line decides, and a blank line does not end it. */
  private block: "list" | "code" | undefined;
  private followsBlank = false;

  constructor(source: string) {
    this.source = source;
  }

  /** Whether splitting a line could change how Go renders it. Must be called with every line in order. */
  mustKeep(plain: string, sourceEnd: number): boolean {
    const { followsBlank } = this;
    this.followsBlank = plain.trimEnd() === "//";
    if (this.followsBlank) return false;
    if (INDENTED.test(plain)) {
      this.block ??= ITEM.test(plain) ? "list" : "code";
      return this.block === "code";
    }
    this.block = undefined;
    // An unindented item is prose, until a hanging indent makes it a list.
    if (ITEM.test(plain) || QUOTE_OR_FIELD.test(plain)) return true;
    PARAGRAPH_BREAK.lastIndex = sourceEnd;
    return followsBlank && PARAGRAPH_BREAK.test(this.source) && TITLE.test(plain);
  }
}
