/** Finds where a line may break on a screen: as Unicode allows, and inside any word that is too long. */
import { checkpoint, type WidthMeasurer } from "#text";
import type { ClusterGrid } from "../layout/grid.ts";
import { findDictionaryBreaks } from "./dictionary.ts";
import { type ChunkSink, type ChunkSplitter, SOFT_HYPHEN, trimSpaces, type WrapLayout } from "./render.ts";
import { looksLikeStructure } from "./structure.ts";
import { findUnbreakableSpans } from "./unbreakable.ts";

let linebreak: typeof import("linebreak") | undefined;

/** Astral letters are excluded, because some hieroglyphs are brackets. */
const LETTER = String.raw`[[\p{L}\p{Nd}]&&[\0-\uffff]]`;
/**
 * Between two words, UAX 14 always allows a break, and none of its rules looks across it. The text between two such
 * breaks is called a segment, and can be split without looking at the rest of the line. The exception is a CJK letter
 * after a closing bracket, since some, such as `々`, cannot start a line there.
 */
const BETWEEN_WORDS = new RegExp(
  String.raw`(?:${LETTER}|[,.:;!?]|\)(?! +[\u3000-\uffff])|(?<=${LETTER}\p{M}?)\p{M}) +${LETTER}`,
  "vy",
);
/** A word of Latin, Cyrillic, Hebrew, Arabic or Devanagari letters, which has no break inside. */
const PLAIN_WORD = /[A-Za-zÀ-ÖØ-öø-ɏЀ-ҁא-ת\u0620-\u0652\u0900-\u0963]+[,.]? */y;

// What is known about an offset of a segment.
const MAY_BREAK = 1;
const UNBREAKABLE = 2;

/**
 * Marks the UAX 14 and dictionary breaks that lie outside unbreakable spans. It adds a break before each span that
 * follows a space or a Markdown link's `](`, because UAX 14 allows none before `/` or `.` even there.
 */
function markBreaks(text: string, fits: (span: string) => boolean): Uint8Array {
  const marks = new Uint8Array(text.length + 1);
  linebreak ??= require("linebreak") as typeof import("linebreak");
  const breaker = new linebreak.LineBreaker(text);
  for (let found = breaker.nextBreak(); found; found = breaker.nextBreak()) {
    marks[found.position] = MAY_BREAK;
    checkpoint(64);
  }
  findDictionaryBreaks(text, (at) => {
    marks[at] = MAY_BREAK;
  });
  findUnbreakableSpans(text, fits, ({ start, end }) => {
    if (text[start - 1] === " " || text.endsWith("](", start)) marks[start] = MAY_BREAK;
    marks.fill(UNBREAKABLE, start + 1, end);
  });
  return marks;
}

/** Splits a line for the screen. No chunk is wider than a line, unless it is a single cluster. */
export class ScreenSplitter implements ChunkSplitter {
  private readonly plain: string;
  private readonly grid: ClusterGrid;
  private readonly width: number;
  private readonly measurer: WidthMeasurer;
  private readonly avoidsMarkers: boolean;
  /** Two trailing spaces are a hard break in Markdown, so `--refill` keeps them as part of the last chunk. */
  private readonly hasHardBreak: boolean;

  constructor({ line, grid, textWidth }: WrapLayout, hang: boolean, refill: boolean, measurer: WidthMeasurer) {
    this.plain = line.plain;
    this.grid = grid;
    this.width = textWidth;
    this.measurer = measurer;
    this.avoidsMarkers = hang || refill;
    this.hasHardBreak = refill && line.plain.endsWith("  ");
  }

  split(from: number, limit: number, sink: ChunkSink): number {
    const { plain, grid } = this;
    let start = Math.max(Math.min(limit, plain.length - 1), from);
    while (start > from && !this.startsSegment(start)) start--;
    if (start > from) sink.add(from, trimSpaces(plain, grid, from, start), false);
    let end = Math.max(Math.min(limit + 1, plain.length), start + 1);
    while (end < plain.length && !this.startsSegment(end)) end++;

    // Fast path: the library would dominate the cost of wrapping.
    PLAIN_WORD.lastIndex = start;
    const isPlain = grid.width(start, end) <= this.width && PLAIN_WORD.test(plain) && PLAIN_WORD.lastIndex === end;
    if (isPlain && !(this.hasHardBreak && end === plain.length))
      sink.add(start, trimSpaces(plain, grid, start, end), false);
    else this.splitSegment(start, end, sink);
    return end;
  }

  private startsSegment(at: number): boolean {
    const { plain, grid } = this;
    if (at < 2 || plain.charCodeAt(at - 1) !== 0x20 || plain.charCodeAt(at) === 0x20) return false;
    checkpoint(64);
    const wordEnd = trimSpaces(plain, grid, 1, at);
    BETWEEN_WORDS.lastIndex = wordEnd - 1;
    if (!BETWEEN_WORDS.test(plain) || !grid.isBoundary(at) || wordEnd === at) return false;
    return !(this.avoidsMarkers && looksLikeStructure(plain, at));
  }

  /** Splits any range that starts and ends with a segment. */
  splitSegment(from: number, to: number, sink: ChunkSink): void {
    const { plain, grid, width, measurer } = this;
    const marks = markBreaks(plain.slice(from, to), (span) => measurer.maxLineWidth(span) <= width);

    // The latest chunk is held back, because the next one may have to be merged into it.
    let [heldStart, heldEnd, heldHyphen] = [from, from, false];
    let start = from;
    const endChunk = (next: number, hasHyphen: boolean): void => {
      const keepsSpaces = this.hasHardBreak && next === plain.length && grid.width(start, next) <= width;
      const end = keepsSpaces ? next : trimSpaces(plain, grid, start, next);
      // A new line must not start with a chunk such as `-`, `1.` or `#`, which would make it an item or a heading.
      const isMerged =
        this.avoidsMarkers &&
        grid.width(heldStart, end) + Number(hasHyphen) <= width &&
        looksLikeStructure(plain, start);
      if (start > from && !isMerged) {
        sink.add(heldStart, heldEnd, heldHyphen);
        heldStart = start;
      }
      heldEnd = end;
      heldHyphen = hasHyphen;
      start = next;
      checkpoint(64);
    };

    /** Burmese has vowel signs that are clusters of their own, but cannot start a line. */
    const staysWithPrevious = (at: number): boolean =>
      marks[at - from] === UNBREAKABLE || /\p{Mc}/u.test(plain.charAt(at));
    for (let at = from; at < to; ) {
      const next = grid.ceil(at + 1);
      if (grid.width(start, next) > width && at > start && trimSpaces(plain, grid, at, next) > at) {
        // An overlong chunk is split before the cluster that overflows, or before that cluster's unbreakable span.
        let split = at;
        while (split > start && staysWithPrevious(split)) split = grid.floor(split - 1);
        endChunk(split > start && grid.width(split, next) <= width ? split : at, false);
      }
      at = next;
      if (marks[at - from] !== MAY_BREAK) continue;
      // If the hyphen does not fit or has no letter before it, the break shows none, as in any overlong word.
      const size = grid.width(start, at);
      endChunk(at, plain[at - 1] === SOFT_HYPHEN && at < plain.length && size > 0 && size < width);
    }
    sink.add(heldStart, heldEnd, heldHyphen);
  }
}
