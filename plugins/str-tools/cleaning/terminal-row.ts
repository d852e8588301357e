import { checkpoint, getWidthMeasurer, splitGraphemes, tabWidth } from "#text";

/** Fills the columns after the first one of a wide character or a tab. */
const CONTINUATION = "";

/** One row of a terminal of unlimited width. */
export class TerminalRow {
  ending = "";
  /** Most rows are only appended to. Those stay in this string, and are never split into `columns`. */
  private text = "";
  private columns: (string | undefined)[] | undefined;
  /** All columns outside `left..right` are blank. Tracking them makes it cheap to erase a long row repeatedly. */
  private left = 0;
  private right = 0;
  private isRedrawn = false;

  get width(): number {
    this.ensureColumns();
    return this.right;
  }

  /** Valid only before the row has been split into columns. */
  append(text: string): void {
    this.text += text;
  }

  /** Writes text starting at a column, and returns the column after it. */
  write(from: number, text: string): number {
    const columns = this.ensureColumns();
    const measurer = getWidthMeasurer(false);
    let column = from;
    let pendingMarks = "";
    for (const cluster of splitGraphemes(text)) {
      checkpoint(64);
      const width = cluster === "\t" ? tabWidth(column) : measurer.runWidth(cluster);
      // A tab moves the cursor over existing text without erasing it.
      if (cluster === "\t" && column < this.right) column += width;
      else if (width > 0) {
        this.erase(column, column + width);
        while (columns.length < column) columns.push(undefined);
        this.left = this.left < this.right ? Math.min(this.left, column) : column;
        this.right = Math.max(this.right, column + width);
        columns[column++] = pendingMarks + cluster;
        for (let more = 1; more < width; more++) columns[column++] = CONTINUATION;
        pendingMarks = "";
      } else {
        const owner = this.characterStart(column - 1);
        if (columns[owner] === undefined) pendingMarks += cluster;
        else columns[owner] += cluster;
      }
    }
    return column;
  }

  /** Erasing any column of a wide character erases the whole character. */
  erase(from: number, to: number): void {
    const columns = this.ensureColumns();
    if (from >= this.right) return;
    const start = Math.max(this.characterStart(from), this.left);
    let end = Math.min(to, this.right);
    while (columns[end] === CONTINUATION) end++;
    checkpoint(Math.max(end - start, 0));
    columns.fill(undefined, start, end);
    if (end === this.right) this.right = start;
    else if (start === this.left) this.left = Math.max(start, end);
    this.isRedrawn = true;
  }

  /** Trailing spaces of a redrawn row are dropped, because they were written only to erase earlier text. */
  toString(): string {
    const { columns } = this;
    if (!columns) return this.text + this.ending;
    let end = this.right;
    while (this.isRedrawn && end > 0 && (columns[end - 1] ?? " ") === " ") end--;
    return Array.from({ length: end }, (_, column) => columns[column] ?? " ").join("") + this.ending;
  }

  private characterStart(column: number): number {
    let start = column;
    while (this.columns?.[start] === CONTINUATION) start--;
    return start;
  }

  private ensureColumns(): (string | undefined)[] {
    if (this.columns) return this.columns;
    this.columns = [];
    this.write(0, this.text);
    return this.columns;
  }
}
