import { Output } from "../output.ts";
import { Style } from "./style.ts";
import { type Escape, Styled } from "./styled.ts";

export interface Line {
  readonly text: Styled;
  /** LF, CRLF, or nothing for the last line. */
  readonly ending: string;
  /** What follows a final line ending is no line, though it may hold escapes. */
  readonly isLine: boolean;
}

const NO_ESCAPES: readonly Escape[] = [];

export function* linesOf(text: string): Generator<Line> {
  const { plain, escapes } = Styled.parse(text);
  let inherited = Style.PLAIN;
  let taken = 0;
  for (let start = 0; start <= plain.length; ) {
    const feed = plain.indexOf("\n", start);
    const stop = feed < 0 ? plain.length : feed;
    const end = feed > start && plain.charCodeAt(feed - 1) === 0x0d ? feed - 1 : stop;
    const first = taken;
    while (taken < escapes.length && (escapes[taken] as Escape).at <= stop) taken++;
    const from = start;
    const own =
      first === taken
        ? NO_ESCAPES
        : escapes.slice(first, taken).map((each) => ({ ...each, at: Math.min(each.at, end) - from }));
    yield {
      text: new Styled(plain.slice(start, end), own, inherited),
      ending: plain.slice(end, stop + 1),
      isLine: start < plain.length || start === 0,
    };
    inherited = own.at(-1)?.after ?? inherited;
    start = stop + 1;
  }
}

/** Changes each line and keeps the endings. `newline` is the ending to use for any new break in that line. */
export function mapLines(text: string, change: (line: Styled, newline: string) => string): string {
  const output = new Output();
  let newline = "\n";
  for (const { text: line, ending, isLine } of linesOf(text)) {
    newline = ending || newline;
    output.add(isLine ? change(line, newline) : line.piece());
    output.add(ending);
  }
  return output.toString();
}
