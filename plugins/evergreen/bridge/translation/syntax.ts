/**
 * Translates the syntax tree of a call, which a completion request carries. No key in the tree is user data, so the
 * parts that differ between releases are found by their key, wherever they are.
 */
import type { Cursor } from "#internal";
import { listOf, type MessageEditor, type Translator } from "./message-editor.ts";
import { signature } from "./signatures.ts";
import { cellPath, pathMember, value } from "./values.ts";

const PARTS = new Map<string, Translator>([
  ["CellPath", cellPath],
  ["tail", listOf(pathMember)],
  ["Signature", signature],
  ["Value", value],
]);

export function syntaxTree(cursor: Cursor, editor: MessageEditor): void {
  if (cursor.peek() !== "map") listOf(syntaxTree)(cursor, editor);
  else for (let left = cursor.map(); left > 0; left--) (PARTS.get(cursor.key()) ?? syntaxTree)(cursor, editor);
}
