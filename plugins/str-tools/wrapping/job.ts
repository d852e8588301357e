/** Renders one overlong line as several lines. */
import { type Ruler, TAB_SIZE } from "#text";
import type { Line } from "../layout/lines.ts";
import { firstWhere, type Grid, type Styled } from "../layout/styled.ts";
import { Output } from "../output.ts";
import { type Chunks, SOFT_HYPHEN } from "./chunks.ts";
import { firstFit, optimalFit } from "./fit.ts";
import { hangingMargin, type MarkedLine } from "./margin.ts";
import type { Paragraph } from "./paragraphs.ts";

/** A line that is measured and ready to wrap. */
export interface Job {
  readonly line: Styled;
  readonly grid: Grid;
  /** The index of the first grapheme cluster after the margin. */
  readonly first: number;
  /** The columns available for text on a continuation line. */
  readonly room: number;
  /** The extra indentation of continuation lines. The first line has that many more columns for text. */
  readonly indent: number;
  /** The text inserted at each break: the line ending and the next line's margin. */
  readonly separator: string;
}

export function flush({ text, newline }: Line, width: number, ruler: Ruler): Job {
  const line = text.withoutTabs(ruler);
  return { line, grid: line.grid(ruler), first: 0, room: width, indent: 0, separator: newline };
}

/** Returns undefined if the margin does not end at a cluster boundary before text. The margin keeps its tabs. */
export function hung(marked: MarkedLine | Paragraph, width: number, ruler: Ruler): Job | undefined {
  const { size } = marked.margin;
  const line = marked.text.withoutTabs(ruler, TAB_SIZE, (tab) => tab < size);
  const grid = line.grid(ruler);
  const first = firstWhere(grid.count, (i) => (grid.offsets[i] as number) >= size);
  if (first === grid.count || grid.offsets[first] !== size) return undefined;
  const indent = "indent" in marked ? marked.indent : 0;
  const separator = marked.newline + hangingMargin(marked, ruler) + " ".repeat(indent);
  return { line, grid, first, room: width - (grid.columns[first] as number) - indent, indent, separator };
}

/** Whether every cluster fits beside the margin. If not, `--hang` drops the margin rather than exceed the width. */
export function hasRoom({ grid: { count, columns }, first, room }: Job): boolean {
  for (let at = first; at < count; at++) if ((columns[at + 1] as number) - (columns[at] as number) > room) return false;
  return room >= 1;
}

export function setLines(job: Job, { starts, ends, hyphens }: Chunks, optimal: boolean): string {
  const { line, grid, room, indent, separator } = job;
  const { count, offsets, columns } = grid;
  const hyphenAt = (end: number): number => (hyphens.size > 0 && hyphens.has(end) ? 1 : 0);
  const span = (first: number, next: number): number => {
    const end = ends[next - 1] as number;
    return (
      (columns[end] as number) + hyphenAt(end) - (columns[starts[first] as number] as number) - (first ? 0 : indent)
    );
  };
  const output = new Output();
  let first = 0;
  let written = 0;
  for (const next of (optimal ? optimalFit : firstFit)({ count: starts.length, span }, room)) {
    const start = starts[first] as number;
    // Trailing spaces of the last line are not at a break, so they are kept if they fit.
    const keepsSpaces = next === starts.length && (columns[count] as number) - (columns[start] as number) <= room;
    const end = keepsSpaces ? count : (ends[next - 1] as number);
    const [from, to] = [first === 0 ? 0 : (offsets[start] as number), offsets[end] as number];
    first = next;
    // If the first word does not fit after the indentation, the indentation is dropped rather than left on its own
    // line.
    if (start === end) continue;
    const piece = line.piece(from, to);
    output.add(line.controls(written, from) + (written > 0 ? separator : ""));
    output.add(hyphenAt(end) ? showLastHyphen(piece) : piece);
    written = to;
  }
  output.add(line.controls(written, line.plain.length));
  return output.toString();
}

/** Makes the line's final soft hyphen visible. Only sequences that close a style can follow it. */
function showLastHyphen(piece: string): string {
  const at = piece.lastIndexOf(SOFT_HYPHEN);
  return `${piece.slice(0, at)}-${piece.slice(at + 1)}`;
}
