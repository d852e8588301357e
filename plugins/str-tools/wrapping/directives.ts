/**
 * Recognizes the comments that a program reads. No list of tools could be complete, so the rules describe their form.
 * Each takes the text after the comment marker. The only lists are of the labels and tags that are known to be prose.
 */

const PROSE_LABEL = String.raw`(?:TODO|FIXME|XXX|HACK|BUG|NOTE|NB|SAFETY|WARNING|IMPORTANT|todo|note|\w+-\d+):`;
const PROSE_TAG = String.raw`(?:t?param|returns?|throws|raises?|brief|details|note|deprecated|see)\b`;

/** Matches the start of a line that opens data, which runs to the end of the comment. */
const OPENS_DATA = String.raw`(?:[Uu]nordered )?(?:[Oo]utput|OUTPUT):|[@\\]example|#[a-z]+(?: |$)|\/{3} \w|BEGIN [A-Z]`;
const IS_DATA_START = new RegExp(`^(?:${OPENS_DATA})`);
const IS_DATA_END = /^(?:\/{3}$|END [A-Z])/;

/** Matches the start of a line that a program reads. Wrapping must not create such a line either. */
export const DIRECTIVE_START: RegExp = new RegExp(
  `^(?:${[
    // A word with a sigil: `+optional`, `@export`, `$Id`
    String.raw`[+$]\p{L}|@(?!${PROSE_TAG})\p{L}`,
    // A key that is not a capitalized word: `type:`, `CHECK:`, `SPDX-License-Identifier:`
    String.raw`(?!${PROSE_LABEL}|\p{Lu}\p{Ll}+:)[A-Za-z][\w.-]{0,80}:(?!\/\/)`,
    // A setting, alone or after a tool's name: `syntax=x`, `hadolint ignore=x`
    String.raw`(?:[a-z][\w-]{0,80} )?[A-Za-z][\w.-]{0,80}=`,
    OPENS_DATA,
  ].join("|")})`,
  "u",
);

/** An editor's settings, a notice of generated code, a tag such as `[START setup]`, or a test's `want "text"`. */
const ANNOTATION = /-\*-|DO NOT EDIT|^\[[^\]]*\]$|^\w+ ".*"$/;

/** A code span or a URL counts as a word. */
const TOKEN = /`[^`]{0,200}`\S*|\S+/g;
const CODE_TOKEN = /^(?![(<]?(?:`|\w+:\/\/))(?:--?\w|.*?(?:[=|&$%{}<>\\]|\w[(:[]\S))/;

/** Whether the line is continued, is a statement, or consists at least half of operators, options and calls. */
function isCode(text: string): boolean {
  const tokens = text.slice(0, 1024).match(TOKEN) ?? [];
  const count = tokens.filter((token) => CODE_TOKEN.test(token)).length;
  return text.endsWith("\\") || count >= (text.endsWith(";") ? 1 : tokens.length / 2);
}

export class DirectiveTracker {
  private inData = false;

  /** Must be called with every line in order, and with undefined for a line that is not a comment. */
  isDirective(text: string | undefined): boolean {
    if (text === undefined || IS_DATA_END.test(text)) {
      const wasInData = this.inData;
      this.inData = false;
      return wasInData;
    }
    this.inData ||= IS_DATA_START.test(text);
    return this.inData || DIRECTIVE_START.test(text) || ANNOTATION.test(text) || (text !== "" && isCode(text));
  }
}

/** A few words with no capital and no full stop, such as `clang-format off`. */
const TERSE = /^[a-z]\S*(?: \S+){0,3}(?<![.,:;!?])$/;
const LABEL = /^\p{Lu}\p{Ll}+:(?: |$)/u;

/** Whether two lines can be one paragraph. A label starts its own, and a terse line is no part of a sentence beside it. */
export function continuesComment(line: string, next: string): boolean {
  if (LABEL.test(next)) return false;
  return !(line.endsWith(".") && TERSE.test(next)) && !(TERSE.test(line) && /^\p{Lu}/u.test(next));
}
