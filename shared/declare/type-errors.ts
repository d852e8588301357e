/**
 * Compile-time validation of the strings in a declaration. Each `…Error` type evaluates to an error message, or to
 * `never` if the string is valid. `ErrorOr` puts the message in place of the expected type, so the compiler quotes it.
 */
import type { Before, Scalars, Split } from "./infer.ts";

export type ErrorOr<Message, Expected> = [Message] extends [never] ? Expected : Message;

/** Type names from other languages, mapped to the Nushell type that the author probably meant. */
interface CommonMistakes {
  array: "list";
  boolean: "bool";
  bytes: "binary";
  date: "datetime";
  integer: "int";
  lines: "line-stream";
  null: "nothing";
  object: "record";
  str: "string";
  void: "nothing";
}

type UnknownTypeError<S extends string> = S extends keyof CommonMistakes
  ? `\`${S}\` is not a type: write \`${CommonMistakes[S]}\``
  : `\`${S}\` is not a type: use a built-in type such as string, int, list<int> or record<a: int, b: int>, or add a custom type to \`types\``;

/** Whether `S` is not a string literal type. Such a string can only be validated at run time. */
type IsDynamicString<S extends string> = Record<never, never> extends Record<S, 0> ? true : false;

export type TypeSyntaxError<S, Customs> = S extends string
  ? IsDynamicString<S> extends true
    ? never
    : S extends keyof Scalars | keyof Customs | "list" | "table" | "record" | "byte-stream" | "line-stream"
      ? never
      : S extends `list<${infer Item}>`
        ? TypeSyntaxError<Item, Customs>
        : S extends `${"record" | "table"}<${infer Inner}>`
          ? ColumnError<Split<Inner>[number], Customs>
          : S extends `oneof<${infer Inner}>` | `closure(${infer Inner})`
            ? TypeSyntaxError<Split<Inner>[number], Customs>
            : UnknownTypeError<S>
  : never;

type ColumnError<S extends string, Customs> = S extends `${string}: ${infer Type}`
  ? TypeSyntaxError<Type, Customs>
  : `\`${S}\` is not a column declaration: write \`name: type\`, with a space after each colon and comma`;

export type PairError<S extends string, Customs> = S extends `${infer In} -> ${infer Out}`
  ? TypeSyntaxError<In | Out, Customs>
  : IsDynamicString<S> extends true
    ? never
    : `\`${S}\` must have the form \`input -> output\`, with a space on each side of the arrow`;

export type ParameterError<S, Customs> = S extends `${string}: ${infer Tail}`
  ? TypeSyntaxError<Before<Before<Tail, " = ">, "@[">, Customs>
  : S extends `${string}:${string}`
    ? `\`${S}\` needs a space after its colon`
    : S extends `--${string}`
      ? never
      : S extends string
        ? IsDynamicString<S> extends true
          ? never
          : `\`${S}\` needs a type, as in \`name: string\`, or a leading \`--\` to make it a switch`
        : never;
