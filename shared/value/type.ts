export const SCALAR_TYPES = [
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
  "line-stream",
  "nothing",
  "number",
  "path",
  "range",
  "string",
] as const;

export type TypeKind = (typeof SCALAR_TYPES)[number] | "list" | "record" | "oneof" | "custom";

/** A declared type. A table is a list of records, and a custom type's text is its name. */
export interface NuType {
  readonly kind: TypeKind;
  readonly text: string;
  readonly item: NuType | undefined;
  readonly columns: ReadonlyMap<string, NuType>;
  /** The alternatives of a `oneof`, or the arguments of a closure that declares them. */
  readonly members: readonly NuType[] | undefined;
}

export const ANY: NuType = { kind: "any", text: "any", item: undefined, columns: new Map(), members: undefined };

/** The types that only input has: a file or a program's output, as it comes. */
export function readsBytes({ kind }: NuType): boolean {
  return kind === "byte-stream" || kind === "line-stream";
}

export function isBuiltInType(name: string): boolean {
  return [...SCALAR_TYPES, "list", "record", "table", "oneof", "custom", "error"].includes(name);
}
