/** Chooses where lines break. Both algorithms return, for each line, the index of the first chunk after it. */
import { checkpoint } from "#text";
import { binarySearch } from "../layout/styled-text.ts";

export interface ChunkWidths {
  readonly count: number;
  /** Returns the width of a line made of the chunks from `first` up to, but excluding, `next`. */
  span(first: number, next: number): number;
}

export function firstFit({ count, span }: ChunkWidths, width: number): number[] {
  const breaks: number[] = [];
  let first = 0;
  for (let next = 2; next <= count; next++) {
    if (span(first, next) <= width) continue;
    first = next - 1;
    breaks.push(first);
  }
  breaks.push(count);
  return breaks;
}

/** The penalty per line. It equals a gap of about 30 columns, so balancing rarely adds a line. */
const LINE_COST = 1000;

/**
 * Minimizes the sum of the squared gaps at the line ends, not counting the last line. The cost is convex: once a later
 * start is better for some line end, it stays better for all later ones. A queue of candidate starts therefore finds
 * the optimum in O(n log n) at any width.
 */
export function optimalFit({ count, span }: ChunkWidths, width: number): number[] {
  const minCost = new Float64Array(count + 1);
  const lineStart = new Int32Array(count + 1);
  const fits = (first: number, next: number): boolean => next === first + 1 || span(first, next) <= width;
  const cost = (first: number, next: number): number => {
    if (!fits(first, next)) return Number.POSITIVE_INFINITY;
    return (minCost[first] as number) + LINE_COST + Math.max(width - span(first, next), 0) ** 2;
  };
  const isBetter = (continuation: number, earlier: number, next: number): boolean =>
    !fits(earlier, next) || cost(continuation, next) < cost(earlier, next);

  // Each candidate start, and the first line end for which it is the best.
  const starts = [0];
  const bestFrom = [1];
  let front = 0;
  for (let next = 1; next < count; next++) {
    checkpoint(64);
    while ((bestFrom[front + 1] ?? count) <= next) front++;
    lineStart[next] = starts[front] as number;
    minCost[next] = cost(starts[front] as number, next);

    const from = (): number => Math.max(bestFrom.at(-1) as number, next + 1);
    while (starts.length > front + 1 && isBetter(next, starts.at(-1) as number, from())) {
      starts.pop();
      bestFrom.pop();
    }
    const [rival, low] = [starts.at(-1) as number, from()];
    // The new start overtakes its rival within one line's worth of chunks, so an exponential search finds that quickly.
    let range = 1;
    while (low + range <= count && !isBetter(next, rival, low + range - 1)) range *= 2;
    starts.push(next);
    bestFrom.push(low + binarySearch(Math.min(range, count - low), (step) => isBetter(next, rival, low + step)));
  }

  let last = count - 1;
  for (let first = count - 2; first >= 0 && fits(first, count); first--) {
    if ((minCost[first] as number) <= (minCost[last] as number)) last = first;
  }
  const breaks = [count];
  for (let at = last; at > 0; at = lineStart[at] as number) breaks.push(at);
  return breaks.reverse();
}
