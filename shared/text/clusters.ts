/** Extended grapheme clusters, by Unicode 17. */
import { collectGraphemes, countGraphemes, splitGraphemes } from "unicode-segmenter/grapheme";
import { Holdback, isLowSurrogate, type Meter, measureInPieces, PIECE } from "./pieces.ts";

export { splitGraphemes as clustersOf };

const ALONE = 1;
const JOINING = 2;

/** For each UTF-16 unit, once asked: whether it joins no neighbour of its own sort. Most letters do not. */
const sorts = new Uint8Array(0x10000);

function standsAlone(code: number): boolean {
  return (sorts[code] || learn(code)) === ALONE;
}

function learn(code: number): number {
  const character = String.fromCharCode(code);
  // Doubling it finds marks, prefixes and Hangul letters. Surrogates and CR join only others.
  const alone = code >> 11 !== 0x1b && code !== 0x0d && countGraphemes(character + character) === 2;
  sorts[code] = alone ? ALONE : JOINING;
  return alone ? ALONE : JOINING;
}

/**
 * The end of the shortest run of whole clusters from `start` that needs no look at the rules: usually one character.
 * This fast path spares most text the library's string for each cluster.
 */
export function runEnd(text: string, start: number): number {
  let before = standsAlone(text.charCodeAt(start));
  for (let at = start + 1; at < text.length; at++) {
    const here = standsAlone(text.charCodeAt(at));
    if (before && here) return at;
    before = here;
  }
  return text.length;
}

/** Where the last cluster starts. Only the tail is read, from a character that earlier ones cannot affect. */
export function lastClusterStart(text: string): number {
  for (let reach = 16; ; reach *= 8) {
    let start = Math.max(0, text.length - reach);
    while (start > 0 && !standsAlone(text.charCodeAt(start))) start--;
    const clusters = collectGraphemes(text.slice(start));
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
