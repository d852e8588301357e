/** The handlers of a format's `from` and `to` commands: for whole documents, and for formats with a row on each line. */
import { Cancelled } from "../guard/checkpoint.ts";
import type { Arguments } from "../run/definition.ts";
import { toItemIterator } from "../run/io/iterators.ts";
import { FileDecoder } from "../run/io/text-decoder.ts";
import type { Line } from "../run/lines.ts";
import type { Context } from "../run/routes.ts";
import { excerpt, NuError, UpstreamError } from "../value/error.ts";
import { restoreKeyOrder } from "../value/key-order.ts";
import { fromPlain, type PlainOptions, toPlain } from "../value/plain.ts";
import { messageOf } from "../value/thrown.ts";
import type { Value } from "../value/value.ts";

type Data = string | Uint8Array;

/** The argument of `formatCommands`, without its inferred types. */
export interface Format extends PlainOptions {
  readonly name: string;
  readonly contentType: string;
  readonly binary?: boolean;
  parse(data: Data, args: Arguments): unknown;
  stringify(plain: unknown, args: Arguments): Data | Promise<Data>;
}

type HandlerPair = [from: object, to: object];

export function createDocumentHandlers(format: Format): HandlerPair {
  const { name, contentType, binary } = format;

  async function read(data: Data, args: Arguments): Promise<unknown> {
    const parse = (changed: Data): unknown => format.parse(changed, args);
    const plain = await reportAsInputError(`Cannot read this as ${name}`, () => parse(data));
    const rows = toItemIterator(plain);
    if (rows) return convertRows(format, { [Symbol.asyncIterator]: () => rows as AsyncIterator<unknown> });
    return fromPlain(typeof data === "string" ? await restoreKeyOrder(plain, data, parse) : plain, format);
  }

  function write(value: Value, args: Arguments, context: Context): Promise<unknown> {
    const plain = toPlain(value, format);
    context.contentType = contentType;
    return reportAsInputError(`Cannot write this as ${name}`, () => format.stringify(plain, args));
  }

  // In a variable, a file is a string if it is UTF-8 and binary otherwise, whichever kind of format it has.
  const readers = binary
    ? {
        "binary -> any": read,
        "string -> any": (text: string, args: Arguments) => read(new TextEncoder().encode(text), args),
      }
    : {
        "string -> any": (text: string, args: Arguments) => read(text.replace(/^\ufeff/, ""), args),
        "binary -> any": (bytes: Uint8Array, args: Arguments) => read(new FileDecoder().end(bytes), args),
      };
  return [readers, { [`any -> ${binary ? "binary" : "string"}`]: write }];
}

/** Converts the rows that `parse` yields. A row that cannot be converted becomes an error item, as an invalid line does. */
async function* convertRows(format: Format, rows: AsyncIterable<unknown>): AsyncGenerator<Value> {
  let index = 0;
  const toRowError = (thrown: unknown): NuError => toInputError(`Cannot read row ${index} as ${format.name}`, thrown);
  try {
    for await (const plain of rows) {
      let row: Value;
      try {
        row = fromPlain(plain, format);
      } catch (thrown) {
        row = toRowError(thrown);
      }
      yield row;
      index++;
    }
  } catch (thrown) {
    throw toRowError(thrown);
  }
}

export function createLineHandlers(format: Format): HandlerPair {
  return [
    { "line-stream -> list": (lines: AsyncIterable<Line>, args: Arguments) => readLines(format, lines, args) },
    {
      "list -> string": (rows: AsyncIterable<Value>, args: Arguments, context: Context) =>
        writeLines(format, rows, args, context),
      "record -> string": (row: Value, args: Arguments, context: Context) => writeLines(format, [row], args, context),
    },
  ];
}

/** Parses each line. An invalid line becomes an error value, so that the rest of a large log can still be read. */
async function* readLines(format: Format, lines: AsyncIterable<Line>, args: Arguments): AsyncGenerator<Value> {
  const parse = (text: string): unknown => format.parse(text, args);
  for await (const { text, number } of lines) {
    if (text.trim() === "") continue;
    let row: Value;
    try {
      const plain = await parse(text);
      if (plain === undefined) continue;
      row = fromPlain(await restoreKeyOrder(plain, text, parse), format);
    } catch (thrown) {
      row = toInputError(`Cannot read line ${number} as ${format.name}`, thrown, `the line is ${excerpt(text)}`);
    }
    yield row;
  }
}

async function* writeLines(
  format: Format,
  rows: AsyncIterable<Value> | Iterable<Value>,
  args: Arguments,
  context: Context,
): AsyncGenerator<string> {
  context.contentType = format.contentType;
  let index = 0;
  for await (const row of rows) {
    let line: string;
    try {
      line = toSingleLine((await format.stringify(toPlain(row, format), args)) as string);
    } catch (thrown) {
      throw thrown instanceof UpstreamError
        ? thrown
        : toInputError(`Cannot write row ${index} as ${format.name}`, thrown);
    }
    yield line;
    index++;
  }
}

/** Adds a line ending if there is none. Throws if the text would be read back as several rows or as no row. */
function toSingleLine(written: string): string {
  const ending = written.endsWith("\r\n") ? "\r\n" : written.endsWith("\n") ? "\n" : "";
  const text = written.slice(0, written.length - ending.length);
  const problem = /[\r\n]/.test(text) ? "more than one line" : text.trim() === "" ? "a blank line" : undefined;
  if (problem) throw new NuError(`the output would be ${problem}`, { code: "nu_evergreen::lossy" });
  return ending ? written : `${written}\n`;
}

async function reportAsInputError<T>(summary: string, work: () => T): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof NuError ? error : toInputError(summary, error);
  }
}

/** Reports an exception from a format's library as an error in the user's input, instead of as a bug in the plugin. */
function toInputError(summary: string, thrown: unknown, help?: string): NuError {
  if (thrown instanceof Cancelled) throw thrown;
  // Parsers put the reason and position on the first line, often followed by a snippet of the source.
  const [reason = "", ...snippet] = (messageOf(thrown) ?? String(thrown)).trim().split("\n");
  const nuError = thrown instanceof NuError ? thrown : undefined;
  return new NuError(`${summary}: ${reason.replace(/:$/, "")}`, {
    ...nuError?.extras,
    at: nuError?.at,
    label: nuError?.label ?? "this input",
    help: nuError?.help ?? (snippet.join("\n").replace(/^\n+/, "") || help),
    code: nuError?.code ?? "nu_evergreen::invalid_format",
  });
}
