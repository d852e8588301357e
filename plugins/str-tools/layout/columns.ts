/**
 * Aligns table cells with elastic tab stops. A column spans the consecutive lines that have a separator after it, and
 * is as wide as its widest cell.
 */
import { checkpoint, SIZE_LIMIT, sizeLimitError, TAB_SIZE, type WidthMeasurer } from "#text";
import { findMatches } from "../grapheme-boundaries.ts";
import { StringBuilder } from "../string-builder.ts";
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

/** An array of ints that are zero until set. It grows by pages, so it never holds two copies of itself. */
class PagedInts {
  private readonly pages: Int32Array[] = [];

  get(index: number): number {
    return this.pages[index >> 8]?.[index & 255] ?? 0;
  }

  set(index: number, value: number): void {
    this.pages[index >> 8] ??= new Int32Array(256);
    (this.pages[index >> 8] as Int32Array)[index & 255] = value;
  }
}

/** Returns a function that yields the cells of a line. It must be called with every line in order. */
function createCellReader({
  separator,
  alignment,
}: ColumnOptions): (line: TextLine, inLastText: boolean) => Generator<Cell> {
  const openColumns = new PagedInts();
  let openCount = 0;
  let columns = 0;
  const columnAt = (index: number): number => {
    if (index >= openCount) openColumns.set(index, columns++);
    return openColumns.get(index);
  };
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
    openCount = index;
  };
}

// The offsets of a column's fields in `ColumnStats`.
const WIDEST = 0;
/** The greatest width among the cells that are followed by a separator. */
const WIDEST_INNER = 1;
const CELL_COUNT = 2;
/** What the column holds under its header: 0 for nothing, `NUMBERS` or `TEXT`. */
const CONTENT = 3;
const FIELD_COUNT = 4;

const NUMBERS = 1;
const TEXT = 2;

/** The measurements of every column. They share one array, since a text of many small tables has millions of columns. */
class ColumnStats {
  private readonly options: ColumnOptions;
  private readonly fields = new PagedInts();

  constructor(options: ColumnOptions) {
    this.options = options;
  }

  add(column: number, { text, isLast }: Cell, width: number): void {
    const count = this.get(column, CELL_COUNT);
    this.raise(column, CELL_COUNT, count + 1);
    this.raise(column, WIDEST, width);
    if (!isLast) this.raise(column, WIDEST_INNER, width);
    if (this.options.alignment !== "numbers") return;
    const value = text.trim();
    if (NUMBER.test(value)) this.raise(column, CONTENT, NUMBERS);
    else if (count > 0 && value !== "") this.raise(column, CONTENT, TEXT);
  }

  alignment(column: number): Alignment {
    const { alignment } = this.options;
    if (alignment !== "numbers") return alignment;
    return this.get(column, CONTENT) === NUMBERS ? "right" : "left";
  }

  width(column: number): number {
    return Math.max(this.get(column, this.alignment(column) === "left" ? WIDEST_INNER : WIDEST), this.options.minWidth);
  }

  /** Returns the width of all the cells together once they are padded. */
  paddedSize(): number {
    let size = 0;
    for (let column = 0; this.get(column, CELL_COUNT) > 0; column++) {
      size += this.get(column, CELL_COUNT) * (this.width(column) + this.options.padding);
    }
    return size;
  }

  private get(column: number, field: number): number {
    return this.fields.get(column * FIELD_COUNT + field);
  }

  private raise(column: number, field: number, value: number): void {
    if (value > this.get(column, field)) this.fields.set(column * FIELD_COUNT + field, value);
  }
}

function measureColumns(texts: readonly string[], options: ColumnOptions, measurer: WidthMeasurer): ColumnStats {
  const stats = new ColumnStats(options);
  const readCells = createCellReader(options);
  for (const [index, text] of texts.entries()) {
    for (const line of splitLines(text)) {
      checkpoint();
      if (!line.isLine) continue;
      for (const cell of readCells(line, index === texts.length - 1)) {
        if (cell.column !== undefined) stats.add(cell.column, cell, measurer.maxLineWidth(cell.text));
      }
    }
  }
  return stats;
}

export function alignColumns(texts: readonly string[], options: ColumnOptions, measurer: WidthMeasurer): string[] {
  const { separator, padding } = options;
  const stats = measureColumns(texts, options, measurer);
  if (stats.paddedSize() > SIZE_LIMIT) throw sizeLimitError("The result");
  const readCells = createCellReader(options);
  const cellText = (line: StyledText, from: number, to?: number): string => {
    const text = line.render(from, to);
    return text.includes("\t") ? expandTabs(text, TAB_SIZE, measurer) : text;
  };
  const alignLine = (line: StyledText, cells: Iterable<Cell>): string => {
    const output = new StringBuilder();
    let rest = 0;
    for (const { from, to, text, column, isLast } of cells) {
      const missing = column === undefined ? 0 : stats.width(column) - measurer.maxLineWidth(text);
      const before = column === undefined ? 0 : leadingPadding(missing, stats.alignment(column));
      if (isLast) output.add(" ".repeat(text === "" ? 0 : before));
      else {
        rest = to + separator.length;
        const after = column === undefined ? 0 : missing - before + padding;
        output.add(" ".repeat(before) + cellText(line, from, to) + line.controlsIn(to, rest) + " ".repeat(after));
      }
    }
    return rest === 0 ? line.render() : output.toString() + cellText(line, rest);
  };
  return texts.map((text, index) =>
    joinLines(splitLines(text), (line) => alignLine(line.text, readCells(line, index === texts.length - 1))),
  );
}
