/** Declares the `from` and `to` commands of a file format. */

import type { Arguments } from "../run/definition.ts";
import type { PlainOptions } from "../value/plain.ts";
import { quote } from "../value/quote.ts";
import type { Value } from "../value/value.ts";
import { command } from "./command.ts";
import type { Command, Declaration } from "./declaration.ts";
import { createDocumentHandlers, createLineHandlers, type Format } from "./format-handlers.ts";
import type { Args, Params } from "./infer.ts";
import { trimStackTo } from "./stack-trace.ts";

type NoParams = Record<never, string>;

/**
 * A callback receives `args` only if its command has parameters. Otherwise it may be a library's own function, such as
 * `JSON.parse`, whose second parameter means something else.
 */
type ArgsIfDeclared<P> = keyof P extends never ? [] : [args: Args<P>];

interface FormatOptions extends PlainOptions {
  /** The word after `from` and `to`. `open` and `save` use the commands for files with this extension. */
  readonly name: string;
  readonly contentType: string;
}

interface FormatParser<Data, From extends Params> {
  /** The parameters of `from`, as in `params`. `parse` receives their values. */
  readonly fromParams?: Declaration<From, []>["params"];
  /**
   * Parses the input. Return an iterator or async iterable to stream rows. An exception is reported as an error in the
   * input. This may be called again on slightly changed text, to recover the order of numeric keys.
   */
  parse(data: Data, ...args: ArgsIfDeclared<NoInfer<From>>): unknown;
  /** An example for the help of both commands. `stringify` must turn `value` into exactly this `data`. */
  readonly example?: { readonly data: Data; readonly value: Value };
}

interface FormatCodec<Data, From extends Params, To extends Params> extends FormatParser<Data, From> {
  /** The parameters of `to`, as in `params`. `stringify` receives their values. */
  readonly toParams?: Declaration<To, []>["params"];
  stringify(plain: unknown, ...args: ArgsIfDeclared<NoInfer<To>>): Data | Promise<Data>;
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

type FormatDeclaration<From extends Params, To extends Params> =
  (TextFormat & FormatCodec<string, From, To>) | (BinaryFormat & FormatCodec<Uint8Array, From, To>);

type ReadOnlyFormatDeclaration<From extends Params> = (
  | (TextFormat & FormatParser<string, From>)
  | (BinaryFormat & FormatParser<Uint8Array, From>)
) & { readonly stringify?: undefined };

/**
 * Declares only `from NAME`, for a library that can parse a format but not write it.
 *
 * @example
 * const commands = formatCommands({ name: "ini", contentType: "text/plain", parse: (text: string) => ini.parse(text) });
 */
export function formatCommands<const From extends Params = NoParams>(
  format: ReadOnlyFormatDeclaration<From>,
): [from: Command];
/**
 * Declares `from NAME` and `to NAME` from a library's `parse` and `stringify`. A cell that the format cannot represent
 * causes an error that names the cell.
 *
 * @example
 * const commands = formatCommands({
 *   name: "json5",
 *   contentType: "application/json5",
 *   toParams: { "--indent (-i): int = 2": "Spaces for each level" },
 *   parse: (text: string) => JSON5.parse(text),
 *   stringify: (plain, { indent }) => JSON5.stringify(plain, null, indent),
 * });
 */
export function formatCommands<const From extends Params = NoParams, const To extends Params = NoParams>(
  format: FormatDeclaration<From, To>,
): [from: Command, to: Command];
export function formatCommands(
  format: FormatDeclaration<Params, Params> | ReadOnlyFormatDeclaration<Params>,
): Command[] {
  try {
    const [from, to] = createCommandPair(format as UntypedFormatDeclaration);
    return format.stringify ? [from, to] : [from];
  } catch (error) {
    throw trimStackTo(formatCommands, error);
  }
}

interface UntypedFormatDeclaration extends Omit<Format, "parse" | "stringify"> {
  readonly lines?: boolean;
  readonly fromParams?: Params;
  readonly toParams?: Params;
  readonly example?: FormatParser<string | Uint8Array, Params>["example"];
  parse(data: string | Uint8Array, ...args: Arguments[]): unknown;
  stringify(plain: unknown, ...args: Arguments[]): ReturnType<Format["stringify"]>;
}

function createCommandPair(declaration: UntypedFormatDeclaration): [Command, Command] {
  const { name, contentType, example, lines, fromParams, toParams } = declaration;
  if (lines && declaration.binary) throw new Error("a format cannot set both `lines` and `binary`");
  const common = { category: "Formats", searchTerms: [contentType] };
  const fromExample = example && `${toNuLiteral(example.data)} | from ${name}`;
  const [read, write] = (lines ? createLineHandlers : createDocumentHandlers)({
    ...declaration,
    parse: (data, args) => (fromParams ? declaration.parse(data, args) : declaration.parse(data)),
    stringify: (plain, args) => (toParams ? declaration.stringify(plain, args) : declaration.stringify(plain)),
  });

  const from = command({
    ...common,
    name: `from ${name}`,
    description: `Convert from ${name} to structured data`,
    params: fromParams ?? {},
    run: read,
    examples: fromExample ? [{ description: `Parse ${name}`, example: fromExample, result: example.value }] : [],
  });

  const to = command({
    ...common,
    name: `to ${name}`,
    description: `Convert structured data to ${name}`,
    params: toParams ?? {},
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

function toNuLiteral(data: string | Uint8Array): string {
  return typeof data === "string" ? quote(data) : `0x[${data.toHex()}]`;
}
