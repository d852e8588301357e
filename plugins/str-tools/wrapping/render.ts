/** Measures one overlong line, and writes it as several lines. */
import { TAB_SIZE, type WidthMeasurer } from "#text";
import { ClusterGrid } from "../layout/grid.ts";
import type { TextLine } from "../layout/lines.ts";
import type { StyledText } from "../layout/styled-text.ts";
import type { StringBuilder } from "../string-builder.ts";
import { hangingMargin, type LineWithMargin } from "./margin.ts";
import type { Paragraph } from "./paragraphs.ts";

export const SOFT_HYPHEN = "\u00ad";

/** A line that is measured and ready to wrap. */
export interface WrapLayout {
  readonly line: StyledText;
  readonly grid: ClusterGrid;
  /** The offset of the text after the margin. */
  readonly first: number;
  /** The columns available for text on a continuation line. */
  readonly textWidth: number;
  /** The extra indentation of continuation lines. The first line has that many more columns for text. */
  readonly indent: number;
  /** The text inserted at each break: the line ending and the next line's margin. */
  readonly separator: string;
}

/**
 * Expands the tabs after a margin. White space that is wider than a line is dropped at a break whatever its length, so
 * a longer run of tabs is cut short.
 */
function expandTextTabs(text: StyledText, marginSize: number, width: number, measurer: WidthMeasurer): StyledText {
  let [previous, run] = [-1, 0];
  return text.expandTabs(measurer, TAB_SIZE, (tab) => {
    if (tab < marginSize) return "\t";
    run = tab === previous + 1 ? run + 1 : 0;
    previous = tab;
    return (run - 2) * TAB_SIZE > width && text.plain[tab + 1] === "\t" ? "" : undefined;
  });
}

export function unindentedLayout({ text, newline }: TextLine, width: number, measurer: WidthMeasurer): WrapLayout {
  const line = expandTextTabs(text, 0, width, measurer);
  return {
    line,
    grid: new ClusterGrid(line.plain, measurer),
    first: 0,
    textWidth: width,
    indent: 0,
    separator: newline,
  };
}

/** Returns undefined if the margin does not end at a cluster boundary before text. The margin keeps its tabs. */
export function hangingLayout(
  source: LineWithMargin | Paragraph,
  width: number,
  measurer: WidthMeasurer,
): WrapLayout | undefined {
  const { size } = source.margin;
  const line = expandTextTabs(source.text, size, width, measurer);
  const grid = new ClusterGrid(line.plain, measurer);
  if (size === grid.length || !grid.isBoundary(size)) return undefined;
  const indent = "indent" in source ? source.indent : 0;
  const separator = source.newline + hangingMargin(source, measurer) + " ".repeat(indent);
  return { line, grid, first: size, textWidth: width - grid.column(size) - indent, indent, separator };
}

/** Whether every cluster fits beside the margin. If not, `--hang` drops the margin rather than exceed the width. */
export function hasRoom({ grid, first, textWidth }: WrapLayout): boolean {
  for (let at = first; at < grid.length; at++) if (grid.width(at, at + 1) > textWidth) return false;
  return textWidth >= 1;
}

/** Returns the end of a range without its trailing spaces. A space that is part of a longer cluster is text. */
export function trimSpaces(plain: string, grid: ClusterGrid, start: number, end: number): number {
  let at = end;
  while (at > start && plain.charCodeAt(at - 1) === 0x20 && grid.isBoundary(at - 1)) at--;
  return at;
}

export interface ChunkSink {
  /** `end` excludes the chunk's trailing spaces. With `hasHyphen`, a break there displays a soft hyphen. */
  add(start: number, end: number, hasHyphen: boolean): void;
}

/** Splits a line into chunks: the pieces between which it may break. */
export interface ChunkSplitter {
  /**
   * Adds one or more chunks from `from` onwards, and returns where the next one starts. The text before `limit` needs
   * no break, so it may be added as one chunk. Most words are therefore never examined.
   */
  split(from: number, limit: number, sink: ChunkSink): number;
}

export class LineWriter {
  private readonly layout: WrapLayout;
  private readonly output: StringBuilder;
  private written = 0;

  constructor(layout: WrapLayout, output: StringBuilder) {
    this.layout = layout;
    this.output = output;
  }

  write(start: number, end: number, hasHyphen: boolean): void {
    const { line, first, separator } = this.layout;
    // If the first word does not fit after the indentation, the indentation is dropped rather than left on its own
    // line.
    if (start === end) return;
    const from = start === first ? 0 : start;
    const text = line.render(from, end);
    this.output.add(line.controlsIn(this.written, from) + (this.written > 0 ? separator : ""));
    this.output.add(hasHyphen ? showLastHyphen(text) : text);
    this.written = end;
  }

  /** Writes the last line. Its trailing spaces are not at a break, so they stay if they fit. */
  finish(start: number, end: number): void {
    const { line, grid, textWidth } = this.layout;
    this.write(start, grid.width(start, grid.length) <= textWidth ? grid.length : end, false);
    this.output.add(line.controlsIn(this.written, grid.length));
  }
}

/** Makes the line's final soft hyphen visible. Only sequences that close a style can follow it. */
function showLastHyphen(render: string): string {
  const at = render.lastIndexOf(SOFT_HYPHEN);
  return `${render.slice(0, at)}-${render.slice(at + 1)}`;
}
