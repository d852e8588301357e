import { Cursor } from "../../codec/cursor.ts";
import { Writer } from "../../codec/writer.ts";
import { Cancelled, checkpoint } from "../../guard/checkpoint.ts";
import { NESTING_LIMIT, nestingLimitError } from "../../guard/limits.ts";
import { missingColumnError } from "../../protocol/decode.ts";
import { columnNames, enterPayload, peekKind, readKind, spanOf, typeNameOf } from "../../protocol/raw-value.ts";
import type { Call } from "../../session/call.ts";
import { CellPath, type PathMember } from "../../value/cell-path.ts";
import { caseKey } from "../../value/columns.ts";
import { NuError, UpstreamError } from "../../value/error.ts";

export type Path = readonly PathMember[];

/** Consumes the value at the cursor, whose kind is `kind`, and writes its replacement. `path` selected the value. */
export type CellReplacer = (value: Cursor, kind: string, writer: Writer, path: Path) => void;

/** The path that selects the value itself. */
const WHOLE_VALUE: Path = [];

/** Returns a path as the user would type it after a command, such as `1.name`. */
export function formatPath(path: Path): string {
  return String(new CellPath(path).toJSON?.()).slice("$.".length);
}

export interface CellEditorOptions {
  readonly paths: readonly CellPath[];
  readonly replace: CellReplacer;
  /** Whether a null row is passed to `replace`. A null cell is always left as it is. */
  readonly acceptsNull: boolean;
  /** Whether a record stands for every string inside it, when there are no paths. */
  readonly selectsAllStrings?: boolean | undefined;
  /** Returns help for a path that was not found, if the user may have meant something else by it. */
  readonly hint?: (path: Path) => string | undefined;
  /** Called where a path ends without a cell: at a null, an error, or a value that lacks an optional member. */
  readonly onSkip?: (value: Cursor) => void;
}

/** Copies a value byte for byte, replacing only the cells that the paths select. With no paths, replaces the value. */
export class CellEditor {
  private readonly call: Call;
  private readonly paths: readonly Path[];
  private readonly replace: CellReplacer;
  private readonly replacesNull: boolean;
  private readonly selectsAllStrings: boolean;
  private readonly hint: CellEditorOptions["hint"];
  private readonly onSkip: CellEditorOptions["onSkip"];
  /** The offset of the first input byte that has been neither copied nor replaced. */
  private copiedUpTo = 0;
  /** The row numbers and column names that lead to the current cell. After an error, they lead to its cause. */
  readonly position: PathMember["key"][] = [];
  /** The positions already replaced, so that a cell selected by several paths (`a` and `a!`) is changed only once. */
  private readonly replaced: Set<string> | undefined;

  constructor(call: Call, { paths, replace, acceptsNull, selectsAllStrings = false, hint, onSkip }: CellEditorOptions) {
    this.call = call;
    this.paths = paths.length > 0 ? paths.map(({ members }) => members) : [WHOLE_VALUE];
    this.replace = replace;
    this.replacesNull = acceptsNull && paths.length === 0;
    this.selectsAllStrings = selectsAllStrings && paths.length === 0;
    this.hint = hint;
    this.onSkip = onSkip;
    this.replaced = paths.length > 1 ? new Set() : undefined;
  }

  /** Consumes one value and writes the edited copy. `row` is the value's number in its list, for error messages. */
  edit(value: Cursor, writer: Writer, row?: number): void {
    try {
      this.applyPaths(value, writer);
    } catch (error) {
      const keys = this.position.splice(0);
      throw withLocation(error, row === undefined ? keys : [row, ...keys]);
    }
  }

  /** Each path is applied to the output of the previous one. */
  private applyPaths(value: Cursor, writer: Writer): void {
    const { paths } = this;
    let source = value;
    this.replaced?.clear();
    for (let i = 0; i < paths.length; i++) {
      const target = i === paths.length - 1 ? writer : new Writer();
      this.copiedUpTo = source.at;
      this.visit(source, paths[i] as Path, 0, target);
      target.copy(source.bytes, this.copiedUpTo, source.at);
      if (target !== writer) source = new Cursor(target.bytes, 0, target.length);
    }
  }

  private visit(cursor: Cursor, path: Path, depth: number, writer: Writer): void {
    const start = cursor.at;
    const kind = peekKind(cursor);
    const member = path[depth];
    if (kind === "Error" || (kind === "Nothing" && !this.replacesNull)) this.skip(cursor);
    else if (this.selectsAllStrings && kind !== "String" && (kind === "Record" || depth > 0))
      this.visitAllChildren(cursor, kind, writer);
    else if (!member) this.replaceCell(cursor, kind, writer, path);
    else if (kind === "List" || (kind === "Record" && typeof member.key === "string")) {
      const key =
        member.ignoreCase && kind === "Record" ? findColumnIgnoringCase(cursor, member.key as string) : member.key;
      readKind(cursor);
      const trailingValues = enterPayload(cursor);
      const found =
        kind === "List"
          ? this.visitRows(cursor, path, depth, writer)
          : this.visitColumn(cursor, key, path, depth, writer);
      if (!found && !member.optional) throw this.notFoundError(path, member, cursor.fork(start));
      if (!found) this.onSkip?.(cursor.fork(start));
      cursor.skip(trailingValues);
    } else if (member.optional) this.skip(cursor);
    else throw this.notFoundError(path, member, cursor);
  }

  private skip(cursor: Cursor): void {
    this.onSkip?.(cursor);
    cursor.skip();
  }

  /** Skips a value that has no children. */
  private visitAllChildren(cursor: Cursor, kind: string, writer: Writer): void {
    if (kind !== "Record" && kind !== "List") {
      cursor.skip();
      return;
    }
    readKind(cursor);
    const trailingValues = enterPayload(cursor);
    for (let index = 0, count = kind === "List" ? cursor.array() : cursor.map(); index < count; index++) {
      this.visitChild(kind === "List" ? index : cursor.key(), cursor, WHOLE_VALUE, 1, writer);
    }
    cursor.skip(trailingValues);
  }

  /** Visits the row or column with this key. */
  private visitChild(key: PathMember["key"], cursor: Cursor, path: Path, depth: number, writer: Writer): void {
    if (this.position.push(key) > NESTING_LIMIT) throw nestingLimitError();
    this.visit(cursor, path, depth, writer);
    this.position.pop();
  }

  private replaceCell(cursor: Cursor, kind: string, writer: Writer, path: Path): void {
    const { replaced } = this;
    if (replaced && replaced.size === replaced.add(JSON.stringify(this.position)).size) {
      cursor.skip();
      return;
    }
    const start = cursor.at;
    writer.copy(cursor.bytes, this.copiedUpTo, start);
    try {
      this.replace(cursor, kind, writer, path);
    } catch (error) {
      throw error instanceof Cancelled ? error : this.call.toUserError(error, cursor.fork(start));
    }
    this.copiedUpTo = cursor.at;
    checkpoint(cursor.at - start);
  }

  /**
   * A number selects one row of a list, and a column name applies to every row. Returns false if the row is missing.
   */
  private visitRows(cursor: Cursor, path: Path, depth: number, writer: Writer): boolean {
    const { key } = path[depth] as PathMember;
    const rows = cursor.array();
    if (typeof key === "string") {
      for (let row = 0; row < rows; row++) this.visitChild(row, cursor, path, depth, writer);
      return true;
    }
    cursor.skip(Math.min(key, rows));
    if (key >= rows) return false;
    this.visitChild(key, cursor, path, depth + 1, writer);
    cursor.skip(rows - key - 1);
    return true;
  }

  private visitColumn(cursor: Cursor, name: unknown, path: Path, depth: number, writer: Writer): boolean {
    for (let index = 0, count = cursor.map(); index < count; index++) {
      const column = cursor.key();
      if (column === name) {
        this.visitChild(column, cursor, path, depth + 1, writer);
        cursor.skip((count - index - 1) * 2);
        return true;
      }
      cursor.skip();
    }
    return false;
  }

  private notFoundError(path: Path, { key }: PathMember, value: Cursor): NuError {
    const help = this.hint?.(path) ?? "to skip values where it is missing, put `?` after it";
    if (typeof key === "string") return missingColumnError(key, value, help);
    return new NuError(`Cannot find row ${key}`, {
      label: `this ${typeNameOf(value)} has no such row`,
      help,
      code: "nu_evergreen::row_not_found",
      at: spanOf(value),
    });
  }
}

/** Names the cell in an error's message. Its span is not enough, since all the cells from one file share a span. */
function withLocation(error: unknown, keys: readonly PathMember["key"][]): unknown {
  if (!(error instanceof NuError) || error instanceof UpstreamError || keys.length === 0) return error;
  const noun = keys.length === 1 && typeof keys[0] === "number" ? "row" : "cell";
  const path = formatPath(keys.map((key) => ({ key, optional: false, ignoreCase: false })));
  const { message, label, help, code, at, extras } = error;
  return new NuError(`${message} (${noun} ${path})`, { label, help, code, at, ...extras });
}

/** As in Nushell, the last column that matches wins. */
function findColumnIgnoringCase(record: Cursor, name: string): string | undefined {
  const wanted = caseKey(name);
  return columnNames(record).findLast((column) => caseKey(column) === wanted);
}
