/** Extended grapheme clusters (user-perceived characters), by the rules of Unicode 17. */
import { CHUNK_LENGTH, ChunkBuffer, type ChunkCounter, isLowSurrogate, measureInChunks } from "./chunks.ts";

let library: typeof import("unicode-segmenter/grapheme") | undefined;

/** Loads the library lazily: unpacking its tables would slow the first call of commands that never use it. */
function segmenter(): NonNullable<typeof library> {
  library ??= require("unicode-segmenter/grapheme") as NonNullable<typeof library>;
  return library;
}

export function splitGraphemes(text: string): IterableIterator<string> {
  return segmenter().splitGraphemes(text);
}

function countWithSegmenter(text: string): number {
  return segmenter().countGraphemes(text);
}

// Each UTF-16 code unit has one of three break classes, a simplification of Unicode's Grapheme_Cluster_Break property.

/** Starts a new cluster unless a JOINING code unit precedes it. Most letters are in this class. */
export const BASE = 1;
/** Extends the cluster before it, and has no effect on what follows. Most combining marks are in this class. */
export const EXTENDING = 2;
/** May join the next character to its cluster, as a virama, a zero-width joiner, CR or a surrogate can. */
export const JOINING = 3;

/** The break class of each UTF-16 code unit, or zero if it has not been computed yet. */
const breakClasses = new Uint8Array(0x10000);

export function getBreakClass(code: number): number {
  return breakClasses[code] || computeBreakClass(code);
}

/**
 * Finds a code unit's class by probing the library: does it join a copy of itself, and if so, does it also join a
 * following Indic consonant, emoji or Hangul syllable?
 */
function computeBreakClass(code: number): number {
  const unit = String.fromCharCode(code);
  const joinsNext = (other: string): boolean =>
    countWithSegmenter(other + unit + other) === countWithSegmenter(other + unit);
  let breakClass = countWithSegmenter(unit + unit) === 2 ? BASE : EXTENDING;
  const isSurrogate = code >> 11 === 0x1b;
  if (isSurrogate || code === 0x0d || (breakClass === EXTENDING && ["क", "©", "가"].some(joinsNext)))
    breakClass = JOINING;
  breakClasses[code] = breakClass;
  return breakClass;
}

/**
 * Returns the next position after `start` that is certainly a cluster boundary, using only the break classes. The
 * text up to there is called a run, and is usually one cluster. This fast path avoids the string that the library
 * allocates for each cluster.
 */
export function findRunEnd(text: string, start: number): number {
  let mayJoinNext = getBreakClass(text.charCodeAt(start)) === JOINING;
  for (let at = start + 1; at < text.length; at++) {
    const breakClass = getBreakClass(text.charCodeAt(at));
    if (breakClass === BASE && !mayJoinNext) return at;
    if (breakClass !== EXTENDING) mayJoinNext = breakClass === JOINING;
  }
  return text.length;
}

/**
 * Returns where the last cluster starts. It segments only the tail, from a character that earlier ones cannot affect.
 */
export function lastClusterStart(text: string): number {
  for (let lookback = 16; ; lookback *= 8) {
    let start = Math.max(0, text.length - lookback);
    while (start > 0 && getBreakClass(text.charCodeAt(start)) !== BASE) start--;
    const clusters = segmenter().collectGraphemes(text.slice(start));
    if (clusters.length > 1) return text.length - (clusters.at(-1) as string).length;
    if (start === 0) return 0;
  }
}

/** Counts the clusters of a stream. The last cluster of each chunk waits, since the next chunk may extend it. */
export function createGraphemeCounter(): ChunkCounter {
  let count = 0;
  const buffer = new ChunkBuffer((text, isFinal) => {
    const end = isFinal ? text.length : lastClusterStart(text);
    count += countWithSegmenter(text.slice(0, end));
    return end;
  });
  return buffer.toMeter(() => count);
}

export function countGraphemes(text: string): number {
  return text.length > CHUNK_LENGTH ? measureInChunks(createGraphemeCounter(), text) : countWithSegmenter(text);
}

export function countCodePoints(text: string): number {
  let count = text.length;
  for (let at = 0; at < text.length; at++) if (isLowSurrogate(text.charCodeAt(at))) count--;
  return count;
}
