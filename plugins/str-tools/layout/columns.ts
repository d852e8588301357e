/**
 * Aligns table cells with elastic tab stops. A column spans the consecutive lines that have a separator after it, and
 * is as wide as its widest cell.
 */
import { checkpoint, type Ruler, TAB_SIZE } from "#text";
import { matchesIn } from "../boundaries.ts";
import { Output, repeat } from "../output.ts";
import { type Alignment, cellsBefore, expandTabs } from "./arrange.ts";
import { joinLines, type Line, linesOf } from "./lines.ts";
import type { Styled } from "./styled.ts";

export interface Columns {
  readonly separator: string;
  readonly padding: number;
  readonly minWidth: number;
  readonly alignment: Alignment | "numbers";
}

interface Cell {
  readonly from: number;
  readonly to: number;
  readonly text: string;
  /** The index of the cell's column among all the columns of the text, or undefined if it belongs to none. */
  readonly column: number | undefined;
  readonly isLast: boolean;
}

/** A number with an optional sign, currency symbol, thousands separators, fraction, exponent or percent sign. */
const NUMBER =
  /^[-+−]?\p{Sc}?(?=\.?\d)(?:\d{1,3}(?:[,._'\p{Zs}]\d{3}){1,20}|\d*)(?:[.,]\d+)?(?:[eE][-+]?\d+)?\p{Zs}?[%\p{Sc}]?$/u;

/** Returns a function that yields the cells of a line. It must be called with every line in order. */
function cellReader({ separator, alignment }: Columns): (line: Line, inLastText: boolean) => Generator<Cell> {
  const open: number[] = [];
  let columns = 0;
  const columnAt = (index: number): number => (open[index] ??= columns++);
  return function* ({ text: { plain }, ending }, inLastText) {
    let from = 0;
    let index = 0;
    for (const to of matchesIn(plain, separator)) {
      // As in `nu_plugin_strutils`, a separator at the very end makes no column.
      const endsAll = inLastText && ending === "" && to + separator.length === plain.length && alignment === "left";
      yield { from, to, text: plain.slice(from, to), column: endsAll ? undefined : columnAt(index++), isLast: false };
      from = to + separator.length;
    }
    // The last cell of a line needs no padding when left-aligned, so it then belongs to no column.
    if (from > 0 && alignment !== "left") {
      yield { from, to: plain.length, text: plain.slice(from), column: columnAt(index++), isLast: true };
    }
    open.length = index;
  };
}

class Column {
  /** The greatest width among all the cells. `widestInner` counts only cells that are followed by a separator. */
  private widest = 0;
  private widestInner = 0;
  private hasHead = false;
  private hasNumber = false;
  private hasText = false;

  add({ text, isLast }: Cell, { alignment }: Columns, ruler: Ruler): void {
    const width = ruler.widest(text);
    this.widest = Math.max(this.widest, width);
    if (!isLast) this.widestInner = Math.max(this.widestInner, width);
    if (alignment !== "numbers") return;
    const value = text.trim();
    if (NUMBER.test(value)) this.hasNumber = true;
    else if (this.hasHead && value !== "") this.hasText = true;
    this.hasHead = true;
  }

  side({ alignment }: Columns): Alignment {
    if (alignment !== "numbers") return alignment;
    return this.hasNumber && !this.hasText ? "right" : "left";
  }

  width(options: Columns): number {
    return Math.max(this.side(options) === "left" ? this.widestInner : this.widest, options.minWidth);
  }
}

function measure(texts: readonly string[], options: Columns, ruler: Ruler): Column[] {
  const columns: Column[] = [];
  const cellsOf = cellReader(options);
  for (const [index, text] of texts.entries()) {
    for (const line of linesOf(text)) {
      checkpoint();
      if (!line.isLine) continue;
      for (const cell of cellsOf(line, index === texts.length - 1)) {
        if (cell.column === undefined) continue;
        columns[cell.column] ??= new Column();
        columns[cell.column]?.add(cell, options, ruler);
      }
    }
  }
  return columns;
}

export function alignColumns(texts: readonly string[], options: Columns, ruler: Ruler): string[] {
  const { separator, padding } = options;
  const columns = measure(texts, options, ruler);
  const cellsOf = cellReader(options);
  // Enforces the size limit on the padding of all the texts together, since they form one result.
  const all = new Output();
  const spaces = (count: number): string => {
    if (count === 0) return "";
    const gap = repeat(" ", count);
    all.add(gap);
    return gap;
  };
  const cellText = (line: Styled, from: number, to?: number): string => {
    const text = line.piece(from, to);
    return text.includes("\t") ? expandTabs(text, TAB_SIZE, ruler) : text;
  };
  const alignLine = (line: Styled, cells: Iterable<Cell>): string => {
    const output = new Output();
    let rest = 0;
    for (const { from, to, text, column, isLast } of cells) {
      const own = column === undefined ? undefined : columns[column];
      const missing = own ? own.width(options) - ruler.widest(text) : 0;
      const before = own ? cellsBefore(missing, own.side(options)) : 0;
      if (isLast) output.add(spaces(text === "" ? 0 : before));
      else {
        rest = to + separator.length;
        const after = own ? missing - before + padding : 0;
        output.add(spaces(before) + cellText(line, from, to) + line.controls(to, rest) + spaces(after));
      }
    }
    return rest === 0 ? line.piece() : output.toString() + cellText(line, rest);
  };
  return texts.map((text, index) =>
    joinLines(linesOf(text), (line) => alignLine(line.text, cellsOf(line, index === texts.length - 1))),
  );
}
