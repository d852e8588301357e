/**
 * Aligns table cells with elastic tab stops. A column spans the consecutive lines that have a separator after it, and
 * is as wide as its widest cell.
 */
import { checkpoint, TAB_SIZE, type WidthMeasurer } from "#text";
import { findMatches } from "../grapheme-boundaries.ts";
import { repeat, StringBuilder } from "../string-builder.ts";
import { joinLines, splitLines, type TextLine } from "./lines.ts";
import { type Alignment, expandTabs, leadingPadding } from "./spacing.ts";
import type { StyledText } from "./styled-text.ts";

export interface ColumnOptions {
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
function createCellReader({
  separator,
  alignment,
}: ColumnOptions): (line: TextLine, inLastText: boolean) => Generator<Cell> {
  const openColumns: number[] = [];
  let columns = 0;
  const columnAt = (index: number): number => (openColumns[index] ??= columns++);
  return function* ({ text: { plain }, ending }, inLastText) {
    let from = 0;
    let index = 0;
    for (const to of findMatches(plain, separator)) {
      // As in `nu_plugin_strutils`, a separator at the very end makes no column.
      const isTrailing = inLastText && ending === "" && to + separator.length === plain.length && alignment === "left";
      yield {
        from,
        to,
        text: plain.slice(from, to),
        column: isTrailing ? undefined : columnAt(index++),
        isLast: false,
      };
      from = to + separator.length;
    }
    // The last cell of a line needs no padding when left-aligned, so it then belongs to no column.
    if (from > 0 && alignment !== "left") {
      yield { from, to: plain.length, text: plain.slice(from), column: columnAt(index++), isLast: true };
    }
    openColumns.length = index;
  };
}

class ColumnStats {
  /** The greatest width among all the cells. `widestInner` counts only cells that are followed by a separator. */
  private widest = 0;
  private widestInner = 0;
  private hasHeader = false;
  private hasNumber = false;
  private hasText = false;

  add({ text, isLast }: Cell, { alignment }: ColumnOptions, measurer: WidthMeasurer): void {
    const width = measurer.maxLineWidth(text);
    this.widest = Math.max(this.widest, width);
    if (!isLast) this.widestInner = Math.max(this.widestInner, width);
    if (alignment !== "numbers") return;
    const value = text.trim();
    if (NUMBER.test(value)) this.hasNumber = true;
    else if (this.hasHeader && value !== "") this.hasText = true;
    this.hasHeader = true;
  }

  resolveAlignment({ alignment }: ColumnOptions): Alignment {
    if (alignment !== "numbers") return alignment;
    return this.hasNumber && !this.hasText ? "right" : "left";
  }

  width(options: ColumnOptions): number {
    return Math.max(this.resolveAlignment(options) === "left" ? this.widestInner : this.widest, options.minWidth);
  }
}

function measureColumns(texts: readonly string[], options: ColumnOptions, measurer: WidthMeasurer): ColumnStats[] {
  const columns: ColumnStats[] = [];
  const readCells = createCellReader(options);
  for (const [index, text] of texts.entries()) {
    for (const line of splitLines(text)) {
      checkpoint();
      if (!line.isLine) continue;
      for (const cell of readCells(line, index === texts.length - 1)) {
        if (cell.column === undefined) continue;
        columns[cell.column] ??= new ColumnStats();
        columns[cell.column]?.add(cell, options, measurer);
      }
    }
  }
  return columns;
}

export function alignColumns(texts: readonly string[], options: ColumnOptions, measurer: WidthMeasurer): string[] {
  const { separator, padding } = options;
  const columns = measureColumns(texts, options, measurer);
  const readCells = createCellReader(options);
  // Enforces the size limit on the padding of all the texts together, since they form one result.
  const totalPadding = new StringBuilder();
  const spaces = (count: number): string => {
    if (count === 0) return "";
    const gap = repeat(" ", count);
    totalPadding.add(gap);
    return gap;
  };
  const cellText = (line: StyledText, from: number, to?: number): string => {
    const text = line.render(from, to);
    return text.includes("\t") ? expandTabs(text, TAB_SIZE, measurer) : text;
  };
  const alignLine = (line: StyledText, cells: Iterable<Cell>): string => {
    const output = new StringBuilder();
    let rest = 0;
    for (const { from, to, text, column, isLast } of cells) {
      const stats = column === undefined ? undefined : columns[column];
      const missing = stats ? stats.width(options) - measurer.maxLineWidth(text) : 0;
      const before = stats ? leadingPadding(missing, stats.resolveAlignment(options)) : 0;
      if (isLast) output.add(spaces(text === "" ? 0 : before));
      else {
        rest = to + separator.length;
        const styleAfter = stats ? missing - before + padding : 0;
        output.add(spaces(before) + cellText(line, from, to) + line.controlsIn(to, rest) + spaces(styleAfter));
      }
    }
    return rest === 0 ? line.render() : output.toString() + cellText(line, rest);
  };
  return texts.map((text, index) =>
    joinLines(splitLines(text), (line) => alignLine(line.text, readCells(line, index === texts.length - 1))),
  );
}
