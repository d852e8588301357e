/** Parses a line's margin: the indentation and the quote, comment and list markers before its text. */
import { checkpoint, type Ruler } from "#text";
import type { Line } from "../layout/lines.ts";
import { BlockComments, type InBlock } from "./block-comments.ts";
import type { Comments } from "./comments.ts";

interface Marker {
  readonly at: number;
  readonly text: string;
  /** What continuation lines have in place of the marker. Undefined for a list marker, which is replaced by spaces. */
  readonly later: string | undefined;
}

/** Describes the comment that a line belongs to. */
interface Comment extends Omit<InBlock, "marker"> {
  /** Whether the marker is known to start comments in this text. Without evidence, a `#` could also be a heading. */
  readonly isCertain: boolean;
}

export interface Margin {
  /** The length of the margin, which is the offset of the line's text. */
  readonly size: number;
  readonly markers: readonly Marker[];
  readonly comment: Comment | undefined;
}

export interface MarkedLine extends Line {
  readonly margin: Margin;
}

/**
 * Matches a marker that is repeated (group 1) or a list marker. `#` and `//` need no detection, so they also count
 * inside a quote or list. `#include`, `>=` and a year that ends a sentence do not match.
 */
const MARKER = /(>(?!=)|#{1,9}(?=[ \t]|$)|\/{2,9}!?)|(?:[-*+•]|\d{1,3}[.)])(?=[ \t]|$)/y;
const SPACES = /[\t\p{Zs}]*/uy;

function afterSpaces(plain: string, from: number): number {
  SPACES.lastIndex = from;
  SPACES.test(plain);
  return SPACES.lastIndex;
}

function marginOf(plain: string, comments: Comments, block: InBlock | undefined): Margin {
  const markers: Marker[] = [];
  let at = afterSpaces(plain, 0);
  const add = (text: string, later: string | undefined): void => {
    markers.push({ at, text, later });
    at = afterSpaces(plain, at + text.length);
  };
  const signs = comments.markerAt(plain, at);
  const isLearnt = signs !== undefined;
  if (block?.marker) add(block.marker.text, block.marker.later);
  else if (isLearnt) add(signs, signs);
  for (;;) {
    checkpoint(64);
    MARKER.lastIndex = at;
    const [text, repeated] = MARKER.exec(plain) ?? [];
    if (text === undefined) break;
    add(text, repeated);
  }
  const [first] = markers;
  if (block && (block.marker || !isLearnt)) return { size: at, markers, comment: { ...block, isCertain: true } };
  if (first?.later === undefined || first.text === ">") return { size: at, markers, comment: undefined };
  const end = first.at + first.text.length;
  const comment = { leader: plain.slice(0, end), end, hasCode: block?.hasCode ?? false, isCertain: isLearnt };
  return { size: at, markers, comment };
}

export function* withMargins(lines: Iterable<Line>, comments: Comments): Generator<MarkedLine> {
  const blocks = new BlockComments();
  const marked = (line: Line, below: string): MarkedLine => {
    const { plain } = line.text;
    return { ...line, margin: marginOf(plain, comments, blocks.read(plain, below)) };
  };
  let held: Line | undefined;
  for (const line of lines) {
    if (held) yield marked(held, line.text.plain);
    held = line;
  }
  if (held) yield marked(held, "");
}

/** Returns the quote and comment markers in a margin, excluding the marker of the comment that the line belongs to. */
export function repeatedMarkers({ markers, comment }: Margin): string[] {
  return markers.filter(({ at, later }) => later !== undefined && at >= (comment?.end ?? 0)).map(({ text }) => text);
}

/** Returns the margin for continuation lines, which has the same width but spaces in place of list markers. */
export function hangingMargin({ text: line, margin }: MarkedLine, ruler: Ruler): string {
  let result = "";
  let from = 0;
  for (const { at, text, later } of margin.markers) {
    result += line.plain.slice(from, at);
    result += later === undefined ? " ".repeat(ruler.widest(text)) : line.styleAt(at).around(later);
    from = at + text.length;
  }
  return result + line.plain.slice(from, margin.size);
}
