import { TAB_SIZE, type WidthMeasurer } from "#text";
import { splitLines, type TextLine } from "../layout/lines.ts";
import { countTabs } from "../layout/styled-text.ts";
import { buildString } from "../string-builder.ts";
import { ScreenSplitter } from "./chunks.ts";
import { fitLines } from "./fit.ts";
import { type LineWithMargin, parseMargins } from "./margin.ts";
import { joinParagraphs, type Paragraph } from "./paragraphs.ts";
import { type ReflowOptions, reflow } from "./reflow.ts";
import { hangingLayout, hasRoom, unindentedLayout, type WrapLayout } from "./render.ts";
import { guessSyntax } from "./syntax-guess.ts";

export interface WrapOptions extends ReflowOptions {
  readonly hang: boolean;
  readonly reflow: boolean;
}

type AnyLine = TextLine | LineWithMargin | Paragraph;

export function wrap(text: string, options: WrapOptions, measurer: WidthMeasurer): string {
  const { hang, refill } = options;
  const isReflow = options.reflow || options.syntax !== undefined || options.comment !== undefined;
  // A byte-order mark would hide the first line's marker.
  const byteOrderMark = (hang || refill || isReflow) && text.startsWith("\ufeff") ? "\ufeff" : "";
  const rest = text.slice(byteOrderMark.length);
  if (isReflow) return byteOrderMark + reflow(rest, options, measurer);
  const wrapped = buildString(rest.length + countTabs(rest) * (TAB_SIZE / 2), (output) => {
    for (const line of readLines(rest, options, measurer)) {
      const layout = line.isLine ? layOut(line, options, measurer) : undefined;
      if (layout) fitLines(layout, new ScreenSplitter(layout, hang, refill, measurer), options.optimalFit, output);
      else output.add(line.text.render());
      output.add(line.ending);
    }
  });
  return byteOrderMark + wrapped;
}

function readLines(text: string, { hang, refill }: WrapOptions, measurer: WidthMeasurer): Iterable<AnyLine> {
  if (!hang && !refill) return splitLines(text);
  const syntax = guessSyntax(splitLines(text));
  const lines = parseMargins(splitLines(text), syntax);
  return refill ? joinParagraphs(lines, syntax, false, measurer) : lines;
}

/** Returns undefined for a line that fits. */
function layOut(line: AnyLine, { width, hang }: WrapOptions, measurer: WidthMeasurer): WrapLayout | undefined {
  const { plain } = line.text;
  // Fast path for short lines, which need no grid. A long line skips it, to avoid being measured twice.
  if (plain.length <= width && measurer.maxLineWidth(plain) <= width) return undefined;
  const hangs = "margin" in line && line.margin.size < width && (hang || ("mustHang" in line && line.mustHang));
  const hanging = hangs ? hangingLayout(line, width, measurer) : undefined;
  const layout = hanging && hasRoom(hanging) ? hanging : unindentedLayout(line, width, measurer);
  return layout.grid.column(layout.grid.length) > width ? layout : undefined;
}
