/** Applies the plugin author's function to one encoded cell. */
import type { Cursor } from "../../codec/cursor.ts";
import { decodeValue } from "../../protocol/decode.ts";
import type { ValueEncoder } from "../../protocol/encode.ts";
import { enterString, typeMismatch, typeNameOf } from "../../protocol/raw-value.ts";
import type { Arguments } from "../definition.ts";
import type { CellReplacer } from "./cell-editor.ts";
import type { MapDefinition, MapTypes } from "./definition.ts";
import { toByteFold } from "./fold.ts";

export function createCellReplacer(
  definition: MapDefinition,
  types: MapTypes,
  encoder: ValueEncoder,
  args: Arguments,
): CellReplacer {
  const { map, mapUtf8, fold } = definition;
  return (cursor, kind, writer) => {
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
    if (!type) throw unsupportedInputError(definition, types, cursor, kind);
    const value = decodeValue(cursor, type);
    const byteFold = fold && kind === "Binary" ? toByteFold(fold(args), definition.keepsByteOrderMark) : undefined;
    byteFold?.bytes(value as Uint8Array);
    encoder.write(writer, byteFold ? byteFold.end() : map(value, args), types.returns);
  };
}

/** The error for a value of a type that the command does not accept, with help for the common causes. */
export function unsupportedInputError({ name }: MapDefinition, types: MapTypes, value: Cursor, kind: string): Error {
  const acceptsText = types.forKind("String") !== undefined;
  let help: string | undefined;
  if (kind === "Record") help = "name the columns to work on after the command";
  // The command also works without input, so it probably received this value by accident.
  if (types.acceptsNull) {
    help ??= `a closure pipes its item into its first command; to run this command without input, write \`null | ${name}\``;
  }
  if (kind === "Binary" && acceptsText) help = "convert it to text with `decode`";
  return typeMismatch(value, types.expected, help && acceptsText ? `${help}, or use \`into string\`` : help);
}
