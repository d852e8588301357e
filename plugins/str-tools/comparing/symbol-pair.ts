import { checkpoint, countGraphemes, splitGraphemes } from "#text";

/**
 * Two texts with each grapheme cluster replaced by an integer symbol. Symbols in `a` and `b` match if their clusters
 * do.
 */
export interface SymbolPair {
  readonly a: Int32Array;
  readonly b: Int32Array;
  /** Every symbol is below this count, which is at most the shorter length plus one. */
  readonly symbolCount: number;
}

/** Only the shorter text's clusters get distinct symbols. Any other cluster matches nothing, so it gets 0. */
export function createSymbolPair(first: string, second: string): SymbolPair {
  const a = new Int32Array(countGraphemes(first));
  const b = new Int32Array(countGraphemes(second));
  const symbolsByCluster = new Map<string, number>();
  const fill = (target: Int32Array, text: string, addsSymbols: boolean): void => {
    let at = 0;
    for (const cluster of splitGraphemes(text)) {
      if (addsSymbols && !symbolsByCluster.has(cluster)) symbolsByCluster.set(cluster, symbolsByCluster.size + 1);
      target[at++] = symbolsByCluster.get(cluster) ?? 0;
      checkpoint();
    }
  };
  if (a.length <= b.length) {
    fill(a, first, true);
    fill(b, second, false);
  } else {
    fill(b, second, true);
    fill(a, first, false);
  }
  return { a, b, symbolCount: symbolsByCluster.size + 1 };
}
