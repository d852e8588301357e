/**
 * A minimal terminal emulator, which replays a program's output so that only the final state of a progress bar remains.
 */
import { checkpoint, findEscapes, stripOverstrikes } from "#text";
import { Output } from "../output.ts";
import { Row } from "./row.ts";

/** The largest screen assumed, in rows and columns. The cursor stops at its edges, so rows further up are final. */
const SCREEN_SIZE = 1000;

const MOVE = /^(?:\x1b\[|\x9b)(\d*)([A-GJKX`])$/;
const SAVE = /^\x1b(?:7|\[s)$/;
const RESTORE = /^\x1b(?:8|\[u)$/;
/** A move to an absolute screen position, which cannot be mapped to a line of the text. */
const JUMP = /^(?:\x1b\[|\x9b)[\d;]*[Hfd]$/;
const MOVING_CONTROL = /\r+\n?|[\n\x08]/g;

class Screen {
  private readonly output = new Output();
  private readonly rows = [new Row()];
  private line = 0;
  /** Undefined while the cursor is at the end of a row that was only appended to, which avoids measuring that row. */
  private column: number | undefined;
  private saved: readonly [row: Row, column: number] | undefined;
  private afterReturn = false;

  print(text: string): void {
    let at = 0;
    for (const { 0: control, index } of text.matchAll(MOVING_CONTROL)) {
      this.write(text.slice(at, index));
      at = index + control.length;
      if (control === "\b") this.moveTo(this.line, this.where() - 1);
      else if (control.endsWith("\n")) this.feed(control !== "\n" || this.afterReturn ? "\r\n" : "\n");
      else this.moveTo(this.line, 0);
      this.afterReturn = control.endsWith("\r");
    }
    this.write(text.slice(at));
  }

  obey(sequence: string): void {
    if (SAVE.test(sequence)) this.saved = [this.row, this.where()];
    else if (RESTORE.test(sequence)) this.restore();
    else {
      const [, digits, letter] = MOVE.exec(sequence) ?? [];
      if (letter) this.act(letter, Number(digits));
    }
  }

  /** Whether the sequence moves the cursor outside the text while a saved position exists to return to. */
  leavesBy(sequence: string): boolean {
    if (!this.saved) return false;
    const [, digits, letter] = MOVE.exec(sequence) ?? [];
    const goesDown = letter === "B" || letter === "E";
    return goesDown ? this.line + Math.max(Number(digits), 1) >= this.rows.length : JUMP.test(sequence);
  }

  toString(): string {
    for (const row of this.rows) this.output.add(row.toString());
    return this.output.toString();
  }

  private get row(): Row {
    return this.rows[this.line] as Row;
  }

  private where(): number {
    this.column ??= this.row.width;
    return this.column;
  }

  private act(letter: string, parameter: number): void {
    const { line } = this;
    const count = Math.max(parameter, 1);
    if (letter === "A" || letter === "F") this.moveTo(line - count, letter === "A" ? this.where() : 0);
    else if (letter === "B" || letter === "E") this.moveTo(line + count, letter === "B" ? this.where() : 0);
    else if (letter === "C") this.moveTo(line, this.where() + count);
    else if (letter === "D") this.moveTo(line, this.where() - count);
    else if (letter === "G" || letter === "`") this.moveTo(line, count - 1);
    else if (letter === "X") this.row.erase(this.where(), this.where() + count);
    else if (letter === "K" && parameter === 1) this.row.erase(0, this.where() + 1);
    else if (letter === "K" && parameter === 2) this.eraseRow();
    else if (parameter === 0) this.eraseOnwards(letter === "J");
  }

  private eraseRow(): void {
    // Resolves the cursor's column first, because erasing must not move the cursor.
    this.where();
    this.row.erase(0, Number.POSITIVE_INFINITY);
  }

  private eraseOnwards(below: boolean): void {
    if (this.column !== undefined) this.row.erase(this.column, Number.POSITIVE_INFINITY);
    if (!below) return;
    this.rows.length = this.line + 1;
    this.row.ending = "";
  }

  private restore(): void {
    const line = this.saved ? this.rows.lastIndexOf(this.saved[0]) : -1;
    if (this.saved && line >= 0) this.moveTo(line, this.saved[1]);
  }

  private moveTo(line: number, column: number): void {
    this.line = Math.min(Math.max(line, 0), this.rows.length - 1);
    this.column = Math.min(Math.max(column, 0), Math.max(this.row.width, SCREEN_SIZE));
  }

  private write(text: string): void {
    if (text === "") return;
    this.afterReturn = false;
    if (this.column === undefined) this.row.append(text);
    else this.column = this.row.write(this.column, text);
  }

  private feed(ending: string): void {
    this.row.ending ||= ending;
    this.column = ++this.line < this.rows.length ? 0 : undefined;
    if (this.column === undefined) this.rows.push(new Row());
    if (this.line < 2 * SCREEN_SIZE) return;
    for (const row of this.rows.splice(0, SCREEN_SIZE)) this.output.add(row.toString());
    this.line -= SCREEN_SIZE;
  }
}

/** Returns the offset of the next sequence that saves or restores the cursor, and whether it is a restore. */
function nextSaveOrRestore(text: string, from: number): [at: number, restores: boolean] {
  for (const { 0: sequence, index } of findEscapes(text.slice(from))) {
    checkpoint(64);
    if (SAVE.test(sequence) || RESTORE.test(sequence)) return [from + index, RESTORE.test(sequence)];
  }
  return [text.length, false];
}

/** The text must contain no controls other than escape sequences, backspaces, tabs and line endings. */
export function afterRedraws(text: string): string {
  const screen = new Screen();
  let stretch = "";
  let at = 0;
  let [next, restores] = [0, false];
  for (const { 0: sequence, index } of findEscapes(text)) {
    if (index < at) continue;
    stretch += text.slice(at, index);
    at = index + sequence.length;
    // A colour does not move the cursor and may occur inside a grapheme cluster or overstrike, so it ends no segment.
    if (sequence.endsWith("m")) continue;
    screen.print(stripOverstrikes(stretch));
    stretch = "";
    if (screen.leavesBy(sequence)) {
      if (next < at) [next, restores] = nextSaveOrRestore(text, at);
      // Anything drawn outside the text before the cursor is restored is a status bar, and is skipped.
      if (restores) at = next;
    }
    screen.obey(sequence);
  }
  screen.print(stripOverstrikes(stretch + text.slice(at)));
  return screen.toString();
}
