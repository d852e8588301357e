/** The pair of commands that reads and writes a file format. */
import { Cancelled } from "../guard/checkpoint.ts";
import { NuError } from "../value/error.ts";
import { inWrittenOrder } from "../value/key-order.ts";
import { fromPlain, type PlainOptions, toPlain } from "../value/plain.ts";
import { quote } from "../value/quote.ts";
import type { Value } from "../value/value.ts";
import { command } from "./command.ts";
import type { Command } from "./declaration.ts";

interface Format extends PlainOptions {
  /** What follows `from` and `to`. `open` and `save` take it for a file's extension. */
  readonly name: string;
  readonly contentType: string;
}

interface Codec<Data> {
  /** What it throws is shown as a fault of the input. It may run again on like text, to learn the order of keys. */
  parse(data: Data): unknown;
  stringify(plain: unknown): Data | Promise<Data>;
  /** Gives both commands an example. `stringify` must write `value` as exactly this `data`. */
  readonly example?: { readonly data: Data; readonly value: Value };
}

export type FormatDeclaration = Format &
  (({ readonly binary?: false } & Codec<string>) | ({ readonly binary: true } & Codec<Uint8Array>));

/**
 * `from NAME` and `to NAME`, from a library's two functions. A cell that the format cannot hold is refused by name.
 *
 * @example
 * const commands = formatCommands({
 *   name: "json5",
 *   contentType: "application/json5",
 *   parse: (text: string) => JSON5.parse(text),
 *   stringify: (plain) => JSON5.stringify(plain, null, 2),
 * });
 */
export function formatCommands(format: FormatDeclaration): [from: Command, to: Command] {
  const { name, contentType, binary } = format;
  const codec: Codec<string | Uint8Array> = format;
  const { example } = codec;
  const kind = binary ? "binary" : "string";
  const common = { category: "Formats", searchTerms: [contentType] };
  const reading = example && `${literal(example.data)} | from ${name}`;

  const from = command({
    ...common,
    name: `from ${name}`,
    description: `Read ${name} into structured data`,
    run: {
      [`${kind} -> any` as "string -> any"]: async (data) => {
        const plain = await blamingInput(`Cannot read this as ${name}`, () => codec.parse(data));
        return fromPlain(binary ? plain : await inWrittenOrder(plain, data, (text) => codec.parse(text)), format);
      },
    },
    examples: reading ? [{ description: `Read ${name}`, example: reading, result: example.value }] : [],
  });

  const to = command({
    ...common,
    name: `to ${name}`,
    description: `Write structured data as ${name}`,
    run: {
      async [`any -> ${kind}` as "any -> string"](value, _, context) {
        const plain = toPlain(value, format);
        context.contentType = contentType;
        return blamingInput(`Cannot write this as ${name}`, () => codec.stringify(plain) as string);
      },
    },
    examples: reading
      ? [{ description: "There and back", example: `${reading} | to ${name}`, result: example.data }]
      : [],
  });

  return [from, to];
}

function literal(data: string | Uint8Array): string {
  return typeof data === "string" ? quote(data) : `0x[${data.toHex()}]`;
}

async function blamingInput<T>(what: string, work: () => T): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof NuError || error instanceof Cancelled) throw error;
    // Parsers put the place on the first line, and often a picture of it on the rest.
    const [reason = "", ...picture] = (error instanceof Error ? error.message : String(error)).trim().split("\n");
    throw new NuError(`${what}: ${reason.replace(/:$/, "")}`, {
      label: "this input",
      help: picture.join("\n").replace(/^\n+/, "") || undefined,
      code: "nu_evergreen::invalid_format",
    });
  }
}
