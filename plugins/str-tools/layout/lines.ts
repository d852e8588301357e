import { StringBuilder } from "../string-builder.ts";
import { type EscapeSequence, parseEscapes } from "./parse.ts";
import { TextStyle } from "./style.ts";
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

const NO_ESCAPES: readonly EscapeSequence[] = [];

export function indexOrEnd(text: string, search: string, from: number): number {
  const at = text.indexOf(search, from);
  return at < 0 ? text.length : at;
}

/** Splits a text into lines. Each line inherits the style that the lines before it left open. */
export function* splitLines(text: string): Generator<TextLine> {
  const { plain, escapes } = parseEscapes(text);
  let inherited = TextStyle.PLAIN;
  let newline = "\n";
  let escapeIndex = 0;
  let lineFeed = -1;
  let carriageReturn = -1;
  /** The start of the line ending that `lineFeed` completes. A terminal driver can turn CRLF into CR CR LF. */
  let endingStart = 0;
  let sourceEnd = 0;
  for (let start = 0; start <= plain.length; ) {
    if (carriageReturn < start) carriageReturn = indexOrEnd(plain, "\r", start);
    if (lineFeed < start) {
      lineFeed = indexOrEnd(plain, "\n", start);
      endingStart = lineFeed;
      if (lineFeed < plain.length) {
        while (endingStart > start && plain.charCodeAt(endingStart - 1) === 0x0d) endingStart--;
        newline = endingStart < lineFeed ? "\r\n" : "\n";
      }
    }
    const end = Math.min(carriageReturn, endingStart);
    const stop = end < endingStart ? end : lineFeed;
    let lineEscapes = NO_ESCAPES;
    let ending = plain.slice(end, stop + 1);
    const sourceStart = sourceEnd;
    sourceEnd += Math.min(stop + 1, plain.length) - start;
    const first = escapeIndex;
    while (escapeIndex < escapes.length && (escapes[escapeIndex] as EscapeSequence).at <= stop) escapeIndex++;
    if (first < escapeIndex) {
      const all = escapes.slice(first, escapeIndex);
      const from = start;
      for (const { sequence, coveredLength } of all) sourceEnd += sequence.length - coveredLength;
      // An erase sequence after the CR clears the line but one before it does not, so it must stay inside the ending.
      const isAfterReturn = ({ at, isStyle }: EscapeSequence): boolean => at > end && !isStyle;
      const afterReturn = all.filter(isAfterReturn).map(({ sequence }) => sequence);
      if (afterReturn.length > 0) ending = `${ending.slice(0, -1)}${afterReturn.join("")}\n`;
      lineEscapes = all
        .filter((each) => !isAfterReturn(each))
        .map((each) => ({ ...each, at: Math.min(each.at, end) - from }));
    }
    yield {
      text: new StyledText(plain.slice(start, end), lineEscapes, inherited),
      ending,
      newline,
      isLine: start < plain.length || start === 0,
      sourceStart,
      sourceEnd,
    };
    inherited = lineEscapes.at(-1)?.styleAfter ?? inherited;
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

export function mapLines(text: string, transform: (line: StyledText) => string): string {
  return joinLines(splitLines(text), (line) => transform(line.text));
}
