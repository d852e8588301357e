import { checkpoint, findRunEnd, isPrintableAscii, splitGraphemes, tabWidth, type WidthMeasurer } from "#text";

/** Returns the first index below `count` that passes the test, or `count`. All later indexes must pass it too. */
export function binarySearch(count: number, test: (index: number) => boolean): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * Tells for each offset of a plain text whether it lies between two grapheme clusters, and in which column. Line endings
 * have zero width, so column numbers keep increasing through a text of several lines.
 */
export class ClusterGrid {
  readonly length: number;
  /**
   * An offset inside a cluster holds the complement of the column at which that cluster ends. Printable ASCII needs no
   * table.
   */
  private readonly columns: Int32Array | undefined;

  /** Without a measurer, every cluster counts as one column. */
  constructor(plain: string, measurer?: WidthMeasurer) {
    this.length = plain.length;
    this.columns = isPrintableAscii(plain) ? undefined : measureClusters(plain, measurer);
  }

  isBoundary(at: number): boolean {
    return this.columns === undefined || (this.columns[at] as number) >= 0;
  }

  /** Returns the nearest boundary at or after an offset. */
  ceil(offset: number): number {
    let at = offset;
    while (at < this.length && !this.isBoundary(at)) at++;
    return at;
  }

  /** Returns the nearest boundary at or before an offset. */
  floor(offset: number): number {
    let at = offset;
    while (at > 0 && !this.isBoundary(at)) at--;
    return at;
  }

  column(at: number): number {
    if (this.columns === undefined) return at;
    const column = this.columns[at] as number;
    return column < 0 ? ~column : column;
  }

  width(from: number, to: number): number {
    return this.column(to) - this.column(from);
  }

  /** Returns the last boundary that is not past a column, or -1 if the column is negative. */
  lastWithin(column: number): number {
    if (this.columns === undefined) return Math.max(Math.min(column, this.length), -1);
    return binarySearch(this.length + 1, (at) => this.column(at) > column) - 1;
  }

  /** Returns the first boundary that is not before a column, or else the end of the text. */
  firstFrom(column: number): number {
    return this.ceil(Math.min(this.lastWithin(column - 1) + 1, this.length));
  }
}

function isPrintable(code: number): boolean {
  return code >= 0x20 && code < 0x7f;
}

function measureClusters(plain: string, measurer: WidthMeasurer | undefined): Int32Array {
  const columns = new Int32Array(plain.length + 1);
  let column = 0;
  let lineStart = 0;
  for (let at = 0; at < plain.length; ) {
    // Fast path: most text has few characters outside ASCII, and only those can join the character before them.
    while (isPrintable(plain.charCodeAt(at)) && at + 1 < plain.length && plain.charCodeAt(at + 1) < 0x80)
      columns[++at] = ++column;
    const end = findRunEnd(plain, at);
    checkpoint(end - at);
    if (end === at + 1) {
      const code = plain.charCodeAt(at);
      column += !measurer ? 1 : code === 0x09 ? tabWidth(column - lineStart) : measurer.codeUnitWidth(code);
      if (code === 0x0a || code === 0x0d) lineStart = column;
      columns[++at] = column;
      continue;
    }
    for (const cluster of splitGraphemes(plain.slice(at, end))) {
      column += !measurer ? 1 : cluster === "\t" ? tabWidth(column - lineStart) : measurer.runWidth(cluster);
      if (cluster === "\r" || cluster.endsWith("\n")) lineStart = column;
      for (let rest = cluster.length; rest > 1; rest--) columns[++at] = ~column;
      columns[++at] = column;
      checkpoint();
    }
  }
  return columns;
}
