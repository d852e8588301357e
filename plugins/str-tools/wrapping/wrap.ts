import { checkpoint, type WidthMeasurer } from "#text";
import { joinLines, splitLines, type TextLine } from "../layout/lines.ts";
import { type Chunks, splitIntoChunks } from "./chunks.ts";
import { type LineWithMargin, parseMargins } from "./margin.ts";
import { joinParagraphs, type Paragraph } from "./paragraphs.ts";
import { type ReflowOptions, reflow } from "./reflow.ts";
import { hangingLayout, hasRoom, renderLines, unindentedLayout, type WrapLayout } from "./render.ts";
import { looksLikeStructure } from "./structure.ts";
import { guessSyntax } from "./syntax-guess.ts";

export interface WrapOptions extends ReflowOptions {
  readonly hang: boolean;
  readonly reflow: boolean;
}

type AnyLine = TextLine | LineWithMargin | Paragraph;

export function wrap(text: string, options: WrapOptions, measurer: WidthMeasurer): string {
  const { hang, refill } = options;
  const isReflow = options.reflow || options.syntax !== undefined || options.comment !== undefined;
  const wrapEach = (lines: Iterable<AnyLine>): string => joinLines(lines, (line) => wrapLine(line, options, measurer));
  if (!hang && !refill && !isReflow) return wrapEach(splitLines(text));
  // A byte-order mark would hide the first line's marker.
  const byteOrderMark = text.startsWith("\ufeff") ? "\ufeff" : "";
  const rest = text.slice(byteOrderMark.length);
  if (isReflow) return byteOrderMark + reflow(rest, options, measurer);
  const syntax = guessSyntax(splitLines(rest));
  const lines = parseMargins(splitLines(rest), syntax);
  return byteOrderMark + wrapEach(refill ? joinParagraphs(lines, syntax, false, measurer) : lines);
}

function wrapLine(line: AnyLine, options: WrapOptions, measurer: WidthMeasurer): string {
  const { width, hang, refill } = options;
  const { plain } = line.text;
  // Fast path for short lines, which need no grid. A long line skips it, to avoid being measured twice.
  if (plain.length <= width && measurer.maxLineWidth(plain) <= width) return line.text.render();
  const hangs = "margin" in line && (hang || ("mustHang" in line && line.mustHang));
  const hanging = hangs ? hangingLayout(line, width, measurer) : undefined;
  const layout = hanging && hasRoom(hanging) ? hanging : unindentedLayout(line, width, measurer);
  if ((layout.grid.columns[layout.grid.count] as number) <= width) return line.text.render();
  const chunks = splitIntoChunks(layout.line.plain, layout.grid, layout.first, layout.textWidth, measurer);
  if (refill) keepHardBreak(layout, chunks);
  return renderLines(layout, hang || refill ? avoidFalseMarkers(layout, chunks) : chunks, options.optimalFit);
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
