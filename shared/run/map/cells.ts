/**
 * Follows and updates cell paths in a value that a handler has. `CellEditor` finds the cells in an encoded copy, so the
 * rules and errors are those of `mapCommand`.
 */
import { Cursor } from "../../codec/cursor.ts";
import { Writer } from "../../codec/writer.ts";
import { payloadOf, peekKind, readError } from "../../protocol/raw-value.ts";
import { currentCall } from "../../session/current-call.ts";
import type { CellPath, PathMember } from "../../value/cell-path.ts";
import { cellOf, withCells } from "../../value/record.ts";
import { ANY } from "../../value/type.ts";
import type { NuRecord, Sendable, Value } from "../../value/value.ts";
import { CellEditor, type CellEditorOptions } from "./cell-editor.ts";

type Key = PathMember["key"];

/** Calls `onCell` with the exact row numbers and column names that lead to each selected cell. */
function findCells(
  caller: string,
  value: Value,
  options: Pick<CellEditorOptions, "paths" | "onSkip">,
  onCell: (keys: readonly Key[]) => void,
): void {
  const call = currentCall(caller);
  const editor = new CellEditor(call, {
    ...options,
    acceptsNull: false,
    replace(cell, _, writer) {
      onCell(editor.position);
      writer.copy(cell.take().rest());
    },
  });
  editor.edit(Cursor.over(call.encoder.value(value, ANY).view()), new Writer());
}

function childOf(parent: Value, key: Key): Value {
  return cellOf(parent as object, key as string) as Value;
}

/**
 * Returns the cells that a path selects. That is one cell, unless the path applies a column name to the rows of a list.
 * A missing cell is an error, or null if the path has a `?`.
 *
 * @example
 * const [title] = cellsAt(row, path);
 */
export function cellsAt(value: Value, path: CellPath): Value[] {
  const cells: Value[] = [];
  function onSkip(skipped: Cursor): void {
    if (peekKind(skipped) === "Error") throw readError(payloadOf(skipped));
    cells.push(null);
  }
  findCells("cellsAt", value, { paths: [path], onSkip }, (keys) => cells.push(keys.reduce<Value>(childOf, value)));
  return cells;
}

/**
 * Returns a copy of a value, in which each cell that the paths select is replaced with the result of `update`. As in
 * `mapCommand`, null and error cells stay as they are, and no paths select the value itself.
 *
 * @example
 * for await (const row of rows) yield await updateCells(row, paths, (cell) => engine.evaluate(body, { input: cell }));
 */
export async function updateCells<T extends Value>(
  value: T,
  paths: readonly CellPath[],
  update: (cell: Value) => Sendable | Promise<Sendable>,
): Promise<T extends NuRecord ? NuRecord : Value> {
  const positions: Key[][] = [];
  findCells("updateCells", value, { paths }, (keys) => positions.push([...keys]));

  async function updateWithin(parent: Value, selected: readonly Key[][], depth: number): Promise<unknown> {
    if (selected.length === 0) return parent;
    // A cell that is selected as a whole hides any cells that other paths select inside it.
    if (selected.some(({ length }) => length === depth)) return update(parent);
    const children: [Key, unknown][] = [];
    for (const [key, group] of Map.groupBy(selected, (keys) => keys[depth] as Key)) {
      children.push([key, await updateWithin(childOf(parent, key), group, depth + 1)]);
    }
    return withCells(parent as object, children);
  }

  return (await updateWithin(value, positions, 0)) as T extends NuRecord ? NuRecord : Value;
}
