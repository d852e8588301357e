/** The handlers for a format with one row per line. They stream in both directions. */
import type { Line } from "../run/lines.ts";
import type { Context } from "../run/routes.ts";
import { excerpt, NuError, UpstreamError } from "../value/error.ts";
import { restoreKeyOrder } from "../value/key-order.ts";
import { fromPlain, type PlainOptions, toPlain } from "../value/plain.ts";
import type { Value } from "../value/value.ts";
import { toInputError } from "./format-errors.ts";

export interface LineFormat extends PlainOptions {
  readonly name: string;
  readonly contentType: string;
  parse(line: string): unknown;
  stringify(plain: unknown): string | Promise<string>;
}

/** Parses each line. An invalid line becomes an error value, so that the rest of a large log can still be read. */
export async function* readRows(format: LineFormat, lines: AsyncIterable<Line>): AsyncGenerator<Value> {
  const parse = (text: string): unknown => format.parse(text);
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

export async function* writeRows(
  format: LineFormat,
  rows: AsyncIterable<Value> | Iterable<Value>,
  context: Context,
): AsyncGenerator<string> {
  context.contentType = format.contentType;
  let index = 0;
  for await (const row of rows) {
    let line: string;
    try {
      line = toSingleLine(await format.stringify(toPlain(row, format)));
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
