import { checkpoint, type Ruler } from "#text";
import { joinLines, splitLines, type TextLine } from "../layout/lines.ts";
import { type Chunks, splitIntoChunks } from "./chunks.ts";
import { type CommentSyntax, detectComments } from "./detect-comments.ts";
import { type LineWithMargin, parseMargins } from "./margin.ts";
import { joinParagraphs, type Paragraph } from "./paragraphs.ts";
import { splitAtSpaces } from "./reflow-chunks.ts";
import { hangingLayout, hasRoom, renderLines, unindentedLayout, type WrapLayout } from "./render.ts";
import { looksLikeStructure } from "./structure.ts";

export interface WrapOptions {
  readonly width: number;
  readonly optimalFit: boolean;
  readonly hang: boolean;
  readonly refill: boolean;
  readonly reflow: boolean;
}

type AnyLine = TextLine | LineWithMargin | Paragraph;

export function wrap(text: string, options: WrapOptions, ruler: Ruler): string {
  const { hang, refill, reflow } = options;
  const wrapEach = (lines: Iterable<AnyLine>): string => joinLines(lines, (line) => wrapLine(line, options, ruler));
  if (!hang && !refill && !reflow) return wrapEach(splitLines(text));
  // A byte-order mark would hide the first line's marker.
  const byteOrderMark = text.startsWith("\ufeff") ? "\ufeff" : "";
  const rest = text.slice(byteOrderMark.length);
  const runPass = (source: string, comments: CommentSyntax): string => {
    const lines = parseMargins(splitLines(source), comments);
    return wrapEach(refill || reflow ? joinParagraphs(lines, comments, reflow, ruler) : lines);
  };
  return byteOrderMark + (reflow ? repeatUntilStable(rest, runPass) : runPass(rest, detectComments(splitLines(rest))));
}

/** A safety bound. The second or third pass usually changes nothing. */
const MAX_PASSES = 16;

/**
 * Repeats a pass until the text stops changing, so that running the command again changes nothing. One pass is not
 * enough: a break drops the second space after a sentence or leaves an image alone on a line, which affects later
 * breaks.
 */
function repeatUntilStable(text: string, runPass: (source: string, comments: CommentSyntax) => string): string {
  let result = text;
  let wasSource = false;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const comments = detectComments(splitLines(result));
    const next = runPass(result, comments);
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
  if (plain.length <= width && ruler.widest(plain) <= width) return line.text.render();
  if (reflow) return "joinOffsets" in line ? reflowParagraph(line, options, ruler) : line.text.render();
  const hangs = "margin" in line && (hang || ("mustHang" in line && line.mustHang));
  const hanging = hangs ? hangingLayout(line, width, ruler) : undefined;
  const layout = hanging && hasRoom(hanging) ? hanging : unindentedLayout(line, width, ruler);
  if ((layout.grid.columns[layout.grid.count] as number) <= width) return line.text.render();
  const chunks = splitIntoChunks(layout.line.plain, layout.grid, layout.first, layout.textWidth, ruler);
  if (refill) keepHardBreak(layout, chunks);
  return renderLines(layout, hang || refill ? avoidFalseMarkers(layout, chunks) : chunks, options.optimalFit);
}

function reflowParagraph(paragraph: Paragraph, { width, optimalFit }: WrapOptions, ruler: Ruler): string {
  const layout = hangingLayout(paragraph, width, ruler);
  if (!layout) return paragraph.text.render();
  return renderLines(
    layout,
    splitAtSpaces(layout.line.plain, layout.grid, layout.first, paragraph.joinOffsets),
    optimalFit,
  );
}

/** Two trailing spaces are a hard break in Markdown, so they are kept as part of the last chunk. */
function keepHardBreak({ line, grid: { count, columns }, textWidth }: WrapLayout, { starts, ends }: Chunks): void {
  const chunkWidth = (columns[count] as number) - (columns[starts.at(-1) as number] as number);
  if (line.plain.endsWith("  ") && chunkWidth <= textWidth) ends[ends.length - 1] = count;
}

/**
 * Merges a chunk such as `-`, `1.` or `#` into the one before it, so that no new line looks like an item or heading.
 */
function avoidFalseMarkers({ line, grid: { offsets, columns }, textWidth }: WrapLayout, chunks: Chunks): Chunks {
  const starts: number[] = [];
  const ends: number[] = [];
  for (const [index, start] of chunks.starts.entries()) {
    checkpoint();
    const end = chunks.ends[index] as number;
    const chunkWidth =
      (columns[end] as number) - (columns[starts.at(-1) ?? 0] as number) + Number(chunks.hyphens.has(end));
    if (index > 0 && chunkWidth <= textWidth && looksLikeStructure(line.plain, offsets[start] as number)) ends.pop();
    else starts.push(start);
    ends.push(end);
  }
  return { ...chunks, starts, ends };
}
