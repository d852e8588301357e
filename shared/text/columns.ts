/** Display width in terminal columns, as defined by `string-width`. That library is slow, so its results are cached. */
import { checkpoint } from "../guard/checkpoint.ts";
import { findRunEnd, splitGraphemes } from "./graphemes.ts";

export const TAB_SIZE = 8;

/** Returns the number of columns from `column` to the next tab stop. */
export function tabWidth(column: number, size: number = TAB_SIZE): number {
  return size - (column % size);
}

/** Whether each code unit is one grapheme cluster and one column. */
export function isPrintableAscii(text: string): boolean {
  return !/[^ -~]/.test(text);
}

const MAX_CACHE_ENTRIES = 1 << 14;
const MAX_CACHED_LENGTH = 32;

let stringWidth: typeof import("string-width").default | undefined;

/** Measures plain text, and caches the widths. There is one for each treatment of East Asian Ambiguous characters. */
export class WidthMeasurer {
  private readonly ambiguousIsNarrow: boolean;
  /** The width of each UTF-16 code unit plus one, so that zero can mean "not cached". */
  private readonly unitWidths = new Uint8Array(0x10000).fill(2, 0x20, 0x7f).fill(1, 0, 0x20);
  private readonly runWidths = new Map<string, number>();

  constructor(ambiguousWide: boolean) {
    this.ambiguousIsNarrow = !ambiguousWide;
  }

  /** Returns the width of a single UTF-16 code unit. */
  codeUnitWidth(code: number): number {
    const cached = this.unitWidths[code] as number;
    if (cached > 0) return cached - 1;
    const width = this.measureUncached(String.fromCharCode(code));
    this.unitWidths[code] = width + 1;
    return width;
  }

  /** Returns the width of whole grapheme clusters. The text must contain no escapes, tabs or line endings. */
  runWidth(text: string): number {
    if (text.length === 1) return this.codeUnitWidth(text.charCodeAt(0));
    let width = this.runWidths.get(text);
    if (width !== undefined) return width;
    width = 0;
    for (const cluster of splitGraphemes(text)) {
      checkpoint(cluster.length);
      width += cluster.length === text.length ? this.measureUncached(cluster) : this.runWidth(cluster);
    }
    if (text.length > MAX_CACHED_LENGTH) return width;
    if (this.runWidths.size === MAX_CACHE_ENTRIES) this.runWidths.clear();
    // The key is copied, because a substring would keep its whole source string in memory.
    this.runWidths.set(Buffer.from(text).toString(), width);
    return width;
  }

  /** Returns the width of the widest line. The text must contain no escapes or overstrikes. */
  maxLineWidth(text: string): number {
    if (isPrintableAscii(text)) return text.length;
    return new MaxLineWidth(this).add(text).width;
  }

  private measureUncached(cluster: string): number {
    // Loaded lazily: compiling its patterns takes several milliseconds, which commands that need no widths would pay
    // too.
    stringWidth ??= (require("string-width") as typeof import("string-width")).default;
    checkpoint(256);
    return stringWidth(cluster, { ambiguousIsNarrow: this.ambiguousIsNarrow });
  }
}

const measurers: WidthMeasurer[] = [];

/** Returns the shared instance, so that all commands use the same caches. */
export function getWidthMeasurer(ambiguousWide: boolean): WidthMeasurer {
  const index = ambiguousWide ? 1 : 0;
  measurers[index] ??= new WidthMeasurer(ambiguousWide);
  return measurers[index];
}

/** Tracks the widest line of a text that is added in chunks. */
export class MaxLineWidth {
  private readonly measurer: WidthMeasurer;
  private column = 0;
  private widest = 0;

  constructor(measurer: WidthMeasurer) {
    this.measurer = measurer;
  }

  get width(): number {
    return Math.max(this.widest, this.column);
  }

  /** The text must end at a grapheme cluster boundary, and contain no escapes. */
  add(text: string): this {
    for (let at = 0; at < text.length; ) {
      const end = findRunEnd(text, at);
      if (end === at + 1) this.addUnit(text.charCodeAt(at));
      else this.addRun(text.slice(at, end));
      // Check for Ctrl-C every 4,096 code units.
      if (end >> 12 !== at >> 12) checkpoint(1 << 12);
      at = end;
    }
    return this;
  }

  private addUnit(code: number): void {
    if (code === 0x09) this.column += tabWidth(this.column);
    else if (code === 0x0a || code === 0x0d) {
      this.widest = this.width;
      this.column = 0;
    } else this.column += this.measurer.codeUnitWidth(code);
  }

  private addRun(run: string): void {
    if (!/[\t\n\r]/.test(run)) {
      this.column += this.measurer.runWidth(run);
      return;
    }
    for (const part of run.split(/([\t\n\r])/)) {
      if (part.length === 1) this.addUnit(part.charCodeAt(0));
      else this.column += this.measurer.runWidth(part);
    }
  }
}
