/** Truncation and slicing, which never cut through a grapheme cluster or an escape sequence. */
import { countCodePoints, TAB_SIZE, type WidthMeasurer } from "#text";
import { binarySearch, ClusterGrid } from "./grid.ts";
import { mapLines } from "./lines.ts";
import { indexOrEnd, parseStyled } from "./parse.ts";
import type { StyledText } from "./styled-text.ts";
import { WordBoundaries } from "./word-boundaries.ts";

/** A limit in these units is about storage, so it counts escape sequences, including those added to close a style. */
const STORAGE_SIZES = {
  bytes: (text: string): number => Buffer.byteLength(text),
  "code-points": (text: string): number => countCodePoints(text),
  "utf-16": (text: string): number => text.length,
};

const LONG_RANGE_SIZE = 1 << 22;

type SizeUnit = "cells" | "graphemes" | "bytes" | "code-points" | "utf-16";

export interface TruncateOptions {
  readonly limit: number;
  readonly marker: string;
  readonly position: "end" | "start" | "middle";
  readonly unit: SizeUnit;
  readonly words: boolean;
}

export function truncate(text: string, options: TruncateOptions, measurer: WidthMeasurer): string {
  if (options.unit !== "cells") return shorten(parseStyled(text), options, measurer);
  return mapLines(text, (line) =>
    measurer.maxLineWidth(line.plain) <= options.limit
      ? line.render()
      : shorten(expandOuterTabs(line, options.limit, measurer), options, measurer),
  );
}

/**
 * Expands the tabs within `reach` columns of either end, and a few more. The rest are dropped: they are in a part
 * that will be cut out, and as spaces would take eight times the memory.
 */
function expandOuterTabs(text: StyledText, reach: number, measurer: WidthMeasurer): StyledText {
  const { plain } = text;
  if (!plain.includes("\t")) return text;
  let [head, tail] = [-1, plain.length];
  // Each tab reaches a new tab stop. Half that distance allows for a space that joins the character next to it.
  for (let columns = -TAB_SIZE; columns <= reach && head < tail; columns += TAB_SIZE / 2) {
    head = indexOrEnd(plain, "\t", head + 1);
    if (head < tail) tail = plain.lastIndexOf("\t", tail - 1);
  }
  return text.expandTabs(measurer, TAB_SIZE, (tab) => (tab > head && tab < tail ? "" : undefined));
}

/** A text whose ranges can be measured in one unit. All offsets are cluster boundaries of the plain text. */
class MeasuredText {
  readonly text: StyledText;
  readonly grid: ClusterGrid;
  private readonly storageSize: ((text: string) => number) | undefined;

  constructor(text: StyledText, unit: SizeUnit, measurer: WidthMeasurer) {
    this.text = text;
    this.grid = new ClusterGrid(text.plain, unit === "cells" ? measurer : undefined);
    this.storageSize = unit === "cells" || unit === "graphemes" ? undefined : STORAGE_SIZES[unit];
  }

  size(from: number, to: number): number {
    if (!this.storageSize) return this.grid.width(from, to);
    const size = this.storageSize(this.text.render(from, to));
    // A search renders dozens of ranges, and the memory of long ones would otherwise add up.
    if (size > LONG_RANGE_SIZE) Bun.gc(true);
    return size;
  }

  /** A cluster takes at least one unit of storage, so a range with too many clusters need not be rendered. */
  fits(from: number, to: number, budget: number): boolean {
    return this.grid.width(from, to) <= budget && this.size(from, to) <= budget;
  }

  /** Returns the end of the longest head that fits, up to `maxEnd`. */
  headEnd(maxEnd: number, budget: number): number {
    const { grid } = this;
    const end = Math.min(grid.lastWithin(budget), maxEnd);
    if (!this.storageSize) return end;
    return grid.ceil(binarySearch(end, (at) => !this.fits(0, grid.ceil(at + 1), budget)));
  }

  /** Returns the start of the longest tail that fits, down to `minStart`. */
  tailStart(minStart: number, budget: number): number {
    const { grid } = this;
    const { length } = grid;
    const start = Math.max(grid.firstFrom(grid.column(length) - budget), minStart);
    if (!this.storageSize) return start;
    const overflows = (kept: number): boolean => !this.fits(grid.floor(length - kept - 1), length, budget);
    return grid.floor(length - binarySearch(length - start, overflows));
  }
}

function shorten(
  text: StyledText,
  { limit, marker, position, unit, words }: TruncateOptions,
  measurer: WidthMeasurer,
): string {
  const measured = new MeasuredText(text, unit, measurer);
  const { grid } = measured;
  const { length } = grid;
  if (measured.fits(0, length, limit)) return text.render();
  const styledMarker = parseStyled(marker);
  const markerSize = new MeasuredText(styledMarker, unit, measurer).size(0, styledMarker.plain.length);
  const available = markerSize <= limit ? limit - markerSize : limit;

  const boundaries = words ? new WordBoundaries(text.plain) : undefined;
  const headWithin = (maxEnd: number, budget: number): number => {
    const end = measured.headEnd(maxEnd, budget);
    const wordEnd = grid.ceil(boundaries?.endBefore(end) ?? end);
    return wordEnd === end || measured.fits(0, wordEnd, budget) ? wordEnd : end;
  };
  const tailWithin = (minStart: number, budget: number): number => {
    const start = measured.tailStart(minStart, budget);
    const wordStart = grid.ceil(boundaries?.startAfter(start) ?? start);
    return wordStart === start || measured.fits(wordStart, length, budget) ? wordStart : start;
  };
  const sizeOf = (from: number, to: number): number => (from < to ? measured.size(from, to) : 0);

  // Width that one side cannot use, because of a wide character or a whole word, goes to the other, left side first.
  let tail = position === "end" ? length : tailWithin(0, position === "start" ? available : Math.floor(available / 2));
  const head = position === "start" ? 0 : headWithin(tail, available - sizeOf(tail, length));
  if (position === "middle") tail = tailWithin(head, available - sizeOf(0, head));

  const middle = markerSize <= limit ? styledMarker.render() : "";
  return (head > 0 ? text.render(0, head) : "") + middle + (tail < length ? text.render(tail) : "");
}

/** A negative `start` or `end` counts from the end of the text. */
export interface SliceBounds {
  readonly start: number;
  readonly end: number | null;
  readonly inclusive: boolean;
}

export function slice(text: string, bounds: SliceBounds, unit: "graphemes" | "cells", measurer: WidthMeasurer): string {
  const whole = parseStyled(text);
  const spansMiddle = bounds.start >= 0 && (bounds.end ?? -1) < 0;
  const reach = spansMiddle ? Number.POSITIVE_INFINITY : Math.max(Math.abs(bounds.start), Math.abs(bounds.end ?? 0));
  const source = unit === "cells" ? expandOuterTabs(whole, reach, measurer) : whole;
  const { grid } = new MeasuredText(source, unit, measurer);
  const total = grid.column(grid.length);
  const resolve = (index: number): number => (index < 0 ? total + index : index);
  const start = resolve(bounds.start);
  const stop = bounds.end === null ? total : resolve(bounds.end) + (bounds.inclusive ? 1 : 0);
  if (start <= 0 && stop >= total && (stop > 0 || bounds.end === null)) return whole.render();

  const from = grid.firstFrom(start);
  // A zero-width cluster belongs with what follows it, so adjacent slices neither overlap nor lose anything.
  const to = stop >= total ? grid.length : Math.min(grid.lastWithin(stop), grid.firstFrom(stop));
  return from < to && start < stop && start < total ? source.render(from, to) : "";
}
