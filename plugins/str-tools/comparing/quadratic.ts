/** Similarity measures that run in quadratic time. */
import { checkpoint } from "#text";
import type { SymbolPair } from "./symbol-pair.ts";

/** The limit on the product of the two lengths. It keeps the shorter below 2^15, so a symbol fits in a UTF-16 unit. */
export const MAX_LENGTH_PRODUCT = 1_000_000_000;

let distance: typeof import("fastest-levenshtein").distance | undefined;

function toCodeUnits(numbers: Int32Array): string {
  return Buffer.from(new Uint16Array(numbers).buffer).toString("utf16le");
}

/** The library compares 32 symbols per step, so within the limit it finishes quickly and needs no Ctrl-C check. */
export function levenshtein({ a, b }: SymbolPair): number {
  distance ??= (require("fastest-levenshtein") as typeof import("fastest-levenshtein")).distance;
  return distance(toCodeUnits(a), toCodeUnits(b));
}

/** These measures are symmetric, so their rows can be as short as the shorter text. */
function longerFirst({ a, b }: SymbolPair): [Int32Array, Int32Array] {
  return a.length >= b.length ? [a, b] : [b, a];
}

/**
 * The unrestricted distance, in which a swapped pair may be edited again. A swap helps only if its two symbols are
 * adjacent in one of the texts, so three rows and one saved value per column replace the whole table.
 */
export function damerauLevenshtein(pair: SymbolPair): number {
  const [long, short] = longerFirst(pair);
  const unreachable = long.length + short.length;
  let twoAbove = new Int32Array(short.length + 1).fill(unreachable);
  let above = new Int32Array(short.length + 1).map((_, column) => column);
  let row = new Int32Array(short.length + 1);
  /** For each column, the cost before a swap that starts at the last row that matched it, minus that row's index. */
  const swaps = new Int32Array(short.length + 1).fill(unreachable);
  for (let i = 1; i <= long.length; i++) {
    const symbol = long[i - 1];
    const previous = i > 1 ? long[i - 2] : -1;
    /** The cost before a swap that starts at the last column that matched this row, minus that column's index. */
    let swap = unreachable;
    row[0] = i;
    for (let j = 1; j <= short.length; j++) {
      let cost = above[j - 1] as number;
      if (symbol === short[j - 1]) {
        if (j > 1) swaps[j] = (above[j - 2] as number) - i;
        swap = (twoAbove[j - 1] as number) - j;
      } else {
        cost = Math.min(cost, above[j] as number, row[j - 1] as number) + 1;
        if (j > 1 && symbol === short[j - 2]) cost = Math.min(cost, (swaps[j] as number) + i);
        if (previous === short[j - 1]) cost = Math.min(cost, swap + j);
      }
      row[j] = cost;
    }
    [twoAbove, above, row] = [above, row, twoAbove];
    checkpoint(short.length + 1);
  }
  return above[short.length] as number;
}

export function longestSubsequence(pair: SymbolPair): number {
  const [long, short] = longerFirst(pair);
  const row = new Int32Array(short.length + 1);
  for (let i = 0; i < long.length; i++) {
    let diagonal = 0;
    for (let j = 1; j <= short.length; j++) {
      const above = row[j] as number;
      row[j] = long[i] === short[j - 1] ? diagonal + 1 : Math.max(above, row[j - 1] as number);
      diagonal = above;
    }
    checkpoint(short.length + 1);
  }
  return row[short.length] as number;
}

export function longestSubstring(pair: SymbolPair): number {
  const [long, short] = longerFirst(pair);
  const row = new Int32Array(short.length + 1);
  let longest = 0;
  for (let i = 0; i < long.length; i++) {
    for (let j = short.length; j > 0; j--) {
      const run = long[i] === short[j - 1] ? (row[j - 1] as number) + 1 : 0;
      row[j] = run;
      if (run > longest) longest = run;
    }
    checkpoint(short.length + 1);
  }
  return longest;
}
