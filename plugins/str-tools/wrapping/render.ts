/** Renders one overlong line as several lines. */
import { TAB_SIZE, type WidthMeasurer } from "#text";
import type { TextLine } from "../layout/lines.ts";
import { binarySearch, type ClusterGrid, type StyledText } from "../layout/styled-text.ts";
import { StringBuilder } from "../string-builder.ts";
import { type Chunks, SOFT_HYPHEN } from "./chunks.ts";
import { firstFit, optimalFit } from "./fit.ts";
import { hangingMargin, type LineWithMargin } from "./margin.ts";
import type { Paragraph } from "./paragraphs.ts";

/** A line that is measured and ready to wrap. */
export interface WrapLayout {
  readonly line: StyledText;
  readonly grid: ClusterGrid;
  /** The index of the first grapheme cluster after the margin. */
  readonly first: number;
  /** The columns available for text on a continuation line. */
  readonly textWidth: number;
  /** The extra indentation of continuation lines. The first line has that many more columns for text. */
  readonly indent: number;
  /** The text inserted at each break: the line ending and the next line's margin. */
  readonly separator: string;
}

export function unindentedLayout({ text, newline }: TextLine, width: number, measurer: WidthMeasurer): WrapLayout {
  const line = text.expandTabs(measurer);
  return { line, grid: line.grid(measurer), first: 0, textWidth: width, indent: 0, separator: newline };
}

/** Returns undefined if the margin does not end at a cluster boundary before text. The margin keeps its tabs. */
export function hangingLayout(
  source: LineWithMargin | Paragraph,
  width: number,
  measurer: WidthMeasurer,
): WrapLayout | undefined {
  const { size } = source.margin;
  const line = source.text.expandTabs(measurer, TAB_SIZE, (tab) => tab < size);
  const grid = line.grid(measurer);
  const first = binarySearch(grid.count, (i) => (grid.offsets[i] as number) >= size);
  if (first === grid.count || grid.offsets[first] !== size) return undefined;
  const indent = "indent" in source ? source.indent : 0;
  const separator = source.newline + hangingMargin(source, measurer) + " ".repeat(indent);
  return { line, grid, first, textWidth: width - (grid.columns[first] as number) - indent, indent, separator };
}

/** Whether every cluster fits beside the margin. If not, `--hang` drops the margin rather than exceed the width. */
export function hasRoom({ grid: { count, columns }, first, textWidth }: WrapLayout): boolean {
  for (let at = first; at < count; at++)
    if ((columns[at + 1] as number) - (columns[at] as number) > textWidth) return false;
  return textWidth >= 1;
}

export function renderLines(layout: WrapLayout, { starts, ends, hyphens }: Chunks, optimal: boolean): string {
  const { line, grid, textWidth, indent, separator } = layout;
  const { count, offsets, columns } = grid;
  const hyphenAt = (end: number): number => (hyphens.size > 0 && hyphens.has(end) ? 1 : 0);
  const span = (first: number, next: number): number => {
    const end = ends[next - 1] as number;
    return (
      (columns[end] as number) + hyphenAt(end) - (columns[starts[first] as number] as number) - (first ? 0 : indent)
    );
  };
  const output = new StringBuilder();
  let first = 0;
  let written = 0;
  for (const next of (optimal ? optimalFit : firstFit)({ count: starts.length, span }, textWidth)) {
    const start = starts[first] as number;
    // Trailing spaces of the last line are not at a break, so they are kept if they fit.
    const keepsSpaces = next === starts.length && (columns[count] as number) - (columns[start] as number) <= textWidth;
    const end = keepsSpaces ? count : (ends[next - 1] as number);
    const [from, to] = [first === 0 ? 0 : (offsets[start] as number), offsets[end] as number];
    first = next;
    // If the first word does not fit after the indentation, the indentation is dropped rather than left on its own
    // line.
    if (start === end) continue;
    const render = line.render(from, to);
    output.add(line.controlsIn(written, from) + (written > 0 ? separator : ""));
    output.add(hyphenAt(end) ? showLastHyphen(render) : render);
    written = to;
  }
  output.add(line.controlsIn(written, line.plain.length));
  return output.toString();
}

/** Makes the line's final soft hyphen visible. Only sequences that close a style can follow it. */
function showLastHyphen(render: string): string {
  const at = render.lastIndexOf(SOFT_HYPHEN);
  return `${render.slice(0, at)}-${render.slice(at + 1)}`;
}
