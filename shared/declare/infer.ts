/** Reads a declaration's strings at compile time, as `parameter.ts` and `value/type.ts` do at run time. */
import type { CellPath } from "../value/cell-path.ts";
import type { Moment } from "../value/datetime.ts";
import type { Range } from "../value/range.ts";
import type { Duration, Filesize, Glob, NuRecord, Opaque, Value } from "../value/value.ts";

interface Scalars {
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
  "oneof<int, cell-path>": number | CellPath;
  path: string;
  range: Range;
  string: string;
}

/** Handlers are given one form of each type, and may return several. */
type Direction = "in" | "out";

type Count<S, C extends string, Seen extends 0[] = []> = S extends `${string}${C}${infer Rest}`
  ? Count<Rest, C, [...Seen, 0]>
  : Seen["length"];

/** Splits at the commas that are outside angle brackets. */
type Columns<S, Held extends string = ""> = S extends `${infer Part}, ${infer Rest}`
  ? Count<`${Held}${Part}`, "<"> extends Count<`${Held}${Part}`, ">">
    ? `${Held}${Part}` | Columns<Rest>
    : Columns<Rest, `${Held}${Part}, `>
  : `${Held}${S & string}`;

type Row<S, D extends Direction> = {
  readonly [C in Columns<S> as C extends `${infer Name}: ${string}` ? Name : never]: C extends `${string}: ${infer T}`
    ? Typed<T, D>
    : never;
};

type ItemOf<S> = S extends `list<${infer Item}>`
  ? Item
  : S extends `table${infer Rest}`
    ? `record${Rest}`
    : S extends "list"
      ? "any"
      : never;

type ListType = `list${string}` | `table${string}`;

type Words<S> = S extends `${infer Word} ${infer Rest}` ? Word | Words<Rest> : S;

type Typed<S, D extends Direction> = [S, D] extends ["datetime", "out"]
  ? Moment
  : S extends keyof Scalars
    ? Scalars[S]
    : S extends `string@[${infer Choices}]`
      ? Words<Choices>
      : S extends ListType
        ? D extends "in"
          ? Typed<ItemOf<S>, D>[]
          : Iterable<Typed<ItemOf<S>, D>> & object
        : S extends `record<${infer Inner}>`
          ? Row<Inner, D>
          : S extends "record"
            ? NuRecord | (D extends "out" ? ReadonlyMap<string, Value> : never)
            : never;

export type Given<S> = Typed<S, "in">;
export type Returned<S> = Typed<S, "out">;

export type Input<S> = S extends "byte-stream"
  ? AsyncIterable<Uint8Array>
  : S extends ListType
    ? AsyncIterable<Given<ItemOf<S>>>
    : Given<S>;

type Stream<T> = IteratorObject<T> | AsyncIterable<T>;

export type Output<S> =
  | Returned<S>
  | (S extends ListType ? Stream<Returned<ItemOf<S>>> : never)
  | (S extends "string" | "binary" ? Stream<Returned<S>> : never)
  | (S extends "any" ? Stream<Value> : never)
  // biome-ignore lint/suspicious/noConfusingVoidType: a handler with no result need not return one
  | (S extends "nothing" ? void : never);

type Before<S, Stop extends string> = S extends `${infer Head}${Stop}${string}` ? Head : S;
type Camel<S> = S extends `${infer Head}-${infer Rest}` ? `${Head}${Capitalize<Camel<Rest> & string>}` : S;
type Bare<S> = S extends `--${infer Name}` ? Name : S extends `...${infer Name}` ? Name : S;

export type NameOf<S> = Camel<Bare<Before<Before<Before<Before<S, ":">, " ">, "?">, "!">>>;

type ArgumentOf<S> = S extends `${infer Head}: ${infer Tail}`
  ? Tail extends `${infer T} = ${string}`
    ? Given<T>
    : Head extends `...${string}`
      ? Given<Tail>[]
      : Head extends `--${string}!${string}`
        ? Given<Tail>
        : Head extends `--${string}` | `${string}?`
          ? Given<Tail> | undefined
          : Given<Tail>
  : boolean;

/** Parameters as spelled in a `def`, each with its description. */
export type Params = Readonly<Record<string, string>>;

export type Args<P> = { readonly [S in keyof P as NameOf<S> & string]: ArgumentOf<S> };
