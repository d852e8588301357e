/** What stands before a line's text: its indentation, the markers that every line repeats, and list markers. */
import { checkpoint, type Ruler } from "#text";
import type { Line } from "../layout/lines.ts";
import { BlockComments, type InBlock } from "./block-comments.ts";
import type { Comments } from "./comments.ts";

interface Marker {
  readonly at: number;
  readonly text: string;
  /** What later lines have in its place. A list's marker is cleared. */
  readonly later: string | undefined;
}

/** What makes a line a comment. */
interface Comment extends Omit<InBlock, "marker"> {
  /** The text gave reason to think so. A `#` alone may as well start a heading. */
  readonly isCertain: boolean;
}

export interface Margin {
  /** Where the text starts. */
  readonly size: number;
  readonly markers: readonly Marker[];
  readonly comment: Comment | undefined;
}

export interface MarkedLine extends Line {
  readonly margin: Margin;
}

/**
 * A quote's marker, and two that need not be learnt, so that they count in a quote or a list too. `#include` and `>=`
 * are text, and so is the year that ends a sentence.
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

/** The markers of quotes and comments that stand inside the line's comment, or else all of them. */
export function repeatedMarkers({ markers, comment }: Margin): string[] {
  return markers.filter(({ at, later }) => later !== undefined && at >= (comment?.end ?? 0)).map(({ text }) => text);
}

/** The margin for the lines that follow this one: as wide, with list markers cleared. */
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
