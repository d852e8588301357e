/** Elastic tab stops: a column is a run of lines that all have a separator after it, and is as wide as its widest cell. */
import { checkpoint, type Ruler, TAB_SIZE } from "#text";
import { matchesIn } from "../boundaries.ts";
import { Output, repeat } from "../output.ts";
import { expandTabs } from "./arrange.ts";
import { joinLines, type Line, linesOf } from "./lines.ts";
import type { Styled } from "./styled.ts";

export interface Columns {
  readonly separator: string;
  readonly padding: number;
  readonly minWidth: number;
}

interface Cell {
  readonly from: number;
  readonly to: number;
  readonly width: number;
  /** The number of its column, among all those of the text. */
  readonly column: number | undefined;
}

/** Takes the lines in order, and gives the cells of each that have a separator after them. */
function cellReader(separator: string, ruler: Ruler): (line: Line, inLastText: boolean) => Generator<Cell> {
  const open: number[] = [];
  let columns = 0;
  return function* ({ text: { plain }, ending }, inLastText) {
    let from = 0;
    let index = 0;
    for (const to of matchesIn(plain, separator)) {
      if (index === open.length) open.push(columns++);
      // As in `nu_plugin_strutils`, a separator at the very end makes no column.
      const endsAll = inLastText && ending === "" && to + separator.length === plain.length;
      yield { from, to, width: ruler.widest(plain.slice(from, to)), column: endsAll ? undefined : open[index++] };
      from = to + separator.length;
    }
    open.length = index;
  };
}

export function alignColumns(texts: readonly string[], options: Columns, ruler: Ruler): string[] {
  const { separator, padding, minWidth } = options;
  const widths: number[] = [];
  const measured = cellReader(separator, ruler);
  for (const [index, text] of texts.entries()) {
    for (const line of linesOf(text)) {
      checkpoint();
      if (!line.isLine) continue;
      for (const { width, column } of measured(line, index === texts.length - 1)) {
        if (column !== undefined) widths[column] = Math.max(widths[column] ?? minWidth, width);
      }
    }
  }

  const placed = cellReader(separator, ruler);
  // One count for all the texts, since they are one result.
  const all = new Output();
  const cellText = (line: Styled, from: number, to?: number): string => {
    const text = line.piece(from, to);
    return text.includes("\t") ? expandTabs(text, TAB_SIZE, ruler) : text;
  };
  const alignLine = (line: Styled, cells: Iterable<Cell>): string => {
    const output = new Output();
    let rest = 0;
    for (const { from, to, width, column } of cells) {
      const gap = column === undefined ? "" : repeat(" ", (widths[column] as number) - width + padding);
      all.add(gap);
      rest = to + separator.length;
      output.add(cellText(line, from, to) + line.controls(to, rest) + gap);
    }
    return rest === 0 ? line.piece() : output.toString() + cellText(line, rest);
  };
  return texts.map((text, index) =>
    joinLines(linesOf(text), (line) => alignLine(line.text, placed(line, index === texts.length - 1))),
  );
}
