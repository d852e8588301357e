/**
 * Writes command signatures in the subset of the format that every supported release can read. Nushell stores
 * signatures in its plugin registry, where a different release may read them after an upgrade.
 */

import { Writer } from "../codec/writer.ts";
import { CellPath } from "../value/cell-path.ts";
import { customTypeOf } from "../value/custom.ts";
import { Range } from "../value/range.ts";
import type { Parameter, Signature } from "../value/signature.ts";
import { ANY, isByteStreamType, type NuType, type TypeKind } from "../value/type.ts";
import type { ValueEncoder } from "./encode.ts";
import { isUniversal } from "./releases.ts";

type TypePosition = "type" | "shape";

/**
 * The engine's names for a type, as a pipeline `Type` and as an argument's `SyntaxShape`. A type that is not listed
 * uses our name, capitalized.
 */
const WIRE_NAMES: Partial<Record<TypeKind, Record<TypePosition, unknown>>> = {
  bigint: { type: "Int", shape: "Int" },
  bool: { type: "Bool", shape: "Boolean" },
  "cell-path": { type: "CellPath", shape: "CellPath" },
  closure: { type: "Closure", shape: { Closure: null } },
  datetime: { type: "Date", shape: "DateTime" },
  directory: { type: "String", shape: "Directory" },
  glob: { type: "Glob", shape: "GlobPattern" },
  path: { type: "String", shape: "Filepath" },
};

/** Every signature must declare this flag, or `--help` is a parse error. */
const HELP_FLAG = { long: "help", short: "h", required: false, desc: "Display the help message for this command" };

function toWireType(type: NuType, position: TypePosition): unknown {
  const columns = (record: NuType): unknown =>
    [...record.columns].map(([name, column]) => [name, toWireType(column, position)]);
  const members = type.members?.map((member) => toWireType(member, position));
  // `SyntaxShape` has no variant for a custom value, and `Type` has no `OneOf` before 0.109.
  if (type.kind === "custom") return position === "type" ? { Custom: type.text } : "Any";
  if (type.kind === "oneof") return position === "shape" ? { OneOf: members } : "Any";
  if (members && position === "shape") return { Closure: members };
  if (type.item)
    return type.item.kind === "record" ? { Table: columns(type.item) } : { List: toWireType(type.item, position) };
  if (type.kind === "record") return { Record: columns(type) };
  return WIRE_NAMES[type.kind]?.[position] ?? type.kind.charAt(0).toUpperCase() + type.kind.slice(1);
}

/**
 * Whether a value can be stored in a signature. The encoding of ranges and cell paths changed in 0.114, so a registry
 * that contains one is unreadable after an upgrade across that release.
 */
export function fitsRegistry(value: unknown): boolean {
  if (value instanceof Range || value instanceof CellPath) return false;
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return true;
  const customType = customTypeOf(value);
  if (customType) return fitsRegistry(customType.show(value));
  return (value instanceof Map ? [...value.values()] : Object.values(value)).every(fitsRegistry);
}

export function signatureReply(commands: readonly Signature[], encoder: ValueEncoder): Writer {
  const writer = new Writer().variant("Signature").array(commands.length);

  /** Writes a map, omitting undefined fields. A field that is a function is called to write its own value. */
  function writeFields(entries: Readonly<Record<string, unknown>>): void {
    const present = Object.entries(entries).filter(([, value]) => value !== undefined);
    writer.map(present.length);
    for (const [key, value] of present) {
      writer.string(key);
      if (typeof value === "function") value();
      else writer.plain(value);
    }
  }

  function arrayWriter<T>(items: readonly T[], write: (item: T) => void): () => void {
    return () => {
      writer.array(items.length);
      for (const item of items) write(item);
    };
  }

  function writeParameter({
    role,
    name,
    short,
    description,
    type,
    choices,
    suggestions,
    defaultValue,
    required,
  }: Parameter): void {
    const shape = type && toWireType(type, "shape");
    const includesDefault = type && defaultValue !== undefined && fitsRegistry(defaultValue);
    writeFields({
      ...(role === "flag" ? { long: name, short, arg: shape, required } : { name, shape }),
      desc: choices ? `${description} (${choices.join(", ")})` : description,
      completion: suggestions && { List: suggestions },
      default_value: includesDefault ? () => encoder.writeValidated(writer, defaultValue, type) : undefined,
    });
  }

  for (const { name, description, parameters, category, searchTerms, types, examples } of commands) {
    const withRole = (role: Parameter["role"]): Parameter[] =>
      parameters.filter((parameter) => parameter.role === role);
    const [rest] = withRole("rest");
    const [summary, ...extraLines] = description.split("\n");
    const signature = {
      name,
      description: summary,
      extra_description: extraLines.join("\n").trim(),
      search_terms: searchTerms,
      required_positional: arrayWriter(withRole("required"), writeParameter),
      optional_positional: arrayWriter(withRole("optional"), writeParameter),
      rest_positional: rest && (() => writeParameter(rest)),
      named: arrayWriter([undefined, ...withRole("flag")], (flag) =>
        flag ? writeParameter(flag) : writeFields(HELP_FLAG),
      ),
      input_output_types: types().flatMap(([input, output]) =>
        (isByteStreamType(input) ? ["Binary", "String"] : [toWireType(input, "type")]).map((wireType) => [
          wireType,
          toWireType(output, "type"),
        ]),
      ),
      allow_variants_without_examples: true,
      is_filter: false,
      creates_scope: false,
      allows_unknown_args: false,
      // A category that some release lacks is sent as a custom category.
      category:
        isUniversal("Category", category) && category !== "Custom" && category !== "Removed"
          ? category
          : { Custom: category },
    };
    writeFields({
      sig: () => writeFields(signature),
      examples: arrayWriter(examples, ({ example, description, result }) =>
        writeFields({
          example,
          description,
          result: result === undefined ? undefined : () => encoder.asBaseValue.writeValidated(writer, result, ANY),
        }),
      ),
    });
  }
  return writer;
}
