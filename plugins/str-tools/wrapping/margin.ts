/** Parses a line's margin: the indentation and the quote, comment and list markers before its text. */
import { checkpoint, type WidthMeasurer } from "#text";
import type { TextLine } from "../layout/lines.ts";
import { type BlockCommentLine, BlockCommentTracker } from "./block-comments.ts";
import type { TextSyntax } from "./syntax.ts";

interface Marker {
  readonly at: number;
  readonly text: string;
  /** What continuation lines have in place of the marker. Undefined for a list marker, which is replaced by spaces. */
  readonly continuation: string | undefined;
}

/** Describes the comment that a line belongs to. */
interface CommentInfo extends Omit<BlockCommentLine, "marker"> {
  /** Whether the marker is known to start comments in this text. Without evidence, a `#` could also be a heading. */
  readonly isCertain: boolean;
}

export interface Margin {
  /** The length of the margin, which is the offset of the line's text. */
  readonly size: number;
  readonly markers: readonly Marker[];
  readonly comment: CommentInfo | undefined;
}

export interface LineWithMargin extends TextLine {
  readonly margin: Margin;
}

/**
 * Matches a marker that is repeated (group 1) or a list marker. `#` and `//` need no detection, so they also count
 * inside a quote or list. `#include`, `>=` and a year that ends a sentence do not match.
 */
const MARKER = /(>(?!=)|#{1,9}(?=[ \t]|$)|\/{2,9}!?)|(?:[-*+•]|\d{1,3}[.)])(?=[ \t]|$)/y;
const SPACES = /[\t\p{Zs}]*/uy;

function skipSpaces(plain: string, from: number): number {
  SPACES.lastIndex = from;
  SPACES.test(plain);
  return SPACES.lastIndex;
}

function parseMargin(plain: string, syntax: TextSyntax, block: BlockCommentLine | undefined): Margin {
  const markers: Marker[] = [];
  let at = skipSpaces(plain, 0);
  const add = (text: string, continuation: string | undefined): void => {
    markers.push({ at, text, continuation });
    at = skipSpaces(plain, at + text.length);
  };
  const detected = syntax.markerAt?.(plain, at);
  const isDetected = detected !== undefined;
  if (block?.marker) add(block.marker.text, block.marker.continuation);
  else if (isDetected) add(detected, detected);
  for (;;) {
    checkpoint(64);
    MARKER.lastIndex = at;
    const [text, repeated] = MARKER.exec(plain) ?? [];
    if (text === undefined) break;
    add(text, repeated);
  }
  const [first] = markers;
  if (block && (block.marker || !isDetected)) return { size: at, markers, comment: { ...block, isCertain: true } };
  if (first?.continuation === undefined || (first.text === ">" && !isDetected))
    return { size: at, markers, comment: undefined };
  const end = first.at + first.text.length;
  const comment = { prefixKey: plain.slice(0, end), end, hasCode: block?.hasCode ?? false, isCertain: isDetected };
  return { size: at, markers, comment };
}

export function* parseMargins(lines: Iterable<TextLine>, syntax: TextSyntax): Generator<LineWithMargin> {
  const blocks = syntax.kind === "guessed" ? new BlockCommentTracker() : undefined;
  const withMargin = (line: TextLine, nextLine: string): LineWithMargin => {
    const { plain } = line.text;
    return { ...line, margin: parseMargin(plain, syntax, blocks?.read(plain, nextLine)) };
  };
  let pending: TextLine | undefined;
  for (const line of lines) {
    if (pending) yield withMargin(pending, line.text.plain);
    pending = line;
  }
  if (pending) yield withMargin(pending, "");
}

/** Returns the quote and comment markers in a margin, excluding the marker of the comment that the line belongs to. */
export function repeatedMarkers({ markers, comment }: Margin): string[] {
  return markers
    .filter(({ at, continuation }) => continuation !== undefined && at >= (comment?.end ?? 0))
    .map(({ text }) => text);
}

/** Returns the margin for continuation lines, which has the same width but spaces in place of list markers. */
export function hangingMargin({ text: line, margin }: LineWithMargin, measurer: WidthMeasurer): string {
  let result = "";
  let from = 0;
  for (const { at, text, continuation } of margin.markers) {
    result += line.plain.slice(from, at);
    result +=
      continuation === undefined ? " ".repeat(measurer.maxLineWidth(text)) : line.styleAt(at).applyTo(continuation);
    from = at + text.length;
  }
  return result + line.plain.slice(from, margin.size);
}
