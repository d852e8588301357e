import { checkpoint, type Ruler } from "#text";
import { joinLines, type Line, linesOf } from "../layout/lines.ts";
import { firstWhere, type Grid, type Styled } from "../layout/styled.ts";
import { Output } from "../output.ts";
import { type Chunks, chunksOf, SOFT_HYPHEN } from "./chunks.ts";
import { firstFit, optimalFit } from "./fit.ts";
import { hangingMargin, withMargins } from "./margin.ts";
import { looksLikeStructure, type Paragraph, paragraphsOf } from "./paragraphs.ts";

export interface WrapOptions {
  readonly width: number;
  readonly optimalFit: boolean;
  readonly hang: boolean;
  readonly refill: boolean;
}

/** A line that is too wide, and how to set it. */
interface Job {
  readonly line: Styled;
  readonly grid: Grid;
  /** The cluster after the margin, and the cells that the margin leaves. */
  readonly first: number;
  readonly room: number;
  /** What goes at a break: the line ending and the next line's margin. */
  readonly separator: string;
}

export function wrap(text: string, options: WrapOptions, ruler: Ruler): string {
  const { width, hang, refill } = options;
  const wrapLine = (line: Line | Paragraph): string => {
    const { plain } = line.text;
    // Short lines need no grid. Measuring a long one twice would cost more than it saves.
    if (plain.length <= width && ruler.widest(plain) <= width) return line.text.piece();
    const spaced = "spaced" in line ? line.spaced : line.text.withoutTabs(ruler);
    const grid = spaced.grid(ruler);
    if ((grid.columns[grid.count] as number) <= width) return line.text.piece();
    const flush = { line: spaced, grid, first: 0, room: width, separator: line.newline };
    const job = "margin" in line && (hang || line.mustHang) ? hung(flush, line, ruler) : flush;
    const chunks = chunksOf(spaced.plain, grid, job.first, job.room, ruler);
    if (refill) holdHardBreak(job, chunks);
    return setLines(job, hang || refill ? withoutFalseStarts(job, chunks) : chunks, options.optimalFit);
  };
  if (!hang && !refill) return joinLines(linesOf(text), wrapLine);
  const lines = withMargins(linesOf(text), ruler);
  return joinLines(refill ? paragraphsOf(lines) : lines, wrapLine);
}

/** A margin that leaves no room for the text is not repeated, since the width comes first. */
function hung(job: Job, line: Paragraph, ruler: Ruler): Job {
  const { count, offsets, columns } = job.grid;
  const first = firstWhere(count, (i) => (offsets[i] as number) >= line.margin.size);
  const room = job.room - (columns[first] as number);
  if (first === count || offsets[first] !== line.margin.size || room < 1) return job;
  for (let at = first; at < count; at++) if ((columns[at + 1] as number) - (columns[at] as number) > room) return job;
  return { ...job, first, room, separator: job.separator + hangingMargin(line, ruler) };
}

/** Two spaces at the end of a line are a break in Markdown, so they count as part of the last word. */
function holdHardBreak({ line, grid: { count, columns }, room }: Job, { starts, ends }: Chunks): void {
  const cells = (columns[count] as number) - (columns[starts.at(-1) as number] as number);
  if (line.plain.endsWith("  ") && cells <= room) ends[ends.length - 1] = count;
}

/** Ties a `-`, `1.` or `#` in a sentence to the chunk before it, so that no new line passes for an item or a title. */
function withoutFalseStarts({ line, grid: { offsets, columns }, room }: Job, chunks: Chunks): Chunks {
  const starts: number[] = [];
  const ends: number[] = [];
  for (const [index, start] of chunks.starts.entries()) {
    checkpoint();
    const end = chunks.ends[index] as number;
    const cells = (columns[end] as number) - (columns[starts.at(-1) ?? 0] as number) + Number(chunks.hyphens.has(end));
    if (index > 0 && cells <= room && looksLikeStructure(line.plain, offsets[start] as number)) ends.pop();
    else starts.push(start);
    ends.push(end);
  }
  return { ...chunks, starts, ends };
}

function setLines({ line, grid, room, separator }: Job, { starts, ends, hyphens }: Chunks, optimal: boolean): string {
  const { count, offsets, columns } = grid;
  const hyphenAt = (end: number): number => (hyphens.size > 0 && hyphens.has(end) ? 1 : 0);
  const span = (first: number, next: number): number => {
    const end = ends[next - 1] as number;
    return (columns[end] as number) + hyphenAt(end) - (columns[starts[first] as number] as number);
  };
  const output = new Output();
  let first = 0;
  let written = 0;
  for (const next of (optimal ? optimalFit : firstFit)({ count: starts.length, span }, room)) {
    const start = starts[first] as number;
    // Spaces that end the text are at no break, so they stay if they fit.
    const keepsSpaces = next === starts.length && (columns[count] as number) - (columns[start] as number) <= room;
    const end = keepsSpaces ? count : (ends[next - 1] as number);
    const [from, to] = [first === 0 ? 0 : (offsets[start] as number), offsets[end] as number];
    first = next;
    // Indentation that leaves no room for the first word makes no line of its own.
    if (start === end) continue;
    const piece = line.piece(from, to);
    output.add(line.controls(written, from) + (written > 0 ? separator : ""));
    output.add(hyphenAt(end) ? showLastHyphen(piece) : piece);
    written = to;
  }
  output.add(line.controls(written, line.plain.length));
  return output.toString();
}

/** Only the sequences that close a style come after it. */
function showLastHyphen(piece: string): string {
  const at = piece.lastIndexOf(SOFT_HYPHEN);
  return `${piece.slice(0, at)}-${piece.slice(at + 1)}`;
}
