import { checkpoint, clustersOf, rulerFor, tabWidth } from "#text";

/** The later cells of a wide character or a tab. */
const COVERED = "";

/** One line of a terminal that is as wide as it needs to be. */
export class Row {
  ending = "";
  /** Most lines are only ever added to, and stay a string. */
  private text = "";
  private cells: (string | undefined)[] | undefined;
  /** The columns outside these are blank, so erasing a long line again and again takes no time. */
  private left = 0;
  private right = 0;
  private isRedrawn = false;

  get width(): number {
    this.grid();
    return this.right;
  }

  /** Only for a row whose columns nobody has asked about. */
  append(text: string): void {
    this.text += text;
  }

  /** Gives the column after the text. */
  write(from: number, text: string): number {
    const cells = this.grid();
    const ruler = rulerFor(false);
    let column = from;
    let carried = "";
    for (const cluster of clustersOf(text)) {
      checkpoint(64);
      const width = cluster === "\t" ? tabWidth(column) : ruler.run(cluster);
      // A tab moves over what is there.
      if (cluster === "\t" && column < this.right) column += width;
      else if (width > 0) {
        this.erase(column, column + width);
        while (cells.length < column) cells.push(undefined);
        this.left = this.left < this.right ? Math.min(this.left, column) : column;
        this.right = Math.max(this.right, column + width);
        cells[column++] = carried + cluster;
        for (let more = 1; more < width; more++) cells[column++] = COVERED;
        carried = "";
      } else {
        const owner = this.startOf(column - 1);
        if (cells[owner] === undefined) carried += cluster;
        else cells[owner] += cluster;
      }
    }
    return column;
  }

  /** A wide character that loses one cell loses all. */
  erase(from: number, to: number): void {
    const cells = this.grid();
    if (from >= this.right) return;
    const start = Math.max(this.startOf(from), this.left);
    let end = Math.min(to, this.right);
    while (cells[end] === COVERED) end++;
    checkpoint(Math.max(end - start, 0));
    cells.fill(undefined, start, end);
    if (end === this.right) this.right = start;
    else if (start === this.left) this.left = Math.max(start, end);
    this.isRedrawn = true;
  }

  /** Spaces that end a redrawn line were written to rub something out. */
  toString(): string {
    const { cells } = this;
    if (!cells) return this.text + this.ending;
    let end = this.right;
    while (this.isRedrawn && end > 0 && (cells[end - 1] ?? " ") === " ") end--;
    return Array.from({ length: end }, (_, column) => cells[column] ?? " ").join("") + this.ending;
  }

  private startOf(column: number): number {
    let start = column;
    while (this.cells?.[start] === COVERED) start--;
    return start;
  }

  private grid(): (string | undefined)[] {
    if (this.cells) return this.cells;
    this.cells = [];
    this.write(0, this.text);
    return this.cells;
  }
}
