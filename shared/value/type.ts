/** The run-time form of the types that commands declare. `parse-type.ts` creates them from text. */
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

/** A declared type. A table is represented as a list of records. For a custom type, `text` is its name. */
export interface NuType {
  readonly kind: TypeKind;
  readonly text: string;
  readonly item: NuType | undefined;
  readonly columns: ReadonlyMap<string, NuType>;
  /** The alternatives of a `oneof`, or the argument types of a closure that declares them. */
  readonly members: readonly NuType[] | undefined;
}

export const ANY: NuType = { kind: "any", text: "any", item: undefined, columns: new Map(), members: undefined };

/** Whether this is one of the input-only types, which stream the contents of a file or the output of a program. */
export function isByteStreamType({ kind }: NuType): boolean {
  return kind === "byte-stream" || kind === "line-stream";
}

export function isBuiltInType(name: string): boolean {
  return [...SCALAR_TYPES, "list", "record", "table", "oneof", "custom", "error"].includes(name);
}
