import type { WidthMeasurer } from "#text";
import { joinLines, splitLines, type TextLine } from "../layout/lines.ts";
import { ScreenSplitter } from "./chunks.ts";
import { fitLines } from "./fit.ts";
import { type LineWithMargin, parseMargins } from "./margin.ts";
import { joinParagraphs, type Paragraph } from "./paragraphs.ts";
import { type ReflowOptions, reflow } from "./reflow.ts";
import { hangingLayout, hasRoom, unindentedLayout } from "./render.ts";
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
  if (layout.grid.column(layout.grid.length) <= width) return line.text.render();
  return fitLines(layout, new ScreenSplitter(layout, hang, refill, measurer), options.optimalFit);
}
