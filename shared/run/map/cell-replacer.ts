/** Applies a function of one value to one value on the wire. */
import type { Cursor } from "../../codec/cursor.ts";
import { decodeValue } from "../../protocol/decode.ts";
import type { ValueEncoder } from "../../protocol/encode.ts";
import { enterText, typeMismatch, typeNameOf } from "../../protocol/raw-value.ts";
import type { Arguments } from "../definition.ts";
import type { CellReplacer } from "./cell-editor.ts";
import type { MapDefinition, MapTypes } from "./definition.ts";
import { toByteFold } from "./fold.ts";

export function createCellReplacer(
  mapping: MapDefinition,
  types: MapTypes,
  encoder: ValueEncoder,
  args: Arguments,
): CellReplacer {
  const { map, mapUtf8, fold } = mapping;
  const takesText = types.forKind("String")?.kind === "string";
  return (cursor, kind, writer) => {
    if (takesText && kind === "String") {
      const after = enterText(cursor);
      const start = cursor.stringStart();
      const { bytes, at: end } = cursor;
      cursor.skip(after);
      const result = mapUtf8?.(bytes, start, end, args) ?? map(bytes.toString("utf8", start, end), args);
      return encoder.write(writer, result, types.returns);
    }
    const type = kind === "Custom" ? types.forCustom(typeNameOf(cursor)) : types.forKind(kind);
    if (!type) throw unsupportedInputError(mapping, types, cursor, kind);
    const value = decodeValue(cursor, type);
    const folding = fold && kind === "Binary" ? toByteFold(fold(args), mapping.keepsByteOrderMark) : undefined;
    folding?.bytes(value as Uint8Array);
    encoder.write(writer, folding ? folding.end() : map(value, args), types.returns);
  };
}

export function unsupportedInputError({ name }: MapDefinition, types: MapTypes, value: Cursor, kind: string): Error {
  const takesText = types.forKind("String") !== undefined;
  let help: string | undefined;
  if (kind === "Record") help = "name the columns to work on after the command";
  // It needs no input, and got some by accident.
  if (types.forKind("Nothing")) {
    help ??= `a closure pipes its item into its first command; to give this one nothing, write \`null | ${name}\``;
  }
  if (kind === "Binary" && takesText) help = "say how it is encoded with `decode`";
  return typeMismatch(value, types.expected, help && takesText ? `${help}, or convert it with \`into string\`` : help);
}
