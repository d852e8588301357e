import { checkpoint, type Ruler, TAB_SIZE } from "#text";
import { joinLines, type Line, linesOf } from "../layout/lines.ts";
import { firstWhere, type Grid, type Styled } from "../layout/styled.ts";
import { Output } from "../output.ts";
import { type Chunks, chunksOf, SOFT_HYPHEN } from "./chunks.ts";
import { Comments } from "./comments.ts";
import { firstFit, optimalFit } from "./fit.ts";
import { hangingMargin, type MarkedLine, withMargins } from "./margin.ts";
import { type Paragraph, paragraphsOf } from "./paragraphs.ts";
import { chunksAtSpaces } from "./spaces.ts";
import { looksLikeStructure } from "./structure.ts";

export interface WrapOptions {
  readonly width: number;
  readonly optimalFit: boolean;
  readonly hang: boolean;
  readonly refill: boolean;
  readonly reflow: boolean;
}

/** A line that is too wide, and how to set it. */
interface Job {
  readonly line: Styled;
  readonly grid: Grid;
  /** The cluster after the margin, and the cells that the margin leaves. */
  readonly first: number;
  readonly room: number;
  /** The cells that the first line has beyond those. */
  readonly indent: number;
  /** What goes at a break: the line ending and the next line's margin. */
  readonly separator: string;
}

type AnyLine = Line | MarkedLine | Paragraph;

export function wrap(text: string, options: WrapOptions, ruler: Ruler): string {
  const { hang, refill, reflow } = options;
  const wrapEach = (lines: Iterable<AnyLine>): string => joinLines(lines, (line) => wrapLine(line, options, ruler));
  if (!hang && !refill && !reflow) return wrapEach(linesOf(text));
  // A byte-order mark would hide the first line's marker.
  const mark = text.startsWith("\ufeff") ? "\ufeff" : "";
  const setOnce = (source: string): string => {
    const comments = new Comments(linesOf(source));
    const lines = withMargins(linesOf(source), comments);
    return wrapEach(refill || reflow ? paragraphsOf(lines, comments, reflow, ruler) : lines);
  };
  const rest = text.slice(mark.length);
  return mark + (reflow ? settled(rest, setOnce) : setOnce(rest));
}

const MOST_PASSES = 16;

/**
 * A break drops the second space after a sentence, and may leave an image alone on its line. The next run would then
 * break elsewhere, so it is made now.
 */
function settled(text: string, change: (text: string) => string): string {
  let result = text;
  for (let pass = 0, last: string | undefined; pass < MOST_PASSES && result !== last; pass++) {
    [last, result] = [result, change(result)];
  }
  return result;
}

function wrapLine(line: AnyLine, options: WrapOptions, ruler: Ruler): string {
  const { width, hang, refill, reflow } = options;
  const { plain } = line.text;
  // Short lines need no grid. Measuring a long one twice would cost more than it saves.
  if (plain.length <= width && ruler.widest(plain) <= width) return line.text.piece();
  if (reflow) return "seams" in line ? reflowed(line, options, ruler) : line.text.piece();
  const hangs = "margin" in line && (hang || ("mustHang" in line && line.mustHang));
  const hanging = hangs ? hung(line, width, ruler) : undefined;
  const job = hanging && hasRoom(hanging) ? hanging : flush(line, width, ruler);
  if ((job.grid.columns[job.grid.count] as number) <= width) return line.text.piece();
  const chunks = chunksOf(job.line.plain, job.grid, job.first, job.room, ruler);
  if (refill) holdHardBreak(job, chunks);
  return setLines(job, hang || refill ? withoutFalseStarts(job, chunks) : chunks, options.optimalFit);
}

function reflowed(paragraph: Paragraph, { width, optimalFit }: WrapOptions, ruler: Ruler): string {
  const job = hung(paragraph, width, ruler);
  if (!job) return paragraph.text.piece();
  return setLines(job, chunksAtSpaces(job.line.plain, job.grid, job.first, paragraph.seams), optimalFit);
}

function flush({ text, newline }: Line, width: number, ruler: Ruler): Job {
  const line = text.withoutTabs(ruler);
  return { line, grid: line.grid(ruler), first: 0, room: width, indent: 0, separator: newline };
}

/** The margin never moves, so it keeps its tabs. There is no job if no cluster starts where it ends. */
function hung(marked: MarkedLine | Paragraph, width: number, ruler: Ruler): Job | undefined {
  const { size } = marked.margin;
  const line = marked.text.withoutTabs(ruler, TAB_SIZE, (tab) => tab < size);
  const grid = line.grid(ruler);
  const first = firstWhere(grid.count, (i) => (grid.offsets[i] as number) >= size);
  if (first === grid.count || grid.offsets[first] !== size) return undefined;
  const indent = "indent" in marked ? marked.indent : 0;
  const separator = marked.newline + hangingMargin(marked, ruler) + " ".repeat(indent);
  return { line, grid, first, room: width - (grid.columns[first] as number) - indent, indent, separator };
}

/** Where the width comes first, a margin that leaves no room for the text is not repeated. */
function hasRoom({ grid: { count, columns }, first, room }: Job): boolean {
  for (let at = first; at < count; at++) if ((columns[at + 1] as number) - (columns[at] as number) > room) return false;
  return room >= 1;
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

function setLines(job: Job, { starts, ends, hyphens }: Chunks, optimal: boolean): string {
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
