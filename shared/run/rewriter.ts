import { Cancelled, checkpoint } from "../guard/checkpoint.ts";
import type { Call } from "../session/call.ts";
import type { CellPath, PathMember } from "../value/cell-path.ts";
import { NuError } from "../value/error.ts";
import { Cursor } from "../wire/cursor.ts";
import { missingColumn } from "../wire/decode.ts";
import { enterPayload, peekKind, readKind, spanOf, typeNameOf } from "../wire/tagged.ts";
import { Writer } from "../wire/writer.ts";

/** Reads the value at the cursor, which is of that kind, and writes what takes its place. */
export type Replace = (value: Cursor, kind: string, writer: Writer) => void;

/** Copies values byte for byte, except for the cells that some paths name. With no paths, that is the whole value. */
export class Rewriter {
  private readonly call: Call;
  private readonly paths: readonly (readonly PathMember[])[];
  private readonly replace: Replace;
  private readonly replacesNull: boolean;
  /** Where the bytes begin that are neither copied nor replaced yet. */
  private copied = 0;

  constructor(call: Call, paths: readonly CellPath[], replace: Replace, takesNull: boolean) {
    // A cell that is named twice is changed once.
    const distinct = new Map(paths.map(({ members }) => [JSON.stringify(members.map(({ key }) => key)), members]));
    this.call = call;
    this.paths = paths.length > 0 ? [...distinct.values()] : [[]];
    this.replace = replace;
    this.replacesNull = takesNull && paths.length === 0;
  }

  /** Steps over one value and writes its new form. */
  rewrite(value: Cursor, writer: Writer): void {
    const { paths } = this;
    let source = value;
    for (let i = 0; i < paths.length; i++) {
      const target = i === paths.length - 1 ? writer : new Writer();
      this.copied = source.at;
      this.visit(source, paths[i] as readonly PathMember[], 0, target);
      target.copy(source.bytes, this.copied, source.at);
      if (target !== writer) source = new Cursor(target.bytes, 0, target.length);
    }
  }

  private visit(cursor: Cursor, path: readonly PathMember[], depth: number, writer: Writer): void {
    const start = cursor.at;
    const kind = peekKind(cursor);
    const member = path[depth];
    if (kind === "Error" || (kind === "Nothing" && !this.replacesNull)) cursor.skip();
    else if (!member) this.replaceCell(cursor, kind, writer);
    else if (kind === "List" || (kind === "Record" && typeof member.key === "string")) {
      readKind(cursor);
      const after = enterPayload(cursor);
      const found =
        kind === "List" ? this.visitRows(cursor, path, depth, writer) : this.visitCell(cursor, path, depth, writer);
      if (!found && !member.optional) throw notFound(member, cursor.fork(start));
      cursor.skip(after);
    } else if (member.optional) cursor.skip();
    else throw notFound(member, cursor);
  }

  private replaceCell(cursor: Cursor, kind: string, writer: Writer): void {
    const start = cursor.at;
    writer.copy(cursor.bytes, this.copied, start);
    try {
      this.replace(cursor, kind, writer);
    } catch (error) {
      throw error instanceof Cancelled ? error : this.call.explain(error, cursor.fork(start));
    }
    this.copied = cursor.at;
    checkpoint(cursor.at - start);
  }

  /** A number names one row of a list; a column's name goes on to every row. */
  private visitRows(cursor: Cursor, path: readonly PathMember[], depth: number, writer: Writer): boolean {
    const { key } = path[depth] as PathMember;
    const rows = cursor.array();
    if (typeof key === "string") {
      for (let left = rows; left > 0; left--) this.visit(cursor, path, depth, writer);
      return true;
    }
    cursor.skip(Math.min(key, rows));
    if (key >= rows) return false;
    this.visit(cursor, path, depth + 1, writer);
    cursor.skip(rows - key - 1);
    return true;
  }

  private visitCell(cursor: Cursor, path: readonly PathMember[], depth: number, writer: Writer): boolean {
    const { key, ignoreCase } = path[depth] as PathMember;
    const wanted = ignoreCase ? columnIgnoringCase(cursor.fork(), key as string) : key;
    for (let left = cursor.map(); left > 0; left--) {
      if (cursor.key() === wanted) {
        this.visit(cursor, path, depth + 1, writer);
        cursor.skip((left - 1) * 2);
        return true;
      }
      cursor.skip();
    }
    return false;
  }
}

/** As in Nushell, the last column that matches wins. */
function columnIgnoringCase(record: Cursor, name: string): string | undefined {
  const fold = (text: string): string => text.toLowerCase().toUpperCase();
  const wanted = fold(name);
  let found: string | undefined;
  for (let left = record.map(); left > 0; left--) {
    const column = record.key();
    if (fold(column) === wanted) found = column;
    record.skip();
  }
  return found;
}

function notFound({ key }: PathMember, value: Cursor): NuError {
  const help = "to skip the values that lack it, put `?` after it";
  if (typeof key === "string") return missingColumn(key, value, help);
  return new NuError(`Cannot find row ${key}`, {
    label: `this ${typeNameOf(value)} has no such row`,
    help,
    code: "nu_evergreen::row_not_found",
    at: spanOf(value),
  });
}
