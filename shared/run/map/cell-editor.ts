import { Cursor } from "../../codec/cursor.ts";
import { Writer } from "../../codec/writer.ts";
import { Cancelled, checkpoint } from "../../guard/checkpoint.ts";
import { NESTING_LIMIT, tooDeep } from "../../guard/limits.ts";
import { missingColumnError } from "../../protocol/decode.ts";
import { columnNames, enterPayload, peekKind, readKind, spanOf, typeNameOf } from "../../protocol/raw-value.ts";
import type { Call } from "../../session/call.ts";
import type { CellPath, PathMember } from "../../value/cell-path.ts";
import { caseKey } from "../../value/columns.ts";
import { NuError } from "../../value/error.ts";

/** Reads the value at the cursor, which is of that kind, and writes what takes its place. */
export type CellReplacer = (value: Cursor, kind: string, writer: Writer) => void;

type Path = readonly PathMember[];

export interface CellEditorOptions {
  readonly paths: readonly CellPath[];
  readonly replace: CellReplacer;
  readonly takesNull: boolean;
  /** What else the user may have meant by a path that leads nowhere. */
  readonly hint?: (path: Path) => string | undefined;
}

/** Copies values byte for byte, except for the cells that some paths name. With no paths, that is the whole value. */
export class CellEditor {
  private readonly call: Call;
  private readonly paths: readonly Path[];
  private readonly replace: CellReplacer;
  private readonly replacesNull: boolean;
  private readonly hint: CellEditorOptions["hint"];
  /** Where the bytes begin that are neither copied nor replaced yet. */
  private copied = 0;
  /** The rows and columns, by number, that lead to the cell in hand. */
  private readonly trail: number[] = [];
  /** The trails of the cells that are done: one that several paths name, such as `a` and `a!`, is changed once. */
  private readonly done: Set<string> | undefined;

  constructor(call: Call, { paths, replace, takesNull, hint }: CellEditorOptions) {
    this.call = call;
    this.paths = paths.length > 0 ? paths.map(({ members }) => members) : [[]];
    this.replace = replace;
    this.replacesNull = takesNull && paths.length === 0;
    this.hint = hint;
    this.done = paths.length > 1 ? new Set() : undefined;
  }

  /** Steps over one value and writes its new form. */
  edit(value: Cursor, writer: Writer): void {
    const { paths } = this;
    let source = value;
    this.done?.clear();
    // An error leaves a trail behind.
    if (this.trail.length > 0) this.trail.length = 0;
    for (let i = 0; i < paths.length; i++) {
      const target = i === paths.length - 1 ? writer : new Writer();
      this.copied = source.at;
      this.visit(source, paths[i] as Path, 0, target);
      target.copy(source.bytes, this.copied, source.at);
      if (target !== writer) source = new Cursor(target.bytes, 0, target.length);
    }
  }

  private visit(cursor: Cursor, path: Path, depth: number, writer: Writer): void {
    const start = cursor.at;
    const kind = peekKind(cursor);
    const member = path[depth];
    if (kind === "Error" || (kind === "Nothing" && !this.replacesNull)) cursor.skip();
    else if (!member) this.replaceCell(cursor, kind, writer);
    else if (kind === "List" || (kind === "Record" && typeof member.key === "string")) {
      const key =
        member.ignoreCase && kind === "Record" ? columnIgnoringCase(cursor, member.key as string) : member.key;
      readKind(cursor);
      const after = enterPayload(cursor);
      const found =
        kind === "List"
          ? this.visitRows(cursor, path, depth, writer)
          : this.visitCell(cursor, key, path, depth, writer);
      if (!found && !member.optional) throw this.notFound(path, member, cursor.fork(start));
      cursor.skip(after);
    } else if (member.optional) cursor.skip();
    else throw this.notFound(path, member, cursor);
  }

  /** Visits the child of that number. */
  private descend(index: number, cursor: Cursor, path: Path, depth: number, writer: Writer): void {
    if (this.trail.push(index) > NESTING_LIMIT) throw tooDeep();
    this.visit(cursor, path, depth, writer);
    this.trail.pop();
  }

  private replaceCell(cursor: Cursor, kind: string, writer: Writer): void {
    const { done } = this;
    if (done && done.size === done.add(this.trail.join()).size) {
      cursor.skip();
      return;
    }
    const start = cursor.at;
    writer.copy(cursor.bytes, this.copied, start);
    try {
      this.replace(cursor, kind, writer);
    } catch (error) {
      throw error instanceof Cancelled ? error : this.call.toUserError(error, cursor.fork(start));
    }
    this.copied = cursor.at;
    checkpoint(cursor.at - start);
  }

  /** A number names one row of a list; a column's name goes on to every row. */
  private visitRows(cursor: Cursor, path: Path, depth: number, writer: Writer): boolean {
    const { key } = path[depth] as PathMember;
    const rows = cursor.array();
    if (typeof key === "string") {
      for (let row = 0; row < rows; row++) this.descend(row, cursor, path, depth, writer);
      return true;
    }
    cursor.skip(Math.min(key, rows));
    if (key >= rows) return false;
    this.descend(key, cursor, path, depth + 1, writer);
    cursor.skip(rows - key - 1);
    return true;
  }

  private visitCell(cursor: Cursor, name: unknown, path: Path, depth: number, writer: Writer): boolean {
    for (let index = 0, count = cursor.map(); index < count; index++) {
      if (cursor.key() === name) {
        this.descend(index, cursor, path, depth + 1, writer);
        cursor.skip((count - index - 1) * 2);
        return true;
      }
      cursor.skip();
    }
    return false;
  }

  private notFound(path: Path, { key }: PathMember, value: Cursor): NuError {
    const help = this.hint?.(path) ?? "to skip the values that lack it, put `?` after it";
    if (typeof key === "string") return missingColumnError(key, value, help);
    return new NuError(`Cannot find row ${key}`, {
      label: `this ${typeNameOf(value)} has no such row`,
      help,
      code: "nu_evergreen::row_not_found",
      at: spanOf(value),
    });
  }
}

/** As in Nushell, the last column that matches wins. */
function columnIgnoringCase(record: Cursor, name: string): string | undefined {
  const wanted = caseKey(name);
  return columnNames(record).findLast((column) => caseKey(column) === wanted);
}
