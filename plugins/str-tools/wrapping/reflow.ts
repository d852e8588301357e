/** `--reflow`, `--syntax` and `--comment`: rewraps prose without changing what the text means to a program. */
import type { WidthMeasurer } from "#text";
import { splitLines } from "../layout/lines.ts";
import { StyledText } from "../layout/styled-text.ts";
import { buildString, type StringBuilder } from "../string-builder.ts";
import { fitLines } from "./fit.ts";
import { parseMargins } from "./margin.ts";
import { joinParagraphs, type Paragraph } from "./paragraphs.ts";
import { ReflowSplitter } from "./reflow-chunks.ts";
import { hangingLayout, type WrapLayout } from "./render.ts";
import type { TextSyntax } from "./syntax.ts";
import { commentSyntax } from "./syntax-comment.ts";
import { commitSyntax } from "./syntax-commit.ts";
import { guessSyntax } from "./syntax-guess.ts";
import { markdownSyntax } from "./syntax-markdown.ts";

export interface ReflowOptions {
  readonly width: number;
  readonly optimalFit: boolean;
  readonly refill: boolean;
  readonly syntax: "markdown" | "commit" | undefined;
  /** The marker of line comments. Spaces around it are ignored. */
  readonly comment: string | undefined;
}

/** A safety bound. The second or third pass usually changes nothing. */
const MAX_PASSES = 16;

const LONG_TEXT_LENGTH = 1 << 22;

/**
 * Repeats until the text stops changing, so that running the command again changes nothing. One pass is not enough: a
 * break drops the second space after a sentence or leaves an image alone on a line, which affects later breaks.
 */
export function reflow(text: string, options: ReflowOptions, measurer: WidthMeasurer): string {
  let result = text;
  let wasSource = false;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    let isSource = false;
    const next = buildString(result.length, (output) => {
      const syntax = createSyntax(result, options);
      isSource = syntax.isSource;
      reflowOnce(result, syntax, options, measurer, output);
    });
    if (next === result) break;
    // A `#` comment that was joined into one line now looks like a heading, so its code would be rewrapped as prose.
    if (wasSource && !isSource) return text;
    [result, wasSource] = [next, isSource];
    // Rewrapping one long paragraph leaves several copies of it, which would otherwise add up.
    if (text.length > LONG_TEXT_LENGTH) Bun.gc(true);
  }
  return result;
}

function createSyntax(text: string, { syntax, comment, refill }: ReflowOptions): TextSyntax {
  if (comment !== undefined) return commentSyntax(text, comment.trim(), refill);
  if (syntax === "markdown") return markdownSyntax();
  return syntax === "commit" ? commitSyntax(splitLines(text)) : guessSyntax(splitLines(text));
}

function reflowOnce(
  text: string,
  syntax: TextSyntax,
  options: ReflowOptions,
  measurer: WidthMeasurer,
  output: StringBuilder,
): void {
  // An escape sequence in a verbatim line is data, so a style that it leaves open must not be reopened in later lines.
  let ignoresOpenStyle = false;
  for (const line of joinParagraphs(parseMargins(splitLines(text), syntax), syntax, true, measurer)) {
    const isVerbatim = line.role === "verbatim";
    if (line.text.escapes.length > 0) ignoresOpenStyle = isVerbatim;
    if (isVerbatim) output.add(text.slice(line.sourceStart, line.sourceEnd));
    else {
      if (ignoresOpenStyle) line.text = new StyledText(line.text.plain);
      const layout = line.role === "prose" ? layOut(line, options.width, measurer) : undefined;
      if (layout) fitLines(layout, new ReflowSplitter(layout, line.joinOffsets, syntax), options.optimalFit, output);
      else output.add(line.text.render());
      output.add(line.ending);
    }
  }
}

/** Returns undefined for a paragraph that needs no break, or can have none. */
function layOut(line: Paragraph, width: number, measurer: WidthMeasurer): WrapLayout | undefined {
  const { plain } = line.text;
  if (plain.length <= width && measurer.maxLineWidth(plain) <= width) return undefined;
  return hangingLayout(line, width, measurer);
}
