/** Guesses which comment markers a text uses, and whether it is source code. */
import { checkpoint } from "#text";
import type { TextLine } from "../layout/lines.ts";
import { OPENS_BLOCK_COMMENT, OPENS_DOCSTRING } from "./block-comments.ts";
import { BlockParser } from "./block-parser.ts";
import type { TextSyntax } from "./syntax.ts";

/** A run of punctuation before a space. Brackets come in pairs, so they are never markers. `⍝` is APL's marker. */
const MARKER_CANDIDATE = /[!-'*-/:-@\\^-`|~⍝]{1,9}(?=[ \t]|$)/y;

/** Markdown's markers, shell prompts, arrows, dots, and the delimiters of block comments and docstrings. */
const NOT_A_MARKER = /^(?:[-*+$:]$|[>|`]|~~~|:::|!!!|[-=]+>|\.+$|"""|''')|\/\*|\*\//;

/** A continuation line of code often starts with an operator, so one counts as a marker only if every line has it. */
const OPERATOR = /^[&+,./<=?^_~](?![/\\])/;

/** A quote that is closed later on its line, as in `" and so on")`, starts a string and not a comment. */
const STRING = /(["'])(?:\\.|(?!\1)[^\\])+\1(?!\w)/y;

const HASHES = /^#+$/;

/** Returns the punctuation at an offset, if it could be a comment marker. */
function candidateAt(plain: string, at: number): string | undefined {
  MARKER_CANDIDATE.lastIndex = at;
  const marker = MARKER_CANDIDATE.exec(plain)?.[0];
  STRING.lastIndex = at;
  return marker && !NOT_A_MARKER.test(marker) && !STRING.test(plain) ? marker : undefined;
}

/** Groups the markers that belong to one language, such as `;;` and `;;;`, `//` and `//!`, or `#` and `#:`. */
export function markerFamily(marker: string): string {
  return marker.slice(0, /^[#;%!]/.test(marker) ? 1 : 2);
}

interface LineStart {
  readonly marker: string | undefined;
  readonly indent: number;
  /** The rest of the line after the marker. */
  readonly text: string;
}

function parseLineStart(plain: string): LineStart {
  const indent = plain.search(/[^ \t]|$/);
  const marker = candidateAt(plain, indent);
  return { marker, indent, text: plain.slice(indent + (marker?.length ?? 0)).trim() };
}

/** Tells two `#` comment lines from headings or preprocessor lines: they form sentences, or exactly one is empty. */
function isHashComment(previous: LineStart, { marker, text }: LineStart): boolean {
  const continuesSentence =
    /\p{L} \p{L}{1,20} \p{L}/u.test(previous.text) && (/^\p{Ll}/u.test(text) || /[.,]$/.test(previous.text));
  return marker === "#" && (continuesSentence || (previous.text === "") !== (text === ""));
}

/** Collects evidence of comment markers, one line at a time. */
class MarkerDetector {
  readonly families = new Set<string>();
  isSource = false;
  count = 0;
  /** The character that every non-blank line starts with, or empty if they differ. */
  commonFirstCharacter = "";
  /** The first marker that two consecutive lines share, or an indented `#` on the first line. */
  repeatedMarker: string | undefined;
  private readonly blocks = new BlockParser("markdown");
  private previous: LineStart | undefined;

  add(plain: string): void {
    const { role } = this.blocks.read(plain);
    const { previous } = this;
    const start = parseLineStart(plain);
    const character = plain[start.indent];
    this.previous = character === undefined ? undefined : start;
    if (character === undefined) return;
    if (this.count++ === 0) this.addFirst(plain, start);
    this.commonFirstCharacter = this.count === 1 || this.commonFirstCharacter === character ? character : "";
    // Only text after a `#` comment implies source code, because git puts such comments below a commit message.
    if (this.families.has("#") && character !== "#") this.isSource = true;
    const isCodeBlock = role === "literal" || role === "indented";
    if (!isCodeBlock && (start.marker?.startsWith("//") || OPENS_BLOCK_COMMENT.test(plain))) this.accept("//", true);
    if (start.marker !== undefined && previous?.marker === start.marker)
      this.addPair(start.marker, previous, start, isCodeBlock);
  }

  accept(marker: string, isSource: boolean): void {
    this.families.add(markerFamily(marker));
    this.isSource ||= isSource;
  }

  /** A marker on the first line cannot be the middle of a sentence, so it is accepted unless it may be a heading. */
  private addFirst(plain: string, { marker, indent, text }: LineStart): void {
    if (/^#! ?\//.test(plain) || OPENS_DOCSTRING.test(plain)) this.accept("#", true);
    else if (OPENS_BLOCK_COMMENT.test(plain)) this.accept("//", true);
    else if (marker === undefined || OPERATOR.test(marker) || !/\p{L}/u.test(text)) return;
    else if (!HASHES.test(marker)) this.accept(marker, true);
    else if (indent > 0) this.repeatedMarker = marker;
  }

  private addPair(marker: string, previous: LineStart, start: LineStart, isCodeBlock: boolean): void {
    const both = `${previous.text}\n${start.text}`;
    this.repeatedMarker ??= marker;
    if (HASHES.test(marker)) {
      if (!isCodeBlock && isHashComment(previous, start)) this.accept(marker, false);
    } else if (!OPERATOR.test(marker) && /\p{L}/u.test(both))
      this.accept(marker, !isCodeBlock && /\p{L} \p{L}/u.test(both));
  }
}

export function guessSyntax(lines: Iterable<TextLine>): TextSyntax {
  const detector = new MarkerDetector();
  for (const { text } of lines) {
    checkpoint(text.plain.length + 64);
    detector.add(text.plain);
  }
  const { families, count, commonFirstCharacter, repeatedMarker } = detector;
  if (commonFirstCharacter && repeatedMarker) detector.accept(repeatedMarker, true);
  // In the languages that have `//`, a `#` is code.
  if (families.has("//")) families.delete("#");
  // No word starts with `#`, `;` or `%`, so if every line does, it is a marker even without a space after it.
  const unspacedMarker =
    count > 1 && /[#;%]/.test(commonFirstCharacter) ? new RegExp(`^${commonFirstCharacter}{1,9}(?=\\D)`) : undefined;
  return {
    kind: "guessed",
    // If every line starts with one of these characters, it may be a marker or part of a word, so nothing is prose.
    isSource: detector.isSource || (count > 1 && /['"@\\.]/.test(commonFirstCharacter)),
    markerAt(plain, at) {
      const marker = candidateAt(plain, at);
      if (marker === undefined) return unspacedMarker?.exec(plain.slice(at, at + 10))?.[0];
      return families.has(markerFamily(marker)) ? marker : undefined;
    },
  };
}
