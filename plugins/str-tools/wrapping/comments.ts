/** Learns from a text which signs mark its comments. */
import { checkpoint } from "#text";
import type { Line } from "../layout/lines.ts";
import { OPENS_BLOCK_COMMENT, OPENS_DOCSTRING } from "./block-comments.ts";
import { Blocks } from "./markdown.ts";

/** Signs before a space. Brackets come in pairs, and so mark no line. The last sign is APL's. */
const SIGNS = /[!-'*-/:-@\\^-`|~⍝]{1,9}(?=[ \t]|$)/y;

/** Markdown's own markers, prompts, arrows, dots, and the ends of a block comment or a docstring. */
const NO_MARKER = /^(?:[-*+$:]$|[>|`]|~~~|:::|!!!|[-=]+>|\.+$|"""|''')|\/\*|\*\//;

/** Code is often broken before one of these, so they are a marker only if every line has them. */
const OPERATOR = /^[&+,./<=?^_~](?![/\\])/;

const HASHES = /^#+$/;

/** The signs at an offset, if they could be a comment's marker. */
function signsAt(plain: string, at: number): string | undefined {
  SIGNS.lastIndex = at;
  const signs = SIGNS.exec(plain)?.[0];
  return signs && !NO_MARKER.test(signs) ? signs : undefined;
}

/** `;;` and `;;;` are of one language, as are `//` and `//!`, or `#` and `#:`. */
function stemOf(signs: string): string {
  return signs.slice(0, /^[#;%!]/.test(signs) ? 1 : 2);
}

interface Start {
  readonly signs: string | undefined;
  readonly indent: number;
  /** What follows the signs. */
  readonly text: string;
}

function startOf(plain: string): Start {
  const indent = plain.search(/[^ \t]|$/);
  const signs = signsAt(plain, indent);
  return { signs, indent, text: plain.slice(indent + (signs?.length ?? 0)).trim() };
}

/** Unlike two headings or two lines of C's preprocessor, a comment's lines make sentences, or one is empty. */
function isHashComment(above: Start, { signs, text }: Start): boolean {
  const runsOn = /\p{L} \p{L}{1,20} \p{L}/u.test(above.text) && (/^\p{Ll}/u.test(text) || /[.,]$/.test(above.text));
  return signs === "#" && (runsOn || (above.text === "") !== (text === ""));
}

/** What the lines so far have in common. */
class Survey {
  readonly stems = new Set<string>();
  isSource = false;
  count = 0;
  /** The character that all lines start with, if there is one. */
  lead = "";
  /** The first signs that two lines in a row share, or a `#` that is set in at the top. */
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
    // Comments that only follow the text may be git's, under a commit message.
    if (this.stems.has("#") && character !== "#") this.isSource = true;
    const isQuoted = role === "literal" || role === "indented";
    if (!isQuoted && (start.signs?.startsWith("//") || OPENS_BLOCK_COMMENT.test(plain))) this.learn("//", true);
    if (start.signs !== undefined && above?.signs === start.signs) this.addPair(start.signs, above, start, isQuoted);
  }

  learn(signs: string, isSource: boolean): void {
    this.stems.add(stemOf(signs));
    this.isSource ||= isSource;
  }

  /** One line is enough at the top, where no sentence has begun, unless it may be a heading. */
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
  /** The text is a comment or has some, so its other lines are code. */
  readonly isSource: boolean;
  /** The marker that stands at this offset, if it is one that was learnt. */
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
  // No word starts with one of these, so if every line does, it needs no space after it.
  const tight = count > 1 && /[#;%]/.test(lead) ? new RegExp(`^${lead}{1,9}(?=\\D)`) : undefined;
  return {
    // One of these may be a marker as well as the start of a word.
    isSource: survey.isSource || (count > 1 && /['"@\\.]/.test(lead)),
    markerAt(plain, at) {
      const signs = signsAt(plain, at);
      if (signs === undefined) return tight?.exec(plain.slice(at, at + 10))?.[0];
      return stems.has(stemOf(signs)) ? signs : undefined;
    },
  };
}
