const SCALARS = [
  "any",
  "bigint",
  "binary",
  "bool",
  "byte-stream",
  "cell-path",
  "closure",
  "datetime",
  "directory",
  "duration",
  "filesize",
  "float",
  "glob",
  "int",
  "nothing",
  "number",
  "oneof<int, cell-path>",
  "path",
  "range",
  "string",
] as const;

export type TypeKind = (typeof SCALARS)[number] | "list" | "record";

/** A declared type. A table is a list of records. */
export interface NuType {
  readonly kind: TypeKind;
  readonly text: string;
  readonly item: NuType | undefined;
  readonly columns: ReadonlyMap<string, NuType>;
}

const NO_COLUMNS: ReadonlyMap<string, NuType> = new Map();

export const ANY: NuType = { kind: "any", text: "any", item: undefined, columns: NO_COLUMNS };

/** Reads a type as it is spelled in a `def`. The spacing is fixed, since `infer.ts` must read the same text. */
export function parseType(text: string): NuType {
  const scalar = SCALARS.find((name) => name === text);
  if (scalar) return { kind: scalar, text, item: undefined, columns: NO_COLUMNS };

  const [, container, inner] = /^(list|record|table)(?:<(.+)>)?$/.exec(text) ?? [];
  switch (container) {
    case "list":
      return { kind: "list", text, item: inner ? parseType(inner) : ANY, columns: NO_COLUMNS };
    case "table":
      return { kind: "list", text, item: parseType(inner ? `record<${inner}>` : "record"), columns: NO_COLUMNS };
    case "record":
      return { kind: "record", text, item: undefined, columns: inner ? parseColumns(inner) : NO_COLUMNS };
    default:
      throw new Error(`\`${text}\` is not a type; use list<…>, record<…>, table<…> or one of ${SCALARS.join(", ")}`);
  }
}

function parseColumns(text: string): Map<string, NuType> {
  const columns = new Map<string, NuType>();
  let column = "";
  for (const part of text.split(", ")) {
    column = column ? `${column}, ${part}` : part;
    if (column.split("<").length !== column.split(">").length) continue;
    const [, name, type] = /^([^:<>,]+): (.+)$/.exec(column) ?? [];
    if (!name || !type) break;
    columns.set(name, parseType(type));
    column = "";
  }
  if (column) throw new Error(`\`${column}\` is not a column; write \`name: type, name: type\``);
  return columns;
}
