/**
 * Derives TypeScript types from the strings in a declaration. `parameter.ts` and `value/parse-type.ts` parse the same
 * strings at run time, and must accept the same syntax.
 */
import type { Line } from "../run/lines.ts";
import type { CellPath } from "../value/cell-path.ts";
import type { DatetimeLike } from "../value/datetime.ts";
import type { NuError } from "../value/error.ts";
import type { Range } from "../value/range.ts";
import type {
  Closure,
  Duration,
  Filesize,
  Glob,
  InterfaceObject,
  NuRecord,
  Opaque,
  Sendable,
  Value,
} from "../value/value.ts";

export interface Scalars {
  any: Value;
  bigint: bigint;
  binary: Uint8Array;
  bool: boolean;
  "cell-path": CellPath;
  closure: Opaque;
  datetime: Temporal.ZonedDateTime;
  directory: string;
  duration: Duration;
  filesize: Filesize;
  float: number;
  glob: Glob;
  int: number;
  nothing: null;
  number: number;
  path: string;
  range: Range;
  string: string;
}

/** The `Customs` of a command without custom types. `Customs` maps each custom type's name to its instance type. */
export type NoTypes = Record<never, never>;

/** Whether a value goes into or out of a handler. A handler receives one form of each type, but may return several. */
type Direction = "in" | "out";

type Count<S, C extends string, Seen extends 0[] = []> = S extends `${string}${C}${infer Rest}`
  ? Count<Rest, C, [...Seen, 0]>
  : Seen["length"];

type HasUnclosedBracket<S> = [Count<S, "<">, Count<S, "(">] extends [Count<S, ">">, Count<S, ")">] ? false : true;

/** Splits at the commas that are outside brackets. */
export type Split<S, Pending extends string = "", Done extends string[] = []> = S extends `${infer Part}, ${infer Rest}`
  ? HasUnclosedBracket<`${Pending}${Part}`> extends true
    ? Split<Rest, `${Pending}${Part}, `, Done>
    : Split<Rest, "", [...Done, `${Pending}${Part}`]>
  : S extends ""
    ? Done
    : [...Done, `${Pending}${S & string}`];

type InferColumns<S, D extends Direction, Customs> = {
  readonly [C in Split<S>[number] as C extends `${infer Name}: ${string}`
    ? Name
    : never]: C extends `${string}: ${infer T}` ? InferType<T, D, Customs> : never;
};

type ItemOf<S> = S extends `list<${infer Item}>`
  ? Item
  : S extends `table${infer Rest}`
    ? `record${Rest}`
    : S extends "list"
      ? "any"
      : never;

type ListType = "list" | "table" | `list<${string}>` | `table<${string}>`;

type Words<S> = S extends `${infer Word} ${infer Rest}` ? Word | Words<Rest> : S;

type ClosureArguments<Parts, Customs> = { readonly [I in keyof Parts]: InferType<Parts[I], "out", Customs> };

/** The types for which a handler may return more forms than it receives. */
interface WiderOutputs<Customs> {
  any: Sendable | Customs[keyof Customs];
  datetime: DatetimeLike;
  record: NuRecord | InterfaceObject | ReadonlyMap<string, Sendable>;
}

type InferType<S, D extends Direction, Customs> = S extends (D extends "out" ? keyof WiderOutputs<Customs> : never)
  ? WiderOutputs<Customs>[S]
  : S extends keyof Scalars
    ? Scalars[S]
    : S extends keyof Customs
      ? Customs[S]
      : S extends "record"
        ? NuRecord
        : S extends ListType
          ? D extends "in"
            ? InferType<ItemOf<S>, D, Customs>[]
            : Iterable<InferType<ItemOf<S>, D, Customs>> & object
          : InferCompound<S, D, Customs>;

type InferCompound<S, D extends Direction, Customs> = S extends `string@[${infer Choices}]`
  ? Words<Choices>
  : S extends `record<${infer Inner}>`
    ? InferColumns<Inner, D, Customs>
    : S extends `oneof<${infer Inner}>`
      ? InferType<Split<Inner>[number], D, Customs>
      : S extends `closure(${infer Inner})`
        ? Closure<Extract<ClosureArguments<Split<Inner>, Customs>, readonly unknown[]>>
        : // `type-errors.ts` reports the invalid type. These fallbacks avoid a second error.
          { in: never; out: unknown }[D];

/** The type that a handler receives for the Nushell type `S`. */
export type Received<S, Customs = NoTypes> = InferType<S, "in", Customs>;
/** The type that a handler may return for the Nushell type `S`. */
export type Returned<S, Customs = NoTypes> = InferType<S, "out", Customs>;

/** Like `Received`, for pipeline input, where lists and bytes arrive as streams. */
export type Input<S, Customs = NoTypes> = S extends "byte-stream"
  ? AsyncIterable<Uint8Array>
  : S extends "line-stream"
    ? AsyncIterable<Line>
    : S extends ListType
      ? AsyncIterable<Received<ItemOf<S>, Customs>>
      : Received<S, Customs>;

type Stream<T> = IteratorObject<T> | AsyncIterable<T>;

/** Like `Returned`, for pipeline output, which may also be a stream. */
export type Output<S, Customs = NoTypes> =
  | Returned<S, Customs>
  | (S extends ListType ? Stream<Returned<ItemOf<S>, Customs> | NuError> : never)
  | (S extends "string" | "binary" | "any" ? Stream<Returned<S, Customs>> : never)
  // biome-ignore lint/suspicious/noConfusingVoidType: a handler with no result need not return one
  | (S extends "nothing" ? void : never);

export type Before<S, Stop extends string> = S extends `${infer Head}${Stop}${string}` ? Head : S;
type CamelCase<S> = S extends `${infer Head}-${infer Rest}` ? `${Head}${Capitalize<CamelCase<Rest> & string>}` : S;
type WithoutPrefix<S> = S extends `--${infer Name}` ? Name : S extends `...${infer Name}` ? Name : S;

/** The key of a parameter in `args`, such as `maxTime` for `--max-time: duration`. */
export type NameOf<S> = CamelCase<WithoutPrefix<Before<Before<Before<Before<S, ":">, " ">, "?">, "!">>>;

type ArgumentOf<S, Customs> = S extends `${infer Head}: ${infer Tail}`
  ? Tail extends `${infer T} = ${string}`
    ? Received<T, Customs>
    : Head extends `...${string}`
      ? Received<Tail, Customs>[]
      : Head extends `--${string}!${string}`
        ? Received<Tail, Customs>
        : Head extends `--${string}` | `${string}?`
          ? Received<Tail, Customs> | undefined
          : Received<Tail, Customs>
  : boolean;

/** Parameters written as in a Nushell `def`, each mapped to its description. */
export type Params = Readonly<Record<string, string>>;

export type Args<P, Customs = NoTypes> = { readonly [S in keyof P as NameOf<S> & string]: ArgumentOf<S, Customs> };
