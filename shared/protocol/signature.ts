/** Writes signatures in the subset that every supported release reads, from the wire and from another's registry. */

import { Writer } from "../codec/writer.ts";
import { CellPath } from "../value/cell-path.ts";
import { customTypeOf } from "../value/custom.ts";
import { Range } from "../value/range.ts";
import type { Parameter, Signature } from "../value/signature.ts";
import { ANY, type NuType, readsBytes, type TypeKind } from "../value/type.ts";
import type { ValueEncoder } from "./encode.ts";
import { isUniversal } from "./releases.ts";

type Use = "type" | "shape";

/** The engine's names as a pipeline's type and as an argument's shape, where they are not just ours capitalised. */
const NAMES: Partial<Record<TypeKind, Record<Use, unknown>>> = {
  bigint: { type: "Int", shape: "Int" },
  bool: { type: "Bool", shape: "Boolean" },
  "cell-path": { type: "CellPath", shape: "CellPath" },
  closure: { type: "Closure", shape: { Closure: null } },
  datetime: { type: "Date", shape: "DateTime" },
  directory: { type: "String", shape: "Directory" },
  glob: { type: "Glob", shape: "GlobPattern" },
  path: { type: "String", shape: "Filepath" },
};

/** Without it, `--help` is a parse error. */
const HELP_FLAG = { long: "help", short: "h", required: false, desc: "Display the help message for this command" };

function spell(type: NuType, use: Use): unknown {
  const columns = (record: NuType): unknown => [...record.columns].map(([name, column]) => [name, spell(column, use)]);
  const members = type.members?.map((member) => spell(member, use));
  // Neither is there a shape for a custom value, nor before 0.109 a type for alternatives.
  if (type.kind === "custom") return use === "type" ? { Custom: type.text } : "Any";
  if (type.kind === "oneof") return use === "shape" ? { OneOf: members } : "Any";
  if (members && use === "shape") return { Closure: members };
  if (type.item) return type.item.kind === "record" ? { Table: columns(type.item) } : { List: spell(type.item, use) };
  if (type.kind === "record") return { Record: columns(type) };
  return NAMES[type.kind]?.[use] ?? type.kind.charAt(0).toUpperCase() + type.kind.slice(1);
}

/** A signature that holds a range or a cell path cannot be read from the registry after an upgrade across 0.114. */
export function fitsRegistry(value: unknown): boolean {
  if (value instanceof Range || value instanceof CellPath) return false;
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return true;
  const kind = customTypeOf(value);
  if (kind) return fitsRegistry(kind.show(value));
  return (value instanceof Map ? [...value.values()] : Object.values(value)).every(fitsRegistry);
}

export function signatureReply(commands: readonly Signature[], encoder: ValueEncoder): Writer {
  const writer = new Writer().variant("Signature").array(commands.length);

  /** A map of plain fields and writers for the rest. */
  function fields(entries: Readonly<Record<string, unknown>>): void {
    const present = Object.entries(entries).filter(([, value]) => value !== undefined);
    writer.map(present.length);
    for (const [key, value] of present) {
      writer.string(key);
      if (typeof value === "function") value();
      else writer.plain(value);
    }
  }

  function each<T>(items: readonly T[], write: (item: T) => void): () => void {
    return () => {
      writer.array(items.length);
      for (const item of items) write(item);
    };
  }

  function parameter({
    role,
    name,
    short,
    description,
    type,
    choices,
    suggestions,
    defaultValue: fallback,
    required,
  }: Parameter): void {
    const shape = type && spell(type, "shape");
    const shown = type && fallback !== undefined && fitsRegistry(fallback);
    fields({
      ...(role === "flag" ? { long: name, short, arg: shape, required } : { name, shape }),
      desc: choices ? `${description} (${choices.join(", ")})` : description,
      completion: suggestions && { List: suggestions },
      default_value: shown ? () => encoder.embed(writer, fallback, type) : undefined,
    });
  }

  for (const { name, description, parameters, category, searchTerms, types, examples } of commands) {
    const having = (role: Parameter["role"]): Parameter[] => parameters.filter((each) => each.role === role);
    const [rest] = having("rest");
    const [summary, ...more] = description.split("\n");
    const signature = {
      name,
      description: summary,
      extra_description: more.join("\n").trim(),
      search_terms: searchTerms,
      required_positional: each(having("required"), parameter),
      optional_positional: each(having("optional"), parameter),
      rest_positional: rest && (() => parameter(rest)),
      named: each([undefined, ...having("flag")], (flag) => (flag ? parameter(flag) : fields(HELP_FLAG))),
      input_output_types: types().flatMap(([input, output]) =>
        (readsBytes(input) ? ["Binary", "String"] : [spell(input, "type")]).map((spelled) => [
          spelled,
          spell(output, "type"),
        ]),
      ),
      allow_variants_without_examples: true,
      is_filter: false,
      creates_scope: false,
      allows_unknown_args: false,
      // Any other would be an unknown variant to some release.
      category:
        isUniversal("Category", category) && category !== "Custom" && category !== "Removed"
          ? category
          : { Custom: category },
    };
    fields({
      sig: () => fields(signature),
      examples: each(examples, ({ example, description, result }) =>
        fields({
          example,
          description,
          result: result === undefined ? undefined : () => encoder.asBaseValue.embed(writer, result, ANY),
        }),
      ),
    });
  }
  return writer;
}
