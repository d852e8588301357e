/** Reads another plugin's signatures, for the parameters that take paths. */
import type { Cursor } from "../codec/cursor.ts";

export interface PathParameters {
  readonly positional: readonly boolean[];
  readonly rest: boolean;
  /** Their long names. */
  readonly flags: readonly string[];
}

function each<T>(list: Cursor, read: (item: Cursor) => T): T[] {
  return Array.from({ length: list.array() }, () => read(list.take()));
}

function takesPaths(shape: Cursor | undefined): boolean {
  if (!shape || shape.peek() === "nil") return false;
  const name = shape.variant();
  // The parser tries alternatives in order, and any word is a path.
  if (name === "OneOf") return shape.array() > 0 && takesPaths(shape);
  return name === "List" ? takesPaths(shape) : name === "Filepath" || name === "Directory";
}

/** By command. A reply that is an error gives none. */
export function pathParametersOf(reply: Cursor): Map<string, PathParameters> {
  if (reply.variant() !== "Signature") return new Map();
  const isPath = (parameter: Cursor): boolean => parameter.peek() === "map" && takesPaths(parameter.field("shape"));
  const commands = each(reply, (entry): [string, PathParameters] => {
    const signature = entry.field("sig");
    const rest = signature.optionalField("rest_positional");
    const flags = each(signature.field("named"), (flag) =>
      takesPaths(flag.optionalField("arg")) ? flag.field("long").string() : [],
    );
    const positional = ["required_positional", "optional_positional"].flatMap((key) =>
      each(signature.field(key), isPath),
    );
    return [signature.field("name").string(), { positional, rest: !!rest && isPath(rest), flags: flags.flat() }];
  });
  return new Map(commands);
}
