/** Chooses where lines break. */
import { checkpoint } from "#text";
import { binarySearch } from "../layout/grid.ts";
import type { StringBuilder } from "../string-builder.ts";
import { type ChunkSink, type ChunkSplitter, LineWriter, type WrapLayout } from "./render.ts";

export function fitLines(layout: WrapLayout, splitter: ChunkSplitter, optimal: boolean, output: StringBuilder): void {
  const writer = new LineWriter(layout, output);
  const fitter = optimal ? new OptimalFitter(layout, writer) : new FirstFitter(layout, writer);
  for (let at = layout.first; at < layout.grid.length; ) at = splitter.split(at, fitter.limit, fitter);
  fitter.finish();
}

/** Returns the column from which a line's width counts. The first line has no hanging indent, and so more room. */
function startColumn({ grid, first, indent }: WrapLayout, start: number): number {
  return grid.column(start) + (start === first ? indent : 0);
}

/** Fills each line, and writes it as soon as a chunk overflows it. */
class FirstFitter implements ChunkSink {
  /** The offset up to which text fits on the current line. */
  limit = 0;
  private readonly layout: WrapLayout;
  private readonly writer: LineWriter;
  private start = 0;
  private end = 0;
  private hasHyphen = false;
  private lastColumn = 0;

  constructor(layout: WrapLayout, writer: LineWriter) {
    this.layout = layout;
    this.writer = writer;
    this.startLine(layout.first);
  }

  add(start: number, end: number, hasHyphen: boolean): void {
    if (start > this.start && this.layout.grid.column(end) + (hasHyphen ? 1 : 0) > this.lastColumn) {
      this.writer.write(this.start, this.end, this.hasHyphen);
      this.startLine(start);
    }
    this.end = end;
    this.hasHyphen = hasHyphen;
  }

  finish(): void {
    this.writer.finish(this.start, this.end);
  }

  private startLine(start: number): void {
    const { layout } = this;
    this.start = start;
    this.lastColumn = startColumn(layout, start) + layout.textWidth;
    this.limit = layout.grid.lastWithin(this.lastColumn);
  }
}

/**
 * A break has almost no effect on lines that are thousands of words away. So to bound its memory, a longer paragraph is
 * balanced this many chunks at a time, and the last quarter of them again with the chunks that follow.
 */
const WINDOW_CHUNKS = 1 << 16;

/** Collects chunks, since any of them may end a line. */
class OptimalFitter implements ChunkSink {
  readonly limit = 0;
  private readonly layout: WrapLayout;
  private readonly writer: LineWriter;
  /** For each chunk that is not written yet: its start, its end, and the width of its hyphen. */
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private readonly hyphens: number[] = [];
  private capacity = WINDOW_CHUNKS;

  constructor(layout: WrapLayout, writer: LineWriter) {
    this.layout = layout;
    this.writer = writer;
  }

  add(start: number, end: number, hasHyphen: boolean): void {
    const { starts, ends, hyphens } = this;
    if (starts.length === this.capacity) {
      const written = this.writeLines(starts.length - WINDOW_CHUNKS / 4);
      for (const list of [starts, ends, hyphens]) list.splice(0, written);
      this.capacity = 2 * starts.length + WINDOW_CHUNKS;
    }
    starts.push(start);
    ends.push(end);
    hyphens.push(hasHyphen ? 1 : 0);
  }

  finish(): void {
    const { starts, ends } = this;
    this.writer.finish(starts[this.writeLines(starts.length)] as number, ends.at(-1) as number);
  }

  /** Writes the lines that end before a chunk, and returns the first chunk that is left. */
  private writeLines(before: number): number {
    const { layout, starts, ends, hyphens } = this;
    const lefts = starts.map((start) => startColumn(layout, start));
    const rights = ends.map((end, index) => layout.grid.column(end) + (hyphens[index] as number));
    const span = (first: number, next: number): number => (rights[next - 1] as number) - (lefts[first] as number);
    let first = 0;
    for (const next of optimalFit({ count: starts.length, span }, layout.textWidth)) {
      if (next >= before) break;
      this.writer.write(starts[first] as number, ends[next - 1] as number, hyphens[next - 1] === 1);
      first = next;
    }
    return first;
  }
}

export interface ChunkWidths {
  readonly count: number;
  /** Returns the width of a line made of the chunks from `first` up to, but excluding, `next`. */
  span(first: number, next: number): number;
}

/** The penalty per line. It equals a gap of about 30 columns, so balancing rarely adds a line. */
const LINE_COST = 1000;

/**
 * Minimizes the sum of the squared gaps at the line ends, not counting the last line. The cost is convex: once a later
 * start is better for some line end, it stays better for all later ones. A queue of candidate starts therefore finds
 * the optimum in O(n log n) at any width. Returns, for each line, the index of the first chunk after it.
 */
export function optimalFit({ count, span }: ChunkWidths, width: number): number[] {
  const minCost = new Float64Array(count + 1);
  const lineStart = new Int32Array(count + 1);
  const fits = (first: number, next: number): boolean => next === first + 1 || span(first, next) <= width;
  const cost = (first: number, next: number): number => {
    const gap = width - span(first, next);
    if (gap < 0 && next > first + 1) return Number.POSITIVE_INFINITY;
    return (minCost[first] as number) + LINE_COST + (gap > 0 ? gap * gap : 0);
  };
  const isBetter = (later: number, earlier: number, next: number): boolean => {
    const rivalCost = cost(earlier, next);
    return rivalCost === Number.POSITIVE_INFINITY || cost(later, next) < rivalCost;
  };
  /** A start overtakes its rival within one line's worth of chunks, so an exponential search finds that quickly. */
  const findOvertaking = (later: number, rival: number, low: number): number => {
    let range = 1;
    while (low + range <= count && !isBetter(later, rival, low + range - 1)) range *= 2;
    const from = low + (range >> 1);
    return from + binarySearch(Math.min(low + range - 1, count) - from, (step) => isBetter(later, rival, from + step));
  };

  // Each candidate start, and the first line end for which it is the best.
  const starts = [0];
  const bestFrom = [1];
  let front = 0;
  for (let next = 1; next < count; next++) {
    checkpoint(64);
    while ((bestFrom[front + 1] ?? count) <= next) front++;
    lineStart[next] = starts[front] as number;
    minCost[next] = cost(starts[front] as number, next);

    let low = Math.max(bestFrom[bestFrom.length - 1] as number, next + 1);
    while (starts.length > front + 1 && isBetter(next, starts[starts.length - 1] as number, low)) {
      starts.pop();
      bestFrom.pop();
      low = Math.max(bestFrom[bestFrom.length - 1] as number, next + 1);
    }
    bestFrom.push(findOvertaking(next, starts[starts.length - 1] as number, low));
    starts.push(next);
  }

  let last = count - 1;
  for (let first = count - 2; first >= 0 && fits(first, count); first--) {
    if ((minCost[first] as number) <= (minCost[last] as number)) last = first;
  }
  const breaks = [count];
  for (let at = last; at > 0; at = lineStart[at] as number) breaks.push(at);
  return breaks.reverse();
}
