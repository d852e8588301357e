import { checkpoint, type Ruler } from "#text";
import { joinLines, type Line, linesOf } from "../layout/lines.ts";
import { type Chunks, chunksOf } from "./chunks.ts";
import { type Comments, commentsOf } from "./comments.ts";
import { flush, hasRoom, hung, type Job, setLines } from "./job.ts";
import { type MarkedLine, withMargins } from "./margin.ts";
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

type AnyLine = Line | MarkedLine | Paragraph;

export function wrap(text: string, options: WrapOptions, ruler: Ruler): string {
  const { hang, refill, reflow } = options;
  const wrapEach = (lines: Iterable<AnyLine>): string => joinLines(lines, (line) => wrapLine(line, options, ruler));
  if (!hang && !refill && !reflow) return wrapEach(linesOf(text));
  // A byte-order mark would hide the first line's marker.
  const mark = text.startsWith("\ufeff") ? "\ufeff" : "";
  const rest = text.slice(mark.length);
  const set = (source: string, comments: Comments): string => {
    const lines = withMargins(linesOf(source), comments);
    return wrapEach(refill || reflow ? paragraphsOf(lines, comments, reflow, ruler) : lines);
  };
  return mark + (reflow ? settled(rest, set) : set(rest, commentsOf(linesOf(rest))));
}

/** A safety bound. The second or third pass usually changes nothing. */
const MOST_PASSES = 16;

/**
 * Repeats a pass until the text stops changing, so that running the command again changes nothing. One pass is not
 * enough: a break drops the second space after a sentence or leaves an image alone on a line, which affects later
 * breaks.
 */
function settled(text: string, set: (source: string, comments: Comments) => string): string {
  let result = text;
  let wasSource = false;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const comments = commentsOf(linesOf(result));
    const next = set(result, comments);
    if (next === result) break;
    // A `#` comment that was joined into one line now looks like a heading, so its code would be rewrapped as prose.
    if (wasSource && !comments.isSource) return text;
    [result, wasSource] = [next, comments.isSource];
  }
  return result;
}

function wrapLine(line: AnyLine, options: WrapOptions, ruler: Ruler): string {
  const { width, hang, refill, reflow } = options;
  const { plain } = line.text;
  // Fast path for short lines, which need no grid. A long line skips it, to avoid being measured twice.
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

/** Two trailing spaces are a hard break in Markdown, so they are kept as part of the last chunk. */
function holdHardBreak({ line, grid: { count, columns }, room }: Job, { starts, ends }: Chunks): void {
  const cells = (columns[count] as number) - (columns[starts.at(-1) as number] as number);
  if (line.plain.endsWith("  ") && cells <= room) ends[ends.length - 1] = count;
}

/**
 * Merges a chunk such as `-`, `1.` or `#` into the one before it, so that no new line looks like an item or heading.
 */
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
