/** A test plugin with handlers that return their input, for each type and each place where a type can be declared. */
import { type Command, command, mapCommand, serve, type Value } from "nu-evergreen";

const SCALARS = "bigint binary bool cell-path datetime duration filesize float glob int number path range string";
const TYPES = [...SCALARS.split(" "), "any", "oneof<int, float>", "oneof<float, glob>"];

/** Prints a value as a handler sees it. For bytes, that includes what their class and their buffer let a handler do. */
function inspect(value: Value): string {
  if (!(value instanceof Uint8Array)) return Bun.inspect(value, { depth: 20 });
  return `${Buffer.isBuffer(value) ? "Buffer" : "Uint8Array"} ${new Uint8Array(value.buffer).toHex()}`;
}

/** Declares a command that returns its input, or with `--seen` what it received. */
function identity(name: string, pairs: readonly string[]): Command {
  const handler = (input: Value, { seen }: { seen: boolean }): Value => (seen ? inspect(input) : input);
  return command({
    name,
    description: "Return the input",
    params: { "--seen": "Print the input as the handler sees it" },
    run: Object.fromEntries(pairs.map((pair) => [pair, handler])) as never,
  });
}

function identitiesOf(type: string): Command[] {
  const name = type.replace(/\W+/g, "");
  const containers = [
    identity(`list-${name}`, [`list<${type}> -> list`]),
    identity(`row-${name}`, [`record<cell: ${type}, cells: list<${type}>> -> any`]),
    command({
      name: `table-${name}`,
      description: "Copy each row",
      run: {
        async *[`table<cell: ${type}> -> table`](rows: AsyncIterable<object>) {
          for await (const row of rows) yield { ...row };
        },
      } as never,
    }),
  ];
  if (type.startsWith("oneof")) return containers;
  const map = (value: unknown): unknown => value;
  return [
    ...containers,
    identity(`one-${name}`, [`${type} -> any`]),
    mapCommand({
      name: `map-${name}`,
      description: "Return each value",
      takes: [type],
      returns: "any",
      map,
    } as never),
  ];
}

const commands = [
  ...TYPES.flatMap(identitiesOf),
  identity("one-file", ["string -> any", "binary -> any"]),
  command({
    name: "chunks",
    description: "Print the classes of the chunks, and their bytes",
    run: {
      async "byte-stream -> string"(input) {
        const chunks = await Array.fromAsync(input);
        return `${chunks.some(Buffer.isBuffer)} ${Buffer.concat(chunks).toHex()}`;
      },
    },
  }),
  identity("same-number", ["number -> number"]),
  mapCommand({
    name: "map-file",
    description: "Print each value as the handler sees it",
    takes: ["string", "binary"],
    returns: "string",
    map: inspect,
  }),
];

serve({ name: "identity", version: "0.0.0", commands });
