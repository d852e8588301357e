/** Guesses which comment markers a text uses, and whether it is source code. */
import { checkpoint } from "#text";
import type { Line } from "../layout/lines.ts";
import { OPENS_BLOCK_COMMENT, OPENS_DOCSTRING } from "./block-comments.ts";
import { Blocks } from "./markdown.ts";

/** A run of punctuation before a space. Brackets come in pairs, so they are never markers. `⍝` is APL's marker. */
const SIGNS = /[!-'*-/:-@\\^-`|~⍝]{1,9}(?=[ \t]|$)/y;

/** Markdown's markers, shell prompts, arrows, dots, and the delimiters of block comments and docstrings. */
const NO_MARKER = /^(?:[-*+$:]$|[>|`]|~~~|:::|!!!|[-=]+>|\.+$|"""|''')|\/\*|\*\//;

/** A continuation line of code often starts with an operator, so one counts as a marker only if every line has it. */
const OPERATOR = /^[&+,./<=?^_~](?![/\\])/;

const HASHES = /^#+$/;

/** Returns the punctuation at an offset, if it could be a comment marker. */
function signsAt(plain: string, at: number): string | undefined {
  SIGNS.lastIndex = at;
  const signs = SIGNS.exec(plain)?.[0];
  return signs && !NO_MARKER.test(signs) ? signs : undefined;
}

/** Groups the markers that belong to one language, such as `;;` and `;;;`, `//` and `//!`, or `#` and `#:`. */
function stemOf(signs: string): string {
  return signs.slice(0, /^[#;%!]/.test(signs) ? 1 : 2);
}

interface Start {
  readonly signs: string | undefined;
  readonly indent: number;
  /** The rest of the line after the marker. */
  readonly text: string;
}

function startOf(plain: string): Start {
  const indent = plain.search(/[^ \t]|$/);
  const signs = signsAt(plain, indent);
  return { signs, indent, text: plain.slice(indent + (signs?.length ?? 0)).trim() };
}

/** Tells two `#` comment lines from headings or preprocessor lines: they form sentences, or exactly one is empty. */
function isHashComment(above: Start, { signs, text }: Start): boolean {
  const runsOn = /\p{L} \p{L}{1,20} \p{L}/u.test(above.text) && (/^\p{Ll}/u.test(text) || /[.,]$/.test(above.text));
  return signs === "#" && (runsOn || (above.text === "") !== (text === ""));
}

/** Collects evidence of comment markers, one line at a time. */
class Survey {
  readonly stems = new Set<string>();
  isSource = false;
  count = 0;
  /** The character that every non-blank line starts with, or empty if they differ. */
  lead = "";
  /** The first marker that two consecutive lines share, or an indented `#` on the first line. */
  shared: string | undefined;
  private readonly blocks = new Blocks("markdown");
  private above: Start | undefined;

  add(plain: string): void {
    const { role } = this.blocks.read(plain);
    const { above } = this;
    const start = startOf(plain);
    const character = plain[start.indent];
    this.above = character === undefined ? undefined : start;
    if (character === undefined) return;
    if (this.count++ === 0) this.addFirst(plain, start);
    this.lead = this.count === 1 || this.lead === character ? character : "";
    // Only text after a `#` comment implies source code, because git puts such comments below a commit message.
    if (this.stems.has("#") && character !== "#") this.isSource = true;
    const isQuoted = role === "literal" || role === "indented";
    if (!isQuoted && (start.signs?.startsWith("//") || OPENS_BLOCK_COMMENT.test(plain))) this.learn("//", true);
    if (start.signs !== undefined && above?.signs === start.signs) this.addPair(start.signs, above, start, isQuoted);
  }

  learn(signs: string, isSource: boolean): void {
    this.stems.add(stemOf(signs));
    this.isSource ||= isSource;
  }

  /** A marker on the first line cannot be the middle of a sentence, so it is accepted unless it may be a heading. */
  private addFirst(plain: string, { signs, indent, text }: Start): void {
    if (/^#! ?\//.test(plain) || OPENS_DOCSTRING.test(plain)) this.learn("#", true);
    else if (OPENS_BLOCK_COMMENT.test(plain)) this.learn("//", true);
    else if (signs === undefined || OPERATOR.test(signs) || !/\p{L}/u.test(text)) return;
    else if (!HASHES.test(signs)) this.learn(signs, true);
    else if (indent > 0) this.shared = signs;
  }

  private addPair(signs: string, above: Start, start: Start, isQuoted: boolean): void {
    const both = `${above.text}\n${start.text}`;
    this.shared ??= signs;
    if (HASHES.test(signs)) {
      if (!isQuoted && isHashComment(above, start)) this.learn(signs, false);
    } else if (!OPERATOR.test(signs) && /\p{L}/u.test(both)) this.learn(signs, !isQuoted && /\p{L} \p{L}/u.test(both));
  }
}

export interface Comments {
  /** Whether the text is source code, in which case every line outside a comment is code. */
  readonly isSource: boolean;
  /** Returns the comment marker at this offset, if there is one. */
  markerAt(plain: string, at: number): string | undefined;
}

export function commentsOf(lines: Iterable<Line>): Comments {
  const survey = new Survey();
  for (const { text } of lines) {
    checkpoint(text.plain.length + 64);
    survey.add(text.plain);
  }
  const { stems, count, lead, shared } = survey;
  if (lead && shared) survey.learn(shared, true);
  // In the languages that have `//`, a `#` is code.
  if (stems.has("//")) stems.delete("#");
  // No word starts with `#`, `;` or `%`, so if every line does, it is a marker even without a space after it.
  const tight = count > 1 && /[#;%]/.test(lead) ? new RegExp(`^${lead}{1,9}(?=\\D)`) : undefined;
  return {
    // If every line starts with one of these characters, it may be a marker or part of a word, so nothing is prose.
    isSource: survey.isSource || (count > 1 && /['"@\\.]/.test(lead)),
    markerAt(plain, at) {
      const signs = signsAt(plain, at);
      if (signs === undefined) return tight?.exec(plain.slice(at, at + 10))?.[0];
      return stems.has(stemOf(signs)) ? signs : undefined;
    },
  };
}
