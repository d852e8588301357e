import { checkpoint, type Ruler } from "#text";
import { Output } from "../output.ts";
import { breaksIn } from "./breaks.ts";
import { firstFit, optimalFit } from "./fit.ts";
import { mapLines } from "./lines.ts";
import type { Grid, Styled } from "./styled.ts";

export function wrap(text: string, width: number, optimal: boolean, ruler: Ruler): string {
  return mapLines(text, (line, newline) => {
    // Short lines need no grid. Measuring a long one twice would cost more than it saves.
    if (line.plain.length <= width && ruler.widest(line.plain) <= width) return line.piece();
    const spaced = line.withoutTabs(ruler);
    const grid = spaced.grid(ruler);
    if ((grid.columns[grid.count] as number) <= width) return line.piece();
    return wrapLine(spaced, grid, width, optimal, newline);
  });
}

function wrapLine(line: Styled, grid: Grid, width: number, optimal: boolean, newline: string): string {
  const { count, offsets, columns } = grid;
  const { starts, ends } = wordsOf(line.plain, grid, width);
  const span = (first: number, next: number): number =>
    (columns[ends[next - 1] as number] as number) - (columns[starts[first] as number] as number);
  const output = new Output();
  let first = 0;
  let written = 0;
  let separator = "";
  for (const next of (optimal ? optimalFit : firstFit)({ count: starts.length, span }, width)) {
    const start = starts[first] as number;
    // Spaces that end the text are at no break, so they stay if they fit.
    const keepsSpaces = next === starts.length && (columns[count] as number) - (columns[start] as number) <= width;
    const end = keepsSpaces ? count : (ends[next - 1] as number);
    first = next;
    // Indentation that leaves no room for the first word makes no line of its own.
    if (start === end) continue;
    const [from, to] = [offsets[start] as number, offsets[end] as number];
    output.add(line.controls(written, from) + separator + line.piece(from, to));
    written = to;
    separator = newline;
  }
  output.add(line.controls(written, line.plain.length));
  return output.toString();
}

/** What lies between break opportunities, in clusters, less the spaces after it. Words wider than a line are split. */
function wordsOf(plain: string, { offsets, columns }: Grid, width: number): { starts: number[]; ends: number[] } {
  const starts: number[] = [];
  const ends: number[] = [];
  const isSpace = (index: number): boolean =>
    plain.charCodeAt(offsets[index] as number) === 0x20 && offsets[index + 1] === (offsets[index] as number) + 1;
  const add = (start: number, next: number): void => {
    let end = next;
    while (end > start && isSpace(end - 1)) end--;
    starts.push(start);
    ends.push(end);
  };

  let start = 0;
  let next = 0;
  for (const position of breaksIn(plain)) {
    for (; (offsets[next] as number) < position; next++) {
      const overflows = (columns[next + 1] as number) - (columns[start] as number) > width;
      if (overflows && next > start && !isSpace(next)) {
        add(start, next);
        start = next;
      }
    }
    checkpoint(64);
    // The line-breaking rules allow a few breaks inside a cluster, such as between a space and its mark.
    if (offsets[next] !== position) continue;
    add(start, next);
    start = next;
  }
  return { starts, ends };
}
