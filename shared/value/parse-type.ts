import { customTypeNamed } from "./custom.ts";
import { ANY, type NuType, SCALAR_TYPES } from "./type.ts";

/**
 * Parses a type as it is written in a Nushell `def`. Spacing is strict, because `declare/infer.ts` must parse the same
 * text at compile time.
 */
export function parseType(text: string): NuType {
  const scalar = SCALAR_TYPES.find((name) => name === text);
  if (scalar) return { ...ANY, kind: scalar, text };
  if (customTypeNamed(text)) return { ...ANY, kind: "custom", text };

  const [, container, inner] = /^(list|record|table)(?:<(.+)>)?$/.exec(text) ?? [];
  switch (container) {
    case "list":
      return { ...ANY, kind: "list", text, item: inner ? parseType(inner) : ANY };
    case "table":
      return { ...ANY, kind: "list", text, item: parseType(inner ? `record<${inner}>` : "record") };
    case "record":
      return { ...ANY, kind: "record", text, columns: new Map(splitTopLevel(inner).map(parseColumn)) };
  }
  const [isCompound, alternatives, closureArguments] = /^(?:oneof<(.+)>|closure\((.*)\))$/.exec(text) ?? [];
  if (isCompound) {
    return {
      ...ANY,
      kind: alternatives ? "oneof" : "closure",
      text,
      members: splitTopLevel(alternatives ?? closureArguments).map(parseType),
    };
  }
  throw new Error(
    `\`${text}\` is not a type; use list<…>, record<…>, table<…>, oneof<…>, closure(…), a custom type or one of ${SCALAR_TYPES.join(", ")}`,
  );
}

/** Splits at the commas that are outside brackets. */
function splitTopLevel(text: string | undefined): string[] {
  const parts: string[] = [];
  let isInsideBrackets = false;
  for (const piece of text ? text.split(", ") : []) {
    const part: string = isInsideBrackets ? `${parts.pop()}, ${piece}` : piece;
    isInsideBrackets = part.split(/[<(]/).length > part.split(/[>)]/).length;
    parts.push(part);
  }
  return parts;
}

function parseColumn(column: string): [string, NuType] {
  const [, name, type] = /^([^:<>,]+): (.+)$/.exec(column) ?? [];
  if (!name || !type) throw new Error(`\`${column}\` is not a column declaration; write \`name: type, name: type\``);
  return [name, parseType(type)];
}
