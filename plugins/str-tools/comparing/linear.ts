/** Similarity measures that run in linear time. */
import { checkpoint } from "#text";
import type { SymbolPair } from "./symbol-pair.ts";

/** Every position beyond the end of the shorter text counts as a difference. */
export function hamming({ a, b }: SymbolPair): number {
  let differing = Math.max(a.length, b.length);
  for (let at = Math.min(a.length, b.length) - 1; at >= 0; at--) if (a[at] === b[at]) differing--;
  return differing;
}

/** The number of transpositions is half the number of out-of-order matches, rounded down. */
export function jaro({ a, b, symbolCount }: SymbolPair): number {
  if (a.length === 0 || b.length === 0) return a.length === b.length ? 1 : 0;
  const window = Math.max(0, (Math.max(a.length, b.length) >> 1) - 1);
  // A linked list of each symbol's positions in `b`. They are matched or skipped in order, which keeps this linear.
  const heads = new Int32Array(symbolCount).fill(-1);
  const next = new Int32Array(b.length);
  for (let at = b.length - 1; at >= 0; at--) {
    next[at] = heads[b[at] as number] as number;
    heads[b[at] as number] = at;
  }
  /** `matched` lists the symbols of `a` that have a match, and `taken` flags the matched positions of `b`. */
  const matched = new Int32Array(Math.min(a.length, b.length));
  const taken = new Uint8Array(b.length);
  let matches = 0;
  for (let at = 0; at < a.length; at++) {
    const symbol = a[at] as number;
    let position = heads[symbol] as number;
    while (position >= 0 && position < at - window) position = next[position] as number;
    if (position >= 0 && position <= at + window) {
      matched[matches++] = symbol;
      taken[position] = 1;
      position = next[position] as number;
    }
    heads[symbol] = position;
    checkpoint(1);
  }
  if (matches === 0) return 0;
  let outOfOrder = 0;
  for (let at = 0, index = 0; at < b.length; at++) if (taken[at] && b[at] !== matched[index++]) outOfOrder++;
  return (matches / a.length + matches / b.length + (matches - (outOfOrder >> 1)) / matches) / 3;
}

/** The bonus for a common prefix applies only to a Jaro score above this. */
const WINKLER_THRESHOLD = 0.7;

export function jaroWinkler(pair: SymbolPair): number {
  const { a, b } = pair;
  const score = jaro(pair);
  if (score <= WINKLER_THRESHOLD) return score;
  let prefix = 0;
  while (prefix < Math.min(4, a.length, b.length) && a[prefix] === b[prefix]) prefix++;
  return score + 0.1 * prefix * (1 - score);
}

/** Returns the size of the multiset intersection of the two texts. */
function overlap({ a, b, symbolCount }: SymbolPair): number {
  const counts = new Int32Array(symbolCount);
  for (const symbol of a) counts[symbol] = (counts[symbol] as number) + 1;
  let shared = 0;
  for (const symbol of b) {
    if (counts[symbol] === 0) continue;
    counts[symbol] = (counts[symbol] as number) - 1;
    shared++;
  }
  return shared;
}

function scoreByOverlap(pair: SymbolPair, score: (shared: number, a: number, b: number) => number): number {
  const { a, b } = pair;
  if (a.length === 0 || b.length === 0) return a.length === b.length ? 1 : 0;
  return score(overlap(pair), a.length, b.length);
}

export function jaccard(pair: SymbolPair): number {
  return scoreByOverlap(pair, (shared, a, b) => shared / (a + b - shared));
}

export function sorensenDice(pair: SymbolPair): number {
  return scoreByOverlap(pair, (shared, a, b) => (2 * shared) / (a + b));
}

export function cosine(pair: SymbolPair): number {
  return scoreByOverlap(pair, (shared, a, b) => shared / Math.sqrt(a * b));
}
