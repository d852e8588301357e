/** The schema of one release: the types that can appear in a plugin message. */
import { parseSerializedTypes, type SerializedType } from "./rust-parser.ts";

/** Types by name. If several have the same name, as `Range` does, each key also names the type's file. */
export type Schema = ReadonlyMap<string, SerializedType>;

/** Every message is one of these two enums. */
export const MESSAGE_TYPES: readonly string[] = ["PluginInput", "PluginOutput"];

/** Returns the part of a schema that the named types use, directly or through other types. */
export function selectReachable(schema: Schema, roots: readonly string[]): Schema {
  const byName = Map.groupBy(schema.values(), (type) => type.name);
  // A Set's iterator also visits the items that are added during the loop. Imports are not resolved, so a name
  // reaches every type that has it.
  const names = new Set(roots);
  for (const name of names) {
    const definitions = (byName.get(name) ?? []).flatMap((type) => [...type.members.values()]);
    for (const [word] of definitions.join(" ").matchAll(/\b[A-Z]\w*/g)) names.add(word);
  }
  return new Map([...schema].filter(([, type]) => names.has(type.name)));
}

/** Builds a schema from Rust sources, which are keyed by their file names. */
export function parseSchema(sources: Readonly<Record<string, string>>): Schema {
  const types = Object.entries(sources).flatMap(([file, source]) => {
    try {
      return parseSerializedTypes(source).map((type) => ({ file, type }));
    } catch (error) {
      throw new Error(`Cannot parse ${file}: ${(error as Error).message}`);
    }
  });
  const byName = Map.groupBy(types, ({ type }) => type.name);
  for (const name of MESSAGE_TYPES) if (!byName.has(name)) throw new Error(`Found no serialized type ${name}`);
  const keyed = types.map(({ file, type }): [string, SerializedType] => [
    byName.get(type.name)?.length === 1 ? type.name : `${type.name} (${file})`,
    type,
  ]);
  return selectReachable(new Map(keyed), MESSAGE_TYPES);
}

function sortedKeys(a: ReadonlyMap<string, unknown>, b: ReadonlyMap<string, unknown>): string[] {
  return [...new Set([...a.keys(), ...b.keys()])].sort();
}

/** Returns a `-` line for each member that was removed, a `+` line for each that was added, and both for a change. */
export function diffSchemas(before: Schema, after: Schema): string[] {
  return sortedKeys(before, after).flatMap((type) => {
    const oldMembers = before.get(type)?.members ?? new Map<string, string>();
    const newMembers = after.get(type)?.members ?? new Map<string, string>();
    return sortedKeys(oldMembers, newMembers).flatMap((member) => {
      const line = (sign: string, definition: string | undefined): string[] =>
        definition === undefined ? [] : [`${sign} ${type}.${member}${definition && `: ${definition}`}`];
      const [removed, added] = [oldMembers.get(member), newMembers.get(member)];
      return removed === added ? [] : [...line("-", removed), ...line("+", added)];
    });
  });
}
