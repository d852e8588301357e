/** Splits a line into chunks: the pieces between which it may break. */
import { checkpoint, type WidthMeasurer } from "#text";
import type { ClusterGrid } from "../layout/styled-text.ts";
import { findLineBreaks } from "./breaks.ts";
import { findDictionaryBreaks } from "./dictionary.ts";
import { findUnbreakableSpans, type UnbreakableSpan } from "./unbreakable.ts";

export const SOFT_HYPHEN = "\u00ad";

/** The start and end of each chunk as grapheme cluster indexes, excluding its trailing spaces. */
export interface Chunks {
  readonly starts: number[];
  readonly ends: number[];
  /** The chunk ends at a soft hyphen, where a break displays a hyphen. */
  readonly hyphens: Set<number>;
}

/**
 * Returns the UAX 14 and dictionary breaks that lie outside unbreakable spans. It adds a break before each span that
 * follows a space or a Markdown link's `](`, because UAX 14 allows none before `/` or `.` even there.
 */
function findBreakOpportunities(
  text: string,
  unbreakable: readonly UnbreakableSpan[],
): ArrayLike<number> & Iterable<number> {
  const added = findDictionaryBreaks(text);
  const breaks = findLineBreaks(text);
  if (added.length === 0 && unbreakable.length === 0) return breaks;
  for (const { start } of unbreakable) if (text[start - 1] === " " || text.endsWith("](", start)) added.push(start);
  let index = 0;
  return Int32Array.from(breaks.concat(added))
    .sort()
    .filter((at, i, all) => {
      while ((unbreakable[index]?.end ?? Number.POSITIVE_INFINITY) <= at) index++;
      return at !== all[i - 1] && at <= (unbreakable[index]?.start ?? at);
    });
}

/** Splits the clusters from `first` onwards. No chunk is wider than `width`, unless it is a single cluster. */
export function splitIntoChunks(
  plain: string,
  { offsets, columns }: ClusterGrid,
  first: number,
  width: number,
  measurer: WidthMeasurer,
): Chunks {
  const base = offsets[first] as number;
  const text = plain.slice(base);
  const unbreakable = findUnbreakableSpans(text, (part) => measurer.maxLineWidth(part) <= width);
  const hasSoftHyphens = text.includes(SOFT_HYPHEN);
  const chunks: Chunks = { starts: [], ends: [], hyphens: new Set() };
  const isSpace = (index: number): boolean =>
    plain.charCodeAt(offsets[index] as number) === 0x20 && offsets[index + 1] === (offsets[index] as number) + 1;
  const widthBetween = (from: number, to: number): number => (columns[to] as number) - (columns[from] as number);

  let start = first;
  const endChunk = (next: number): void => {
    let end = next;
    while (end > start && isSpace(end - 1)) end--;
    chunks.starts.push(start);
    chunks.ends.push(end);
    start = next;
  };

  let index = 0;
  /** Burmese has vowel signs that are clusters of their own, but cannot start a line. */
  const isMark = (cluster: number): boolean => /\p{Mc}/u.test(plain.charAt(offsets[cluster] as number));
  /** Returns where to split a chunk that overflows at this cluster: before it, or before its unbreakable span. */
  const splitBefore = (cluster: number): number => {
    const at = (offsets[cluster] as number) - base;
    while ((unbreakable[index]?.end ?? Number.POSITIVE_INFINITY) <= at) index++;
    const from = base + (unbreakable[index]?.start ?? at);
    let split = cluster;
    while (split > start && ((offsets[split] as number) > from || isMark(split))) split--;
    return split > start && widthBetween(split, cluster + 1) <= width ? split : cluster;
  };

  let next = first;
  for (const found of findBreakOpportunities(text, unbreakable)) {
    const position = base + found;
    for (; (offsets[next] as number) < position; next++) {
      const overflows = (columns[next + 1] as number) - (columns[start] as number) > width;
      if (overflows && next > start && !isSpace(next)) endChunk(splitBefore(next));
    }
    checkpoint(64);
    // The line-breaking rules allow a few breaks inside a cluster, such as between a space and its mark.
    if (offsets[next] !== position || next === start) continue;
    if (hasSoftHyphens && plain[position - 1] === SOFT_HYPHEN && position < plain.length) {
      // If the hyphen does not fit or has no letter before it, the break shows none, as in any overlong word.
      if (widthBetween(start, next) > 0 && widthBetween(start, next) < width) chunks.hyphens.add(next);
    }
    endChunk(next);
  }
  return chunks;
}
