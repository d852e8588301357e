/** Declares the `from` and `to` commands of a file format. */

import type { Line } from "../run/lines.ts";
import type { Context } from "../run/routes.ts";
import { NuError } from "../value/error.ts";
import { restoreKeyOrder } from "../value/key-order.ts";
import { fromPlain, type PlainOptions, toPlain } from "../value/plain.ts";
import { quote } from "../value/quote.ts";
import type { Value } from "../value/value.ts";
import { command } from "./command.ts";
import type { Command } from "./declaration.ts";
import { toInputError } from "./format-errors.ts";
import { type LineFormat, readRows, writeRows } from "./line-format.ts";
import { trimStackTo } from "./stack-trace.ts";

interface FormatOptions extends PlainOptions {
  /** The word after `from` and `to`. `open` and `save` use the commands for files with this extension. */
  readonly name: string;
  readonly contentType: string;
}

interface FormatParser<Data> {
  /**
   * Parses the input. An exception is reported as an error in the input. This may be called again on slightly changed
   * text, to recover the order of numeric keys.
   */
  parse(data: Data): unknown;
  /** An example for the help of both commands. `stringify` must turn `value` into exactly this `data`. */
  readonly example?: { readonly data: Data; readonly value: Value };
}

interface FormatCodec<Data> extends FormatParser<Data> {
  stringify(plain: unknown): Data | Promise<Data>;
}

interface TextFormat extends FormatOptions {
  readonly binary?: false;
  /**
   * Makes both commands stream: `parse` receives one line, and `stringify` one row. `parse` can return undefined to
   * skip a line.
   */
  readonly lines?: boolean;
}

interface BinaryFormat extends FormatOptions {
  readonly binary: true;
  readonly lines?: false;
}

export type FormatDeclaration = (TextFormat & FormatCodec<string>) | (BinaryFormat & FormatCodec<Uint8Array>);

type ReadOnlyFormatDeclaration = ((TextFormat & FormatParser<string>) | (BinaryFormat & FormatParser<Uint8Array>)) & {
  readonly stringify?: undefined;
};

/**
 * Declares only `from NAME`, for a library that can parse a format but not write it.
 *
 * @example
 * const commands = formatCommands({ name: "ini", contentType: "text/plain", parse: (text: string) => ini.parse(text) });
 */
export function formatCommands(format: ReadOnlyFormatDeclaration): [from: Command];
/**
 * Declares `from NAME` and `to NAME` from a library's `parse` and `stringify`. A cell that the format cannot represent
 * causes an error that names the cell.
 *
 * @example
 * const commands = formatCommands({
 *   name: "json5",
 *   contentType: "application/json5",
 *   parse: (text: string) => JSON5.parse(text),
 *   stringify: (plain) => JSON5.stringify(plain, null, 2),
 * });
 */
export function formatCommands(format: FormatDeclaration): [from: Command, to: Command];
export function formatCommands(format: FormatDeclaration | ReadOnlyFormatDeclaration): Command[] {
  try {
    const [from, to] = createCommandPair(format as FormatDeclaration);
    return format.stringify ? [from, to] : [from];
  } catch (error) {
    throw trimStackTo(formatCommands, error);
  }
}

function createCommandPair(format: FormatDeclaration): [Command, Command] {
  const { name, contentType, example } = format;
  const common = { category: "Formats", searchTerms: [contentType] };
  const fromExample = example && `${toNuLiteral(example.data)} | from ${name}`;
  if (format.lines && format.binary) throw new Error("a format cannot set both `lines` and `binary`");
  const [read, write] = format.lines ? createLineHandlers(format) : createDocumentHandlers(format);

  const from = command({
    ...common,
    name: `from ${name}`,
    description: `Convert from ${name} to structured data`,
    run: read,
    examples: fromExample ? [{ description: `Parse ${name}`, example: fromExample, result: example.value }] : [],
  });

  const to = command({
    ...common,
    name: `to ${name}`,
    description: `Convert structured data to ${name}`,
    run: write,
    examples: fromExample
      ? [
          {
            description: `Parse ${name} and convert it back`,
            example: `${fromExample} | to ${name}`,
            result: example.data,
          },
        ]
      : [],
  });

  return [from, to];
}

type HandlerPair = [read: object, write: object];

function createDocumentHandlers(format: FormatDeclaration): HandlerPair {
  const { name, contentType, binary } = format;
  const codec: FormatCodec<string | Uint8Array> = format;
  const kind = binary ? "binary" : "string";

  async function read(data: string): Promise<Value> {
    const plain = await reportAsInputError(`Cannot read this as ${name}`, () => codec.parse(data));
    return fromPlain(binary ? plain : await restoreKeyOrder(plain, data, (text) => codec.parse(text)), format);
  }

  function write(value: Value, _: unknown, context: Context): Promise<unknown> {
    const plain = toPlain(value, format);
    context.contentType = contentType;
    return reportAsInputError(`Cannot write this as ${name}`, () => codec.stringify(plain));
  }

  return [{ [`${kind} -> any`]: read }, { [`any -> ${kind}`]: write }];
}

function createLineHandlers(format: LineFormat): HandlerPair {
  return [
    { "line-stream -> list": (lines: AsyncIterable<Line>) => readRows(format, lines) },
    {
      "list -> string": (rows: AsyncIterable<Value>, _: unknown, context: Context) => writeRows(format, rows, context),
      "record -> string": (row: Value, _: unknown, context: Context) => writeRows(format, [row], context),
    },
  ];
}

function toNuLiteral(data: string | Uint8Array): string {
  return typeof data === "string" ? quote(data) : `0x[${data.toHex()}]`;
}

async function reportAsInputError<T>(summary: string, work: () => T): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof NuError ? error : toInputError(summary, error);
  }
}
