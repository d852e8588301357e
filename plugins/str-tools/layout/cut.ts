/** Truncation and slicing, which never cut through a grapheme cluster or an escape sequence. */
import { countCodePoints, type WidthMeasurer } from "#text";
import { mapLines } from "./lines.ts";
import { binarySearch, StyledText } from "./styled-text.ts";
import { WordBoundaries } from "./word-boundaries.ts";

/** A limit in these units is about storage, so it counts escape sequences, including those added to close a style. */
const STORAGE_SIZES = {
  bytes: (text: string): number => Buffer.byteLength(text),
  "code-points": (text: string): number => countCodePoints(text),
  "utf-16": (text: string): number => text.length,
};

type SizeUnit = "cells" | "graphemes" | "bytes" | "code-points" | "utf-16";

export interface TruncateOptions {
  readonly limit: number;
  readonly marker: string;
  readonly position: "end" | "start" | "middle";
  readonly unit: SizeUnit;
  readonly words: boolean;
}

/** A text indexed by grapheme cluster, so that any range of clusters can be measured or extracted. */
interface ClusterView {
  readonly count: number;
  readonly offsets: Int32Array;
  size(from: number, to: number): number;
  take(from: number, to: number): string;
}

function createClusterView(text: StyledText, unit: SizeUnit, measurer: WidthMeasurer): ClusterView {
  const { count, offsets, columns } = text.grid(measurer);
  const take = (from: number, to: number): string => text.render(offsets[from], offsets[to]);
  const size = (from: number, to: number): number => {
    if (unit === "cells") return (columns[to] as number) - (columns[from] as number);
    return unit === "graphemes" ? to - from : STORAGE_SIZES[unit](take(from, to));
  };
  return { count, offsets, take, size };
}

export function truncate(text: string, options: TruncateOptions, measurer: WidthMeasurer): string {
  if (options.unit !== "cells") return shorten(StyledText.parse(text), options, measurer);
  return mapLines(text, (line) =>
    measurer.maxLineWidth(line.plain) <= options.limit
      ? line.render()
      : shorten(line.expandTabs(measurer), options, measurer),
  );
}

function shorten(
  text: StyledText,
  { limit, marker, position, unit, words }: TruncateOptions,
  measurer: WidthMeasurer,
): string {
  const { count, offsets, size, take } = createClusterView(text, unit, measurer);
  if (size(0, count) <= limit) return take(0, count);
  const markerView = createClusterView(StyledText.parse(marker), unit, measurer);
  const markerSize = markerView.size(0, markerView.count);
  const available = markerSize <= limit ? limit - markerSize : limit;

  /** Returns how many clusters fit in the budget. Only in cells can a cluster have no size. */
  const countFitting = (maxClusters: number, budget: number, measure: (clusters: number) => number): number =>
    binarySearch(
      unit === "cells" ? maxClusters : Math.min(maxClusters, budget),
      (fewer) => measure(fewer + 1) > budget,
    );
  const headSize = (clusters: number): number => (clusters === 0 ? 0 : size(0, clusters));
  const tailSize = (clusters: number): number => (clusters === 0 ? 0 : size(count - clusters, count));

  const boundaries = words ? new WordBoundaries(text.plain) : undefined;
  const clusterAt = (offset: number): number => binarySearch(count, (i) => (offsets[i] as number) >= offset);
  const headWithin = (maxClusters: number, budget: number): number => {
    const clusters = countFitting(maxClusters, budget, headSize);
    const end = boundaries?.endBefore(offsets[clusters] as number);
    return end === undefined || headSize(clusterAt(end)) > budget ? clusters : clusterAt(end);
  };
  const tailWithin = (maxClusters: number, budget: number): number => {
    const clusters = countFitting(maxClusters, budget, tailSize);
    const start = boundaries?.startAfter(offsets[count - clusters] as number);
    return start === undefined || tailSize(count - clusterAt(start)) > budget ? clusters : count - clusterAt(start);
  };

  // Width that one side cannot use, because of a wide character or a whole word, goes to the other, left side first.
  let tail = position === "end" ? 0 : tailWithin(count, position === "start" ? available : Math.floor(available / 2));
  const head = position === "start" ? 0 : headWithin(count - tail, available - tailSize(tail));
  if (position === "middle") tail = tailWithin(count - head, available - headSize(head));

  const middle = markerSize <= limit ? markerView.take(0, markerView.count) : "";
  return (head > 0 ? take(0, head) : "") + middle + (tail > 0 ? take(count - tail, count) : "");
}

/** A negative `start` or `end` counts from the end of the text. */
export interface SliceBounds {
  readonly start: number;
  readonly end: number | null;
  readonly inclusive: boolean;
}

export function slice(text: string, bounds: SliceBounds, unit: "graphemes" | "cells", measurer: WidthMeasurer): string {
  const whole = StyledText.parse(text);
  const source = unit === "cells" ? whole.expandTabs(measurer) : whole;
  const { count, size, take } = createClusterView(source, unit, measurer);
  const total = size(0, count);
  const resolve = (index: number): number => (index < 0 ? total + index : index);
  const start = resolve(bounds.start);
  const stop = bounds.end === null ? total : resolve(bounds.end) + (bounds.inclusive ? 1 : 0);
  if (start <= 0 && stop >= total && (stop > 0 || bounds.end === null)) return whole.render();

  const from = binarySearch(count, (i) => size(0, i) >= start);
  // A zero-width cluster belongs with what follows it, so adjacent slices neither overlap nor lose anything.
  const to = stop >= total ? count : binarySearch(count, (i) => size(0, i + 1) > stop || size(0, i) >= stop);
  return from < to && start < stop && start < total ? take(from, to) : "";
}
