/**
 * A minimal terminal emulator, which replays a program's output so that only the final state of a progress bar remains.
 */
import { checkpoint, findEscapes, stripStyling } from "#text";
import { StringBuilder } from "../string-builder.ts";
import { TerminalRow } from "./terminal-row.ts";

/** The largest screen assumed, in rows and columns. The cursor stops at its edges, so rows further up are final. */
const MAX_SCREEN_SIZE = 1000;

const CURSOR_COMMAND = /^(?:\x1b\[|\x9b)(\d*)([A-GJKX`])$/;
const SAVE_CURSOR = /^\x1b(?:7|\[s)$/;
const RESTORE_CURSOR = /^\x1b(?:8|\[u)$/;
/** A move to an absolute screen position, which cannot be mapped to a line of the text. */
const ABSOLUTE_MOVE = /^(?:\x1b\[|\x9b)[\d;]*[Hfd]$/;
const MOVING_CONTROL = /\r+\n?|[\n\x08]/g;

class Screen {
  private readonly output = new StringBuilder();
  private readonly rows = [new TerminalRow()];
  private line = 0;
  /** Undefined while the cursor is at the end of a row that was only appended to, which avoids measuring that row. */
  private column: number | undefined;
  private savedCursor: readonly [row: TerminalRow, column: number] | undefined;
  private isAfterCarriageReturn = false;

  print(text: string): void {
    let at = 0;
    for (const { 0: control, index } of text.matchAll(MOVING_CONTROL)) {
      this.write(text.slice(at, index));
      at = index + control.length;
      if (control === "\b") this.moveTo(this.line, this.cursorColumn() - 1);
      else if (control.endsWith("\n")) this.lineFeed(control !== "\n" || this.isAfterCarriageReturn ? "\r\n" : "\n");
      else this.moveTo(this.line, 0);
      this.isAfterCarriageReturn = control.endsWith("\r");
    }
    this.write(text.slice(at));
  }

  applySequence(sequence: string): void {
    if (SAVE_CURSOR.test(sequence)) this.savedCursor = [this.row, this.cursorColumn()];
    else if (RESTORE_CURSOR.test(sequence)) this.restore();
    else {
      const [, digits, letter] = CURSOR_COMMAND.exec(sequence) ?? [];
      if (letter) this.applyCommand(letter, Number(digits));
    }
  }

  /** Whether the sequence moves the cursor outside the text while a saved position exists to return to. */
  movesOutsideText(sequence: string): boolean {
    if (!this.savedCursor) return false;
    const [, digits, letter] = CURSOR_COMMAND.exec(sequence) ?? [];
    const goesDown = letter === "B" || letter === "E";
    return goesDown ? this.line + Math.max(Number(digits), 1) >= this.rows.length : ABSOLUTE_MOVE.test(sequence);
  }

  toString(): string {
    for (const row of this.rows) this.output.add(row.toString());
    return this.output.toString();
  }

  private get row(): TerminalRow {
    return this.rows[this.line] as TerminalRow;
  }

  private cursorColumn(): number {
    this.column ??= this.row.width;
    return this.column;
  }

  private applyCommand(letter: string, parameter: number): void {
    const { line } = this;
    const count = Math.max(parameter, 1);
    if (letter === "A" || letter === "F") this.moveTo(line - count, letter === "A" ? this.cursorColumn() : 0);
    else if (letter === "B" || letter === "E") this.moveTo(line + count, letter === "B" ? this.cursorColumn() : 0);
    else if (letter === "C") this.moveTo(line, this.cursorColumn() + count);
    else if (letter === "D") this.moveTo(line, this.cursorColumn() - count);
    else if (letter === "G" || letter === "`") this.moveTo(line, count - 1);
    else if (letter === "X") this.row.erase(this.cursorColumn(), this.cursorColumn() + count);
    else if (letter === "K" && parameter === 1) this.row.erase(0, this.cursorColumn() + 1);
    else if (letter === "K" && parameter === 2) this.eraseRow();
    else if (parameter === 0) this.eraseFromCursor(letter === "J");
  }

  private eraseRow(): void {
    // Resolves the cursor's column first, because erasing must not move the cursor.
    this.cursorColumn();
    this.row.erase(0, Number.POSITIVE_INFINITY);
  }

  private eraseFromCursor(below: boolean): void {
    if (this.column !== undefined) this.row.erase(this.column, Number.POSITIVE_INFINITY);
    if (!below) return;
    this.rows.length = this.line + 1;
    this.row.ending = "";
  }

  private restore(): void {
    const line = this.savedCursor ? this.rows.lastIndexOf(this.savedCursor[0]) : -1;
    if (this.savedCursor && line >= 0) this.moveTo(line, this.savedCursor[1]);
  }

  private moveTo(line: number, column: number): void {
    this.line = Math.min(Math.max(line, 0), this.rows.length - 1);
    this.column = Math.min(Math.max(column, 0), Math.max(this.row.width, MAX_SCREEN_SIZE));
  }

  private write(text: string): void {
    if (text === "") return;
    this.isAfterCarriageReturn = false;
    if (this.column === undefined) this.row.append(text);
    else this.column = this.row.write(this.column, text);
  }

  private lineFeed(ending: string): void {
    this.row.ending ||= ending;
    this.column = ++this.line < this.rows.length ? 0 : undefined;
    if (this.column === undefined) this.rows.push(new TerminalRow());
    if (this.line < 2 * MAX_SCREEN_SIZE) return;
    for (const row of this.rows.splice(0, MAX_SCREEN_SIZE)) this.output.add(row.toString());
    this.line -= MAX_SCREEN_SIZE;
  }
}

/** Returns the offset of the next sequence that saves or restores the cursor, and whether it is a restore. */
function findSaveOrRestore(text: string, from: number): [at: number, isRestore: boolean] {
  for (const { 0: sequence, index } of findEscapes(text.slice(from))) {
    checkpoint(64);
    if (SAVE_CURSOR.test(sequence) || RESTORE_CURSOR.test(sequence))
      return [from + index, RESTORE_CURSOR.test(sequence)];
  }
  return [text.length, false];
}

/** The text must contain no controls other than escape sequences, backspaces, tabs and line endings. */
export function applyRedraws(text: string): string {
  const screen = new Screen();
  let at = 0;
  let [next, isRestore] = [0, false];
  for (const { 0: sequence, index } of findEscapes(text)) {
    checkpoint();
    // A colour does not move the cursor and may occur inside a grapheme cluster or overstrike, so it ends no segment.
    if (index < at || sequence.endsWith("m")) continue;
    screen.print(stripStyling(text.slice(at, index)));
    at = index + sequence.length;
    if (screen.movesOutsideText(sequence)) {
      if (next < at) [next, isRestore] = findSaveOrRestore(text, at);
      // Anything drawn outside the text before the cursor is restored is a status bar, and is skipped.
      if (isRestore) at = next;
    }
    screen.applySequence(sequence);
  }
  screen.print(stripStyling(text.slice(at)));
  return screen.toString();
}
