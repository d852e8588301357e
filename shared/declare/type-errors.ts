/**
 * What is wrong with a declaration's strings, at compile time: a sentence, or `never`. The sentence takes the place of
 * the type that was due, so the compiler quotes it in its error.
 */
import type { Before, Scalars, Split } from "./infer.ts";

export type Unless<Flaw, Sound> = [Flaw] extends [never] ? Sound : Flaw;

interface Slips {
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

type NoSuchType<S extends string> = S extends keyof Slips
  ? `\`${S}\` is not a type: write \`${Slips[S]}\``
  : `\`${S}\` is not a type: use one such as string, int, list<int> or record<a: int, b: int>, or list a custom type in \`types\``;

/** Text that is not known until run time is checked then. */
type IsOpenEnded<S extends string> = Record<never, never> extends Record<S, 0> ? true : false;

export type TypeFlaw<S, Own> = S extends string
  ? IsOpenEnded<S> extends true
    ? never
    : S extends keyof Scalars | keyof Own | "list" | "table" | "record" | "byte-stream" | "line-stream"
      ? never
      : S extends `list<${infer Item}>`
        ? TypeFlaw<Item, Own>
        : S extends `${"record" | "table"}<${infer Inner}>`
          ? ColumnFlaw<Split<Inner>[number], Own>
          : S extends `oneof<${infer Inner}>` | `closure(${infer Inner})`
            ? TypeFlaw<Split<Inner>[number], Own>
            : NoSuchType<S>
  : never;

type ColumnFlaw<S extends string, Own> = S extends `${string}: ${infer Type}`
  ? TypeFlaw<Type, Own>
  : `\`${S}\` is not a column: write \`name: type\`, with a space after each colon and comma`;

export type PairFlaw<S extends string, Own> = S extends `${infer In} -> ${infer Out}`
  ? TypeFlaw<In | Out, Own>
  : IsOpenEnded<S> extends true
    ? never
    : `\`${S}\` should read \`input -> output\`, with a space on each side of the arrow`;

export type ParameterFlaw<S, Own> = S extends `${string}: ${infer Tail}`
  ? TypeFlaw<Before<Before<Tail, " = ">, "@[">, Own>
  : S extends `${string}:${string}`
    ? `\`${S}\` needs a space after its colon`
    : S extends `--${string}`
      ? never
      : S extends string
        ? IsOpenEnded<S> extends true
          ? never
          : `\`${S}\` needs a type, as in \`name: string\`, or two dashes to be a switch`
        : never;
