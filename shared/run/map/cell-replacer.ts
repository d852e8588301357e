/** Applies the plugin author's function to one encoded cell. */
import { decodeCell } from "../../protocol/decode.ts";
import { undoCoercion, type ValueEncoder } from "../../protocol/encode.ts";
import { enterString, typeNameOf } from "../../protocol/raw-value.ts";
import { receivedValue } from "../../value/coercion.ts";
import type { Arguments } from "../definition.ts";
import type { CellReplacer } from "./cell-editor.ts";
import type { MapDefinition, MapTypes } from "./definition.ts";
import { toByteFold } from "./fold.ts";
import { unsupportedInputError } from "./type-hint.ts";

export function createCellReplacer(
  definition: MapDefinition,
  types: MapTypes,
  encoder: ValueEncoder,
  args: Arguments,
  isInList: boolean,
): CellReplacer {
  const { map, mapUtf8, fold } = definition;
  return (cursor, kind, writer, path) => {
    // Fast path: `mapUtf8` can work on a string's bytes without decoding them.
    if (types.acceptsText && kind === "String") {
      const trailingValues = enterString(cursor);
      const start = cursor.skipString();
      const { bytes, at: end } = cursor;
      cursor.skip(trailingValues);
      const result = mapUtf8?.(bytes, start, end, args) ?? map(bytes.toString("utf8", start, end), args);
      return encoder.write(writer, result, types.returns);
    }
    const type = kind === "Custom" ? types.forCustom(typeNameOf(cursor)) : types.forKind(kind);
    if (!type) throw unsupportedInputError(definition, types, { value: cursor, path, isInList });
    const cell = decodeCell(cursor, type);
    const value = receivedValue(cell);
    const byteFold = fold && kind === "Binary" ? toByteFold(fold(args), definition.keepsByteOrderMark) : undefined;
    byteFold?.bytes(value as Uint8Array);
    const result = byteFold ? byteFold.end() : map(value, args);
    encoder.write(writer, undoCoercion(result, cell, types.returns), types.returns);
  };
}
