/** Learns from a text which signs mark its comments. */
import { checkpoint } from "#text";
import type { Line } from "../layout/lines.ts";
import { OPENS_BLOCK_COMMENT, OPENS_DOCSTRING } from "./block-comments.ts";
import { Blocks } from "./markdown.ts";

/** Signs before a space. Brackets come in pairs, and so mark no line. The last sign is APL's. */
const SIGNS = /[!-'*-/:-@\\^-`|~⍝]{1,9}(?=[ \t]|$)/y;

/** Markdown's own markers, prompts, arrows, dots, and the ends of a block comment or a docstring. */
const NO_MARKER = /^(?:[-*+$:]$|[>|`]|~~~|:::|[-=]+>|\.+$|"""|''')|\/\*|\*\//;

/** Code is often broken before one of these, so they are a marker only if every line has them. */
const OPERATOR = /^[&+,./<=?^_~](?![/\\])/;

/** The signs at an offset, if they could be a comment's marker. */
export function signsAt(plain: string, at: number): string | undefined {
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

export class Comments {
  /** The text is a comment or has some, so its other lines are code. */
  isSource = false;
  private readonly stems = new Set<string>();

  constructor(lines: Iterable<Line>) {
    const blocks = new Blocks("markdown");
    let first: Start | undefined;
    let above: Start | undefined;
    /** The character that all lines start with, and the first signs that two lines in a row share. */
    let lead: string | undefined;
    let shared: string | undefined;
    let count = 0;
    for (const {
      text: { plain },
    } of lines) {
      checkpoint(plain.length + 64);
      const { role } = blocks.read(plain);
      const start = startOf(plain);
      if (start.indent === plain.length) {
        above = undefined;
        continue;
      }
      count++;
      if (!first) this.learnFromFirst(plain, start);
      first ??= start;
      lead = (lead ?? plain[start.indent]) === plain[start.indent] ? plain[start.indent] : "";
      const isQuoted = role === "literal" || role === "indented";
      if (!isQuoted && (start.signs?.startsWith("//") || OPENS_BLOCK_COMMENT.test(plain))) this.learn("//", true);
      if (above?.signs !== undefined && above.signs === start.signs) {
        shared ??= start.signs;
        this.learnFromPair(above, start, isQuoted);
      }
      above = start;
    }
    if (lead && shared?.startsWith(lead)) this.learn(shared, true);
    // With no space after it, such a sign may be a marker or the start of a word.
    if (count > 1 && /['"@\\.]/.test(lead ?? "")) this.isSource = true;
    // In the languages that have `//`, a `#` is code.
    if (this.stems.has("//") && lead !== "#") this.stems.delete("#");
  }

  areMarkedBy(signs: string): boolean {
    return this.stems.has(stemOf(signs));
  }

  private learn(signs: string, isSource: boolean): void {
    this.stems.add(stemOf(signs));
    this.isSource ||= isSource;
  }

  /** One line is enough at the top, where no sentence has begun, unless it may be a heading. */
  private learnFromFirst(plain: string, { signs, indent, text }: Start): void {
    if (/^#! ?\//.test(plain) || OPENS_DOCSTRING.test(plain)) this.learn("#", true);
    else if (OPENS_BLOCK_COMMENT.test(plain)) this.learn("//", true);
    else if (signs === undefined || OPERATOR.test(signs) || !/\p{L}/u.test(text)) return;
    else if (!/^#+$/.test(signs) || indent >= 4 || plain[0] === "\t") this.learn(signs, true);
  }

  private learnFromPair(above: Start, start: Start, isQuoted: boolean): void {
    const { signs = "" } = start;
    const both = `${above.text}\n${start.text}`;
    if (/^#+$/.test(signs)) {
      if (!isQuoted && isHashComment(above, start)) this.learn(signs, true);
    } else if (!OPERATOR.test(signs) && /\p{L}/u.test(both)) this.learn(signs, !isQuoted && /\p{L} \p{L}/u.test(both));
  }
}
