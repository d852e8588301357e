/** Reads a declaration's strings at compile time, as `parameter.ts` and `value/type.ts` do at run time. */
import type { Line } from "../run/lines.ts";
import type { CellPath } from "../value/cell-path.ts";
import type { DatetimeLike } from "../value/datetime.ts";
import type { NuError } from "../value/error.ts";
import type { Range } from "../value/range.ts";
import type { Closure, Duration, Fields, Filesize, Glob, NuRecord, Opaque, Sendable, Value } from "../value/value.ts";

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

/** A command's custom types are an object type, from each name to its class. This one has none. */
export type NoTypes = Record<never, never>;

/** Handlers are given one form of each type, and may return several. */
type Direction = "in" | "out";

type Count<S, C extends string, Seen extends 0[] = []> = S extends `${string}${C}${infer Rest}`
  ? Count<Rest, C, [...Seen, 0]>
  : Seen["length"];

type IsOpen<S> = [Count<S, "<">, Count<S, "(">] extends [Count<S, ">">, Count<S, ")">] ? false : true;

/** Splits at the commas that are outside brackets. */
export type Split<S, Held extends string = "", Done extends string[] = []> = S extends `${infer Part}, ${infer Rest}`
  ? IsOpen<`${Held}${Part}`> extends true
    ? Split<Rest, `${Held}${Part}, `, Done>
    : Split<Rest, "", [...Done, `${Held}${Part}`]>
  : S extends ""
    ? Done
    : [...Done, `${Held}${S & string}`];

type Row<S, D extends Direction, Own> = {
  readonly [C in Split<S>[number] as C extends `${infer Name}: ${string}`
    ? Name
    : never]: C extends `${string}: ${infer T}` ? Typed<T, D, Own> : never;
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

type Each<Parts, Own> = { readonly [I in keyof Parts]: Typed<Parts[I], "out", Own> };

/** The types that a handler may return more forms of than it is given. */
interface Outgoing<Own> {
  any: Sendable | Own[keyof Own];
  datetime: DatetimeLike;
  record: NuRecord | Fields | ReadonlyMap<string, Sendable>;
}

type Typed<S, D extends Direction, Own> = S extends (D extends "out" ? keyof Outgoing<Own> : never)
  ? Outgoing<Own>[S]
  : S extends keyof Scalars
    ? Scalars[S]
    : S extends keyof Own
      ? Own[S]
      : S extends "record"
        ? NuRecord
        : S extends ListType
          ? D extends "in"
            ? Typed<ItemOf<S>, D, Own>[]
            : Iterable<Typed<ItemOf<S>, D, Own>> & object
          : Compound<S, D, Own>;

type Compound<S, D extends Direction, Own> = S extends `string@[${infer Choices}]`
  ? Words<Choices>
  : S extends `record<${infer Inner}>`
    ? Row<Inner, D, Own>
    : S extends `oneof<${infer Inner}>`
      ? Typed<Split<Inner>[number], D, Own>
      : S extends `closure(${infer Inner})`
        ? Closure<Extract<Each<Split<Inner>, Own>, readonly unknown[]>>
        : // It is no type, which `flaws.ts` reports. These add no error of their own.
          { in: never; out: unknown }[D];

export type Given<S, Own = NoTypes> = Typed<S, "in", Own>;
export type Returned<S, Own = NoTypes> = Typed<S, "out", Own>;

export type Input<S, Own = NoTypes> = S extends "byte-stream"
  ? AsyncIterable<Uint8Array>
  : S extends "line-stream"
    ? AsyncIterable<Line>
    : S extends ListType
      ? AsyncIterable<Given<ItemOf<S>, Own>>
      : Given<S, Own>;

type Stream<T> = IteratorObject<T> | AsyncIterable<T>;

export type Output<S, Own = NoTypes> =
  | Returned<S, Own>
  | (S extends ListType ? Stream<Returned<ItemOf<S>, Own> | NuError> : never)
  | (S extends "string" | "binary" | "any" ? Stream<Returned<S, Own>> : never)
  // biome-ignore lint/suspicious/noConfusingVoidType: a handler with no result need not return one
  | (S extends "nothing" ? void : never);

export type Before<S, Stop extends string> = S extends `${infer Head}${Stop}${string}` ? Head : S;
type Camel<S> = S extends `${infer Head}-${infer Rest}` ? `${Head}${Capitalize<Camel<Rest> & string>}` : S;
type Bare<S> = S extends `--${infer Name}` ? Name : S extends `...${infer Name}` ? Name : S;

export type NameOf<S> = Camel<Bare<Before<Before<Before<Before<S, ":">, " ">, "?">, "!">>>;

type ArgumentOf<S, Own> = S extends `${infer Head}: ${infer Tail}`
  ? Tail extends `${infer T} = ${string}`
    ? Given<T, Own>
    : Head extends `...${string}`
      ? Given<Tail, Own>[]
      : Head extends `--${string}!${string}`
        ? Given<Tail, Own>
        : Head extends `--${string}` | `${string}?`
          ? Given<Tail, Own> | undefined
          : Given<Tail, Own>
  : boolean;

/** Parameters as spelled in a `def`, each with its description. */
export type Params = Readonly<Record<string, string>>;

export type Args<P, Own = NoTypes> = { readonly [S in keyof P as NameOf<S> & string]: ArgumentOf<S, Own> };
