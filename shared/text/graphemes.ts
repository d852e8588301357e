/** Extended grapheme clusters, by Unicode 17. */
import { Holdback, isLowSurrogate, type Meter, measureInPieces, PIECE } from "./chunks.ts";

let library: typeof import("unicode-segmenter/grapheme") | undefined;

/** Loaded late: unpacking its tables would be much of a first call that needs no clusters. */
function segmenter(): NonNullable<typeof library> {
  library ??= require("unicode-segmenter/grapheme") as NonNullable<typeof library>;
  return library;
}

export function clustersOf(text: string): IterableIterator<string> {
  return segmenter().splitGraphemes(text);
}

function countGraphemes(text: string): number {
  return segmenter().countGraphemes(text);
}

/** Joins no neighbour but those below. Most letters are of this sort. */
export const ALONE = 1;
/** Joins only what is before it, as most marks do. */
export const TRAILING = 2;
/** May draw in what follows, as a virama, a joiner or half a surrogate pair may. */
export const JOINING = 3;

/** The sort of each UTF-16 unit, once asked. */
const sorts = new Uint8Array(0x10000);

export function sortOf(code: number): number {
  return sorts[code] || learn(code);
}

/** Asks the library: does the unit join itself, and if so a consonant, a picture or a syllable after it? */
function learn(code: number): number {
  const unit = String.fromCharCode(code);
  const draws = (other: string): boolean => countGraphemes(other + unit + other) === countGraphemes(other + unit);
  let sort = countGraphemes(unit + unit) === 2 ? ALONE : TRAILING;
  if (code >> 11 === 0x1b || code === 0x0d || (sort === TRAILING && ["क", "©", "가"].some(draws))) sort = JOINING;
  sorts[code] = sort;
  return sort;
}

/**
 * The end of a run of whole clusters from `start`, found without a look at the rules. It is usually one cluster.
 * This fast path spares most text the library's string for each cluster.
 */
export function runEnd(text: string, start: number): number {
  let open = sortOf(text.charCodeAt(start)) === JOINING;
  for (let at = start + 1; at < text.length; at++) {
    const sort = sortOf(text.charCodeAt(at));
    if (sort === ALONE && !open) return at;
    if (sort !== TRAILING) open = sort === JOINING;
  }
  return text.length;
}

/** Where the last cluster starts. Only the tail is read, from a character that earlier ones cannot affect. */
export function lastClusterStart(text: string): number {
  for (let reach = 16; ; reach *= 8) {
    let start = Math.max(0, text.length - reach);
    while (start > 0 && sortOf(text.charCodeAt(start)) !== ALONE) start--;
    const clusters = segmenter().collectGraphemes(text.slice(start));
    if (clusters.length > 1) return text.length - (clusters.at(-1) as string).length;
    if (start === 0) return 0;
  }
}

export function clusterMeter(): Meter {
  let count = 0;
  const holdback = new Holdback((text, last) => {
    const end = last ? text.length : lastClusterStart(text);
    count += countGraphemes(text.slice(0, end));
    return end;
  });
  return holdback.meter(() => count);
}

export function countClusters(text: string): number {
  return text.length > PIECE ? measureInPieces(clusterMeter(), text) : countGraphemes(text);
}

export function countCodePoints(text: string): number {
  let count = text.length;
  for (let at = 0; at < text.length; at++) if (isLowSurrogate(text.charCodeAt(at))) count--;
  return count;
}
