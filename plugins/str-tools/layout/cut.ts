/** Truncation and slicing, which never cut through a grapheme cluster or an escape sequence. */
import type { Ruler } from "#text";
import { mapLines } from "./lines.ts";
import type { Unit } from "./locate.ts";
import { firstWhere, Styled } from "./styled.ts";
import { WordEdges } from "./word-edges.ts";

export interface Truncation {
  readonly limit: number;
  readonly marker: string;
  readonly position: "end" | "start" | "middle";
  readonly unit: Unit;
  readonly words: boolean;
}

/** A text indexed by grapheme cluster, so that any range of clusters can be measured or extracted. */
interface Tape {
  readonly count: number;
  readonly offsets: Int32Array;
  size(from: number, to: number): number;
  take(from: number, to: number): string;
}

function tapeOf(text: Styled, unit: Unit, ruler: Ruler): Tape {
  const { count, offsets, columns } = text.grid(ruler);
  const take = (from: number, to: number): string => text.piece(offsets[from], offsets[to]);
  const sizes: Record<Unit, Tape["size"]> = {
    cells: (from, to) => (columns[to] as number) - (columns[from] as number),
    graphemes: (from, to) => to - from,
    // A byte limit is about storage, so it counts escape sequences, including those added to close a style.
    bytes: (from, to) => Buffer.byteLength(take(from, to)),
  };
  return { count, offsets, take, size: sizes[unit] };
}

export function truncate(text: string, options: Truncation, ruler: Ruler): string {
  if (options.unit !== "cells") return shorten(Styled.parse(text), options, ruler);
  return mapLines(text, (line) =>
    ruler.widest(line.plain) <= options.limit ? line.piece() : shorten(line.withoutTabs(ruler), options, ruler),
  );
}

function shorten(text: Styled, { limit, marker, position, unit, words }: Truncation, ruler: Ruler): string {
  const { count, offsets, size, take } = tapeOf(text, unit, ruler);
  if (size(0, count) <= limit) return take(0, count);
  const mark = tapeOf(Styled.parse(marker), unit, ruler);
  const markSize = mark.size(0, mark.count);
  const room = markSize <= limit ? limit - markSize : limit;

  /** Returns how many clusters fit in the budget. Each takes at least a byte, which bounds the search in bytes. */
  const fitting = (most: number, budget: number, measure: (clusters: number) => number): number =>
    firstWhere(unit === "bytes" ? Math.min(most, budget) : most, (fewer) => measure(fewer + 1) > budget);
  const headSize = (clusters: number): number => (clusters === 0 ? 0 : size(0, clusters));
  const tailSize = (clusters: number): number => (clusters === 0 ? 0 : size(count - clusters, count));

  const edges = words ? new WordEdges(text.plain) : undefined;
  const clusterAt = (offset: number): number => firstWhere(count, (i) => (offsets[i] as number) >= offset);
  const headWithin = (most: number, budget: number): number => {
    const clusters = fitting(most, budget, headSize);
    const end = edges?.endBefore(offsets[clusters] as number);
    return end === undefined || headSize(clusterAt(end)) > budget ? clusters : clusterAt(end);
  };
  const tailWithin = (most: number, budget: number): number => {
    const clusters = fitting(most, budget, tailSize);
    const start = edges?.startAfter(offsets[count - clusters] as number);
    return start === undefined || tailSize(count - clusterAt(start)) > budget ? clusters : count - clusterAt(start);
  };

  // Width that one side cannot use, because of a wide character or a whole word, goes to the other, left side first.
  let tail = position === "end" ? 0 : tailWithin(count, position === "start" ? room : Math.floor(room / 2));
  const head = position === "start" ? 0 : headWithin(count - tail, room - tailSize(tail));
  if (position === "middle") tail = tailWithin(count - head, room - headSize(head));

  const middle = markSize <= limit ? mark.take(0, mark.count) : "";
  return (head > 0 ? take(0, head) : "") + middle + (tail > 0 ? take(count - tail, count) : "");
}

/** A negative `start` or `end` counts from the end of the text. */
export interface Bounds {
  readonly start: number;
  readonly end: number | null;
  readonly inclusive: boolean;
}

export function slice(text: string, bounds: Bounds, unit: "graphemes" | "cells", ruler: Ruler): string {
  const whole = Styled.parse(text);
  const source = unit === "cells" ? whole.withoutTabs(ruler) : whole;
  const { count, size, take } = tapeOf(source, unit, ruler);
  const total = size(0, count);
  const resolve = (index: number): number => (index < 0 ? total + index : index);
  const start = resolve(bounds.start);
  const stop = bounds.end === null ? total : resolve(bounds.end) + (bounds.inclusive ? 1 : 0);
  if (start <= 0 && stop >= total && (stop > 0 || bounds.end === null)) return whole.piece();

  const from = firstWhere(count, (i) => size(0, i) >= start);
  // A zero-width cluster belongs with what follows it, so adjacent slices neither overlap nor lose anything.
  const to = stop >= total ? count : firstWhere(count, (i) => size(0, i + 1) > stop || size(0, i) >= stop);
  return from < to && start < stop && start < total ? take(from, to) : "";
}
