import { checkpoint, clustersOf, countClusters } from "#text";

/** Two texts with a number for each cluster. A number in one is equal to one in the other if their clusters are. */
export interface Pair {
  readonly a: Int32Array;
  readonly b: Int32Array;
  /** Every number is below this, which is at most one more than the shorter length. */
  readonly symbols: number;
}

/** Only the shorter text's clusters are told apart. All others are 0, since they match nothing. */
export function pairOf(first: string, second: string): Pair {
  const a = new Int32Array(countClusters(first));
  const b = new Int32Array(countClusters(second));
  const numbers = new Map<string, number>();
  const fill = (target: Int32Array, text: string, learns: boolean): void => {
    let at = 0;
    for (const cluster of clustersOf(text)) {
      if (learns && !numbers.has(cluster)) numbers.set(cluster, numbers.size + 1);
      target[at++] = numbers.get(cluster) ?? 0;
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
  return { a, b, symbols: numbers.size + 1 };
}
