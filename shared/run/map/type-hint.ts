/** The error for a value of a type that a command does not accept, with advice that works for that value. */
import type { Cursor } from "../../codec/cursor.ts";
import { columnNames, payloadOf, peekKind, typeMismatch } from "../../protocol/raw-value.ts";
import { formatPath, type Path } from "./cell-editor.ts";
import type { MapDefinition, MapTypes } from "./definition.ts";

interface Cell {
  readonly value: Cursor;
  /** The cell path that the user gave, which is empty if there is none. */
  readonly path: Path;
  /** Whether the command's input is a list or a stream. */
  readonly isInList: boolean;
}

const CONVERSIONS: readonly (readonly [from: readonly string[], to: string, command: string])[] = [
  [["Int", "Float", "Bool", "Date", "Filesize", "Duration"], "String", "into string"],
  [["Binary"], "String", "decode"],
  [["String"], "Date", "into datetime"],
  [["String"], "Float", "into float"],
  [["String"], "Int", "into int"],
  [["String"], "Binary", "into binary"],
];

/** Returns the pipeline step that runs `command` on the cell and the others like it. */
function applyToCells(command: string, { path, isInList }: Cell): string {
  // The `into` commands take lists and cell paths themselves.
  if (command.startsWith("into ")) return `${command} ${formatPath(path)}`.trimEnd();
  if (path.length > 0) return `update ${formatPath(path)} { ${command} }`;
  return isInList ? `each { ${command} }` : command;
}

function suggestColumn(types: MapTypes, { value, path }: Cell): string {
  const key = columnNames(value).find((name) => types.forKind(peekKind(payloadOf(value).field(name))));
  const advice = "name the columns to work on after the command";
  if (key === undefined) return advice;
  return `${advice}, such as \`${formatPath([...path, { key, optional: false, ignoreCase: false }])}\``;
}

function suggestFix({ name }: MapDefinition, types: MapTypes, cell: Cell): string | undefined {
  const kind = peekKind(cell.value);
  if (kind === "Record") return suggestColumn(types, cell);
  if (kind === "List") return `to work on the items of this list, use \`${applyToCells(name, cell)}\``;
  const command = CONVERSIONS.find(([from, to]) => from.includes(kind) && types.forKind(to))?.[2];
  return command && `convert it first with \`${applyToCells(command, cell)}\``;
}

export function unsupportedInputError(definition: MapDefinition, types: MapTypes, cell: Cell): Error {
  const isWholeItem = cell.path.length === 0;
  const hints = [
    isWholeItem && cell.isInList && definition.listHint,
    suggestFix(definition, types, cell),
    // A command that also works without input may have received this value by accident.
    isWholeItem &&
      !cell.isInList &&
      types.acceptsNull &&
      `a closure pipes its item into its first command, so to ignore the item, write \`null | ${definition.name}\``,
  ];
  // Passing `Boolean` itself to `filter` would stop `--trim` from removing 3.7 MB of Bun from every executable.
  return typeMismatch(cell.value, types.expected, hints.filter((hint) => hint).join("\n") || undefined);
}
