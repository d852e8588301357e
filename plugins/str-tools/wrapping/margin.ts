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
  /** The quote and comment markers, excluding the marker of the comment that the line belongs to. */
  readonly repeated: readonly string[];
  readonly hasListMarker: boolean;
}

function createMargin(size: number, markers: readonly Marker[], comment?: CommentInfo): Margin {
  const repeated: string[] = [];
  let hasListMarker = false;
  for (const { at, text, continuation } of markers) {
    if (continuation === undefined) hasListMarker = true;
    else if (at >= (comment?.end ?? 0)) repeated.push(text);
  }
  return { size, markers, comment, repeated, hasListMarker };
}

const NO_MARGIN = createMargin(0, []);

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
  const code = plain.charCodeAt(from);
  if (code > 0x20 && code < 0xa0) return from;
  SPACES.lastIndex = from;
  SPACES.test(plain);
  return SPACES.lastIndex;
}

function parseMargin(plain: string, syntax: TextSyntax, block: BlockCommentLine | undefined): Margin {
  let at = skipSpaces(plain, 0);
  const detected = syntax.markerAt?.(plain, at);
  const isDetected = detected !== undefined;
  MARKER.lastIndex = 0;
  if (at === 0 && !block && !isDetected && !MARKER.test(plain)) return NO_MARGIN;

  const markers: Marker[] = [];
  const add = (text: string, continuation: string | undefined): void => {
    markers.push({ at, text, continuation });
    at = skipSpaces(plain, at + text.length);
    MARKER.lastIndex = at;
    checkpoint(64);
  };
  MARKER.lastIndex = at;
  if (block?.marker) add(block.marker.text, block.marker.continuation);
  else if (isDetected) add(detected, detected);
  for (let found = MARKER.exec(plain); found; found = MARKER.exec(plain)) add(found[0], found[1]);
  const first = markers[0];
  if (block && (block.marker || !isDetected)) {
    const { prefixKey, end, hasCode } = block;
    return createMargin(at, markers, { prefixKey, end, hasCode, isCertain: true });
  }
  if (first?.continuation === undefined || (first.text === ">" && !isDetected)) return createMargin(at, markers);
  const end = first.at + first.text.length;
  const comment = { prefixKey: plain.slice(0, end), end, hasCode: block?.hasCode ?? false, isCertain: isDetected };
  return createMargin(at, markers, comment);
}

export function* parseMargins(lines: Iterable<TextLine>, syntax: TextSyntax): Generator<LineWithMargin> {
  const blocks = syntax.kind === "guessed" ? new BlockCommentTracker() : undefined;
  const withMargin = (line: TextLine, nextLine: string): LineWithMargin => {
    const { text, ending, newline, isLine, sourceStart, sourceEnd } = line;
    const margin = parseMargin(text.plain, syntax, blocks?.read(text.plain, nextLine));
    return { text, ending, newline, isLine, sourceStart, sourceEnd, margin };
  };
  let pending: TextLine | undefined;
  for (const line of lines) {
    if (pending) yield withMargin(pending, line.text.plain);
    pending = line;
  }
  if (pending) yield withMargin(pending, "");
}

/** Returns the margin for continuation lines, which has the same width but spaces in place of list markers. */
export function hangingMargin({ text: line, margin }: LineWithMargin, measurer: WidthMeasurer): string {
  let result = "";
  let from = 0;
  for (const { at, text, continuation } of margin.markers) {
    result += line.plain.slice(from, at);
    result +=
      continuation === undefined ? " ".repeat(measurer.maxLineWidth(text)) : line.applyStyleAt(at, continuation);
    from = at + text.length;
  }
  return result + line.plain.slice(from, margin.size);
}
