/** Splits a paragraph into chunks for `--reflow`, only at places where a line break does not change the meaning. */
import { checkpoint } from "#text";
import type { ClusterGrid } from "../layout/grid.ts";
import { strictJoinSeparator } from "./join.ts";
import { type ChunkSink, type ChunkSplitter, trimSpaces, type WrapLayout } from "./render.ts";
import { looksLikeStructure } from "./structure.ts";
import type { TextSyntax } from "./syntax.ts";

/** Inline spans that must not break. Their length is bounded, in case a delimiter is unpaired. */
const SPANS = [
  String.raw`\\[^ ]`,
  // A code span, but not a word in old-style quotes such as `this'
  String.raw`(\x60+)(?!\x60)(?:(?![^ \x60]{1,60}'[ .,;:)]).{1,200}?(?<!\x60)\1(?!\x60))?`,
  // A tag, an image's text, a link's address and title
  String.raw`<[A-Za-z/!][^<>]{0,400}>|!\[[^[\]]{0,200}\]|\]\([^()]{0,400}\)`,
  // A template or documentation tag, a wiki link, a formula
  String.raw`\{[{%@][^{}]{0,200}\}|\[\[[^[\]]{0,200}\]\]|\$[^ $][^$]{0,100}[^ $]\$(?!\w)`,
].join("|");
/** An attribute list of MkDocs, together with the link that it applies to, or an expression of MDX. */
const BRACES = String.raw`(?:\[[^[\]]{0,200}\](?:\([^()]{0,400}\)|\[[^[\]]{0,200}\])?)?\{[^{}]{0,400}\}`;

const SPAN = new RegExp(SPANS, "g");
const MARKDOWN_SPAN = new RegExp(`${SPANS}|${BRACES}`, "g");

const CONTEXT_LENGTH = 8;
const MAX_RESERVED_LENGTH = 256;

// What is known about an offset of a paragraph.
const IN_SPAN = 1;
/** A former line break with no space, which may break again. */
const JOINED = 2;

export class ReflowSplitter implements ChunkSplitter {
  private readonly plain: string;
  private readonly grid: ClusterGrid;
  private readonly first: number;
  private readonly reservedStart: RegExp | undefined;
  private readonly marks: Uint8Array;
  /** The first offset at which a break may replace a space. */
  private earliest = 0;

  constructor({ line: { plain }, grid, first }: WrapLayout, joinOffsets: readonly number[], syntax: TextSyntax) {
    this.plain = plain;
    this.grid = grid;
    this.first = first;
    this.reservedStart = syntax.reservedStart;
    this.marks = new Uint8Array(plain.length);
    const spans = syntax.kind === "markdown" ? MARKDOWN_SPAN : SPAN;
    spans.lastIndex = first;
    for (let span = spans.exec(plain); span; span = spans.exec(plain)) {
      checkpoint(64);
      this.marks.fill(IN_SPAN, span.index + 1, spans.lastIndex);
    }
    for (const at of joinOffsets) this.marks[at] = JOINED;
    if (plain[first] !== "<") return;
    // A tag left alone on a paragraph's first line would turn the whole paragraph into an HTML block.
    const followsTag = (at: number): boolean => plain[trimSpaces(plain, grid, first, at) - 1] === ">";
    let at = first + 1;
    while (at < plain.length && !(this.isSafeAfterSpace(at) && !followsTag(at))) at++;
    this.earliest = at;
  }

  split(from: number, limit: number, sink: ChunkSink): number {
    const { plain, grid } = this;
    const { length } = plain;
    // A break after a space that overflows still leaves a line that fits.
    const last = Math.max(Math.min(plain.charCodeAt(limit) === 0x20 ? limit + 1 : limit, length - 1), from);
    let start = limit < length ? last : from;
    while (start > from && !this.mayBreak(start)) start--;
    if (start > from) sink.add(from, trimSpaces(plain, grid, from, start), false);
    let end = last + 1;
    while (end < length && !this.mayBreak(end)) end++;
    // Spaces at the end may be Markdown's hard break.
    sink.add(start, end === length ? end : trimSpaces(plain, grid, start, end), false);
    return end;
  }

  private mayBreak(at: number): boolean {
    // A space that carries a combining mark is text, and cannot be replaced by a break.
    return (
      (this.marks[at] === JOINED || (at >= this.earliest && this.isSafeAfterSpace(at))) && this.grid.isBoundary(at)
    );
  }

  private isSafeAfterSpace(at: number): boolean {
    const { plain } = this;
    if (plain.charCodeAt(at - 1) !== 0x20 || plain.charCodeAt(at) === 0x20 || this.marks[at] === IN_SPAN) return false;
    checkpoint(64);
    let from = at - 1;
    while (plain.charCodeAt(from - 1) === 0x20) from--;
    const before = plain.slice(Math.max(from - CONTEXT_LENGTH, this.first), from);
    const after = plain.slice(at, at + CONTEXT_LENGTH);
    // Git deletes a line that starts with `#`, and some Markdown parsers read even `#12` as a heading.
    if (/^[\s#]/.test(after) || /[\s\\]$/.test(before) || strictJoinSeparator(before, after) !== " ") return false;
    return !looksLikeStructure(plain, at) && !this.reservedStart?.test(plain.slice(at, at + MAX_RESERVED_LENGTH));
  }
}
