import { checkpoint, SIZE_LIMIT } from "#text";
import { checkResultSize, StringBuilder } from "../string-builder.ts";
import { EscapeList, NO_ESCAPES } from "./escapes.ts";
import { EscapeParser, indexOrEnd } from "./parse.ts";
import { StyledText } from "./styled-text.ts";

export interface TextLine {
  readonly text: StyledText;
  /** LF, CRLF, a lone CR, or empty for the last line. */
  readonly ending: string;
  /** The line ending to use for new breaks in this line. Never a lone CR, which would make a terminal overwrite it. */
  readonly newline: string;
  /** False for the empty remainder after a final line ending, which may still contain escape sequences. */
  readonly isLine: boolean;
  /** The line's range in the original text, including its escape sequences and its ending. */
  readonly sourceStart: number;
  readonly sourceEnd: number;
}

/** Splits a text into lines, parsing one at a time. Each inherits the style that the lines before it left open. */
export function* splitLines(source: string): Generator<TextLine> {
  const parser = new EscapeParser(source);
  const hasReturns = source.includes("\r");
  let newline = "\n";
  while (parser.at <= source.length) {
    const sourceStart = parser.at;
    const text = parser.read(true);
    const hasLineFeed = parser.at <= source.length;
    if (hasLineFeed) newline = hasReturns && text.plain.endsWith("\r") ? "\r\n" : "\n";
    const line = {
      text,
      ending: hasLineFeed ? "\n" : "",
      newline,
      isLine: hasLineFeed || text.plain !== "" || sourceStart === 0,
      sourceStart,
      sourceEnd: hasLineFeed ? parser.at : source.length,
    };
    if (hasReturns && text.plain.includes("\r")) yield* splitAtReturns(line);
    else yield line;
  }
}

/** Splits a line at its lone carriage returns, and moves those before its line feed into its ending. */
function* splitAtReturns({ text, ending: lineFeed, newline, sourceStart }: TextLine): Generator<TextLine> {
  const { plain, escapes } = text;
  // A terminal driver can turn CRLF into CR CR LF.
  let endingStart = plain.length;
  while (lineFeed && plain[endingStart - 1] === "\r") endingStart--;
  let index = 0;
  let sourceEnd = sourceStart;
  for (let start = 0; start <= plain.length; ) {
    const end = indexOrEnd(plain, "\r", start);
    const stop = end < endingStart ? end : plain.length;
    const inherited = text.styleBefore(index);
    const lineEscapes = escapes.offsetOf(index) <= stop ? new EscapeList() : NO_ESCAPES;
    const lineStart = sourceEnd;
    let ending = plain.slice(end, stop + 1);
    for (; escapes.offsetOf(index) <= stop; index++) {
      const item = escapes.get(index);
      sourceEnd += item.sequence.length - item.coveredLength;
      // An erase sequence after the CR clears the line but one before it does not, so it must stay inside the ending.
      if (escapes.offsetOf(index) > end && !item.isStyle) ending += item.sequence;
      else lineEscapes.add(Math.min(escapes.offsetOf(index), end) - start, item);
    }
    const isLast = stop === plain.length;
    sourceEnd += stop - start + (isLast ? lineFeed.length : 1);
    yield {
      text: new StyledText(plain.slice(start, end), lineEscapes, inherited),
      ending: isLast ? ending + lineFeed : ending,
      newline,
      isLine: start < plain.length,
      sourceStart: lineStart,
      sourceEnd,
    };
    start = stop + 1;
  }
}

/** Transforms each line and joins the results with the original line endings. */
export function joinLines<L extends TextLine>(lines: Iterable<L>, transform: (line: L) => string): string {
  const output = new StringBuilder();
  for (const line of lines) {
    output.add(line.isLine ? transform(line) : line.text.render());
    output.add(line.ending);
  }
  return output.toString();
}

/**
 * Like `joinLines`, for a transform without side effects. If the result grows fast enough to pass the size limit, all
 * of it is measured first, so that it is refused before it is built.
 */
export function mapLines(text: string, transform: (line: StyledText) => string): string {
  let size = 0;
  let isMeasured = false;
  return joinLines(splitLines(text), (line) => {
    const result = transform(line.text);
    size += result.length;
    if (!isMeasured && size > SIZE_LIMIT / 32 && (size / line.sourceEnd) * text.length > SIZE_LIMIT) {
      checkMappedSize(text, transform);
      isMeasured = true;
    }
    return result;
  });
}

function checkMappedSize(text: string, transform: (line: StyledText) => string): void {
  let size = 0;
  for (const { text: line, ending, isLine } of splitLines(text)) {
    const { length } = isLine ? transform(line) : "";
    size += length + ending.length;
    checkResultSize(size);
    checkpoint(length + 16);
  }
}
