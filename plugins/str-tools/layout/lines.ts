import { Output } from "../output.ts";
import { type Escape, parse } from "./parse.ts";
import { Style } from "./style.ts";
import { Styled } from "./styled.ts";

export interface Line {
  readonly text: Styled;
  /** LF, CRLF, a lone CR, or empty for the last line. */
  readonly ending: string;
  /** The line ending to use for new breaks in this line. Never a lone CR, which would make a terminal overwrite it. */
  readonly newline: string;
  /** False for the empty remainder after a final line ending, which may still contain escape sequences. */
  readonly isLine: boolean;
}

const NO_ESCAPES: readonly Escape[] = [];

/** Splits a text into lines. Each line inherits the style that the lines before it left open. */
export function* linesOf(text: string): Generator<Line> {
  const { plain, escapes } = parse(text);
  const find = (unit: string, from: number): number => {
    const at = plain.indexOf(unit, from);
    return at < 0 ? plain.length : at;
  };
  let inherited = Style.PLAIN;
  let newline = "\n";
  let taken = 0;
  let feed = -1;
  let carriageReturn = -1;
  /** The start of the line ending that `lineFeed` completes. A terminal driver can turn CRLF into CR CR LF. */
  let beforeFeed = 0;
  for (let start = 0; start <= plain.length; ) {
    if (carriageReturn < start) carriageReturn = find("\r", start);
    if (feed < start) {
      feed = find("\n", start);
      beforeFeed = feed;
      if (feed < plain.length) {
        while (beforeFeed > start && plain.charCodeAt(beforeFeed - 1) === 0x0d) beforeFeed--;
        newline = beforeFeed < feed ? "\r\n" : "\n";
      }
    }
    const end = Math.min(carriageReturn, beforeFeed);
    const stop = end < beforeFeed ? end : feed;
    let own = NO_ESCAPES;
    let ending = plain.slice(end, stop + 1);
    const first = taken;
    while (taken < escapes.length && (escapes[taken] as Escape).at <= stop) taken++;
    if (first < taken) {
      const all = escapes.slice(first, taken);
      const from = start;
      // An erase sequence after the CR clears the line but one before it does not, so it must stay inside the ending.
      const isLate = ({ at, isStyle }: Escape): boolean => at > end && !isStyle;
      const late = all.filter(isLate).map(({ sequence }) => sequence);
      if (late.length > 0) ending = `${ending.slice(0, -1)}${late.join("")}\n`;
      own = all.filter((each) => !isLate(each)).map((each) => ({ ...each, at: Math.min(each.at, end) - from }));
    }
    yield {
      text: new Styled(plain.slice(start, end), own, inherited),
      ending,
      newline,
      isLine: start < plain.length || start === 0,
    };
    inherited = own.at(-1)?.after ?? inherited;
    start = stop + 1;
  }
}

/** Transforms each line and joins the results with the original line endings. */
export function joinLines<L extends Line>(lines: Iterable<L>, change: (line: L) => string): string {
  const output = new Output();
  for (const line of lines) {
    output.add(line.isLine ? change(line) : line.text.piece());
    output.add(line.ending);
  }
  return output.toString();
}

export function mapLines(text: string, change: (line: Styled) => string): string {
  return joinLines(linesOf(text), (line) => change(line.text));
}
