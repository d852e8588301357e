import {
  checkpoint,
  findEscapes,
  findOverstrikes,
  hasEscapes,
  splitGraphemes,
  stripEscapes,
  stripOverstrikes,
  tabWidth,
  type WidthMeasurer,
} from "#text";
import { findMatches } from "../grapheme-boundaries.ts";

export type TextUnit = "cells" | "graphemes" | "bytes";

/** A range of the source text, and the visible text that it stands for. */
interface Styling {
  readonly start: number;
  readonly end: number;
  readonly letter: string;
}

/** Yields each match's position. Clusters and columns agree with `str slice`, and bytes with `str substring`. */
export function locate(text: string, needle: string, unit: TextUnit, measurer: WidthMeasurer): Generator<number> {
  // A search for an escape sequence or a backspace must see the raw text.
  const isRaw = hasEscapes(needle) || needle.includes("\b");
  const unescaped = isRaw ? text : stripEscapes(text);
  const plain = isRaw ? text : stripOverstrikes(unescaped);
  const matches = findMatches(plain, needle);
  if (unit !== "bytes") return clusterPositions(plain, matches, unit === "cells" ? measurer : undefined);
  if (isRaw) return byteOffsets(text, matches);
  return byteOffsets(text, sourceOffsets(sourceOffsets(matches, findOverstrikes(unescaped)), escapeRanges(text)));
}

/** Counts clusters, or with a measurer their columns. Line endings have no width, so columns keep increasing. */
function* clusterPositions(text: string, offsets: Iterable<number>, measurer?: WidthMeasurer): Generator<number> {
  const clusters = splitGraphemes(text);
  let at = 0;
  let position = 0;
  let lineStart = 0;
  for (const offset of offsets) {
    while (at < offset) {
      const cluster = clusters.next().value as string;
      checkpoint();
      at += cluster.length;
      if (!measurer) position++;
      else if (cluster === "\r" || cluster.endsWith("\n")) lineStart = position;
      else position += cluster === "\t" ? tabWidth(position - lineStart) : measurer.runWidth(cluster);
    }
    yield position;
  }
}

function* escapeRanges(text: string): Generator<Styling> {
  for (const { 0: sequence, index } of findEscapes(text))
    yield { start: index, end: index + sequence.length, letter: "" };
}

/** Converts ascending offsets in the visible text to offsets in the text that still has the styling. */
function* sourceOffsets(offsets: Iterable<number>, stylings: Iterator<Styling, undefined>): Generator<number> {
  let next = stylings.next().value;
  let shift = 0;
  for (const offset of offsets) {
    for (; next && next.start + next.letter.length <= offset + shift; next = stylings.next().value) {
      checkpoint();
      shift += next.end - next.start - next.letter.length;
    }
    yield offset + shift;
  }
}

function* byteOffsets(text: string, offsets: Iterable<number>): Generator<number> {
  let bytes = 0;
  let from = 0;
  for (const offset of offsets) {
    bytes += Buffer.byteLength(text.slice(from, offset));
    from = offset;
    yield bytes;
  }
}
