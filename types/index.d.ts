// Written by `make types` from the source's own types and comments.
/// <reference types="bun" />
/// <reference lib="esnext" />
/** The author API. Every export is a promise to keep, so there are few. */
/** A stretch of the user's source text, in bytes. */
interface Span {
  readonly start: number;
  readonly end: number;
}
interface NuErrorOptions {
  /** The text under the source that the error points at. Defaults to the message. */
  readonly label?: string | undefined;
  readonly help?: string | undefined;
  readonly code?: string | undefined;
  /**
   * What to point at: parameters by their names in `args`, a column of the record in hand, or a span.
   * Defaults to the value in hand, or else the command's name.
   */
  readonly at?: string | readonly string[] | {
    readonly column: string;
  } | Span | undefined;
}
/** The user's mistake, shown as Nushell shows its own. Anything else that a handler throws is reported as a bug. */
export declare class NuError extends Error {
  readonly label: string | undefined;
  readonly help: string | undefined;
  readonly code: string | undefined;
  readonly at: NuErrorOptions["at"];
  constructor(message: string, options?: NuErrorOptions);
}
/** A `number` where that is exact, else a `bigint`. */
type Numeric = number | bigint;
interface RangeFields {
  readonly start: Numeric;
  /** Null for an endless range. */
  readonly end: Numeric | null;
  readonly step?: Numeric;
  readonly inclusive?: boolean;
  readonly float?: boolean;
}
export declare class Range implements Iterable<Numeric> {
  readonly start: Numeric;
  readonly end: Numeric | null;
  readonly step: Numeric;
  readonly inclusive: boolean;
  readonly float: boolean;
  constructor({ start, end, step, inclusive, float }: RangeFields);
  [Symbol.iterator](): Iterator<Numeric>;
}
interface PathMember {
  /** A column's name or a row's number. */
  readonly key: string | number;
  readonly optional: boolean;
  readonly ignoreCase: boolean;
}
export declare class CellPath {
  readonly members: readonly PathMember[];
  constructor(members: readonly PathMember[]);
}
type Moment = Temporal.ZonedDateTime | Temporal.Instant | Date;
/** A whole float where the type is `any`: a bare `2` would go back as an int. */
export declare class Float {
  readonly value: number;
  constructor(value: number);
}
export declare class Filesize {
  readonly bytes: bigint;
  constructor(bytes: number | bigint);
}
export declare class Duration {
  readonly nanoseconds: bigint;
  constructor(nanoseconds: number | bigint);
}
export declare class Glob {
  readonly pattern: string;
  /** The user quoted it, so its wildcards are plain characters. */
  readonly literal: boolean;
  constructor(pattern: string, literal?: boolean);
}
/** A value that only the engine can read: a closure, a custom value, or a kind newer than this code. */
declare class Opaque {
  readonly kind: string;
  /** @internal */
  readonly bytes: unknown;
  constructor(kind: string, bytes: Uint8Array);
}
interface NuRecord {
  readonly [column: string]: Value;
}
/** Any Nushell value. A `Map` is taken as a record, for columns whose order an object cannot hold. */
type Value = null | boolean | number | bigint | string | Uint8Array | Moment | Float | Filesize | Duration | Glob | Range | CellPath | Opaque | NuError | readonly Value[] | ReadonlyMap<string, Value> | NuRecord;
interface Example {
  readonly description: string;
  readonly example: string;
  /** Shown in the help, and checked by the test kit. Without one, the example need only succeed. */
  readonly result?: Value;
}
interface Invocation {
  readonly args?: readonly Value[];
  readonly input?: Value;
}
interface FlaggedInvocation extends Invocation {
  readonly flags?: NuRecord;
}
/** What a handler may ask of Nushell while its call lasts. Streams that come back are collected. */
interface Engine {
  currentDir(): Promise<string>;
  /** Null if it is not set. */
  getEnv(name: string): Promise<Value>;
  getAllEnv(): Promise<NuRecord>;
  /** The caller sees it if it is set before the handler returns. */
  setEnv(name: string, value: Value): Promise<void>;
  /** `$env.config.plugins.NAME`, or null. */
  config(): Promise<Value>;
  help(): Promise<string>;
  spanContents(span: Span): Promise<string>;
  evaluate(closure: Opaque, invocation?: Invocation): Promise<Value>;
  /** Flags go by their long names; `true` sets a switch. */
  run(command: string, invocation?: FlaggedInvocation): Promise<Value>;
  /** Nushell stops a plugin after ten idle seconds, unless this is on. */
  keepAlive(keep: boolean): void;
}
/** Offers values for a parameter. The engine filters and sorts them. */
type Completer = (engine: Engine) => readonly string[] | Promise<readonly string[]>;
interface Context {
  readonly engine: Engine;
  /** Fires on Ctrl-C, and when the pipeline wants no more of the output. */
  readonly signal: AbortSignal;
  /** The command's name in the user's source. */
  readonly head: Span;
  readonly inputContentType: string | undefined;
  /** The output's content type. Set it before the handler returns or first yields. */
  contentType: string | undefined;
}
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
  path: string;
  range: Range;
  string: string;
}
/** Handlers are given one form of each type, and may return several. */
type Direction = "in" | "out";
type Count<S, C extends string, Seen extends 0[] = []> = S extends `${string}${C}${infer Rest}` ? Count<Rest, C, [...Seen, 0]> : Seen["length"];
/** Splits at the commas that are outside angle brackets. */
type Columns<S, Held extends string = ""> = S extends `${infer Part}, ${infer Rest}` ? Count<`${Held}${Part}`, "<"> extends Count<`${Held}${Part}`, ">"> ? `${Held}${Part}` | Columns<Rest> : Columns<Rest, `${Held}${Part}, `> : `${Held}${S & string}`;
type Row<S, D extends Direction> = { readonly [C in Columns<S> as C extends `${infer Name}: ${string}` ? Name : never]: C extends `${string}: ${infer T}` ? Typed<T, D> : never; };
type ItemOf<S> = S extends `list<${infer Item}>` ? Item : S extends `table${infer Rest}` ? `record${Rest}` : S extends "list" ? "any" : never;
type ListType = `list${string}` | `table${string}`;
type Words<S> = S extends `${infer Word} ${infer Rest}` ? Word | Words<Rest> : S;
type Typed<S, D extends Direction> = [S, D] extends ["datetime", "out"] ? Moment : S extends keyof Scalars ? Scalars[S] : S extends `string@[${infer Choices}]` ? Words<Choices> : S extends ListType ? D extends "in" ? Typed<ItemOf<S>, D>[] : Iterable<Typed<ItemOf<S>, D>> & object : S extends `record<${infer Inner}>` ? Row<Inner, D> : S extends "record" ? NuRecord | (D extends "out" ? ReadonlyMap<string, Value> : never) : never;
type Given<S> = Typed<S, "in">;
type Returned<S> = Typed<S, "out">;
type Input<S> = S extends "byte-stream" ? AsyncIterable<Uint8Array> : S extends ListType ? AsyncIterable<Given<ItemOf<S>>> : Given<S>;
type Stream<T> = IteratorObject<T> | AsyncIterable<T>;
type Output<S> = Returned<S> | (S extends ListType ? Stream<Returned<ItemOf<S>>> : never) | (S extends "string" | "binary" ? Stream<Returned<S>> : never) | (S extends "any" ? Stream<Value> : never) | (S extends "nothing" ? void : never);
type Before<S, Stop extends string> = S extends `${infer Head}${Stop}${string}` ? Head : S;
type Camel<S> = S extends `${infer Head}-${infer Rest}` ? `${Head}${Capitalize<Camel<Rest> & string>}` : S;
type Bare<S> = S extends `--${infer Name}` ? Name : S extends `...${infer Name}` ? Name : S;
type NameOf<S> = Camel<Bare<Before<Before<Before<Before<S, ":">, " ">, "?">, "!">>>;
type ArgumentOf<S> = S extends `${infer Head}: ${infer Tail}` ? Tail extends `${infer T} = ${string}` ? Given<T> : Head extends `...${string}` ? Given<Tail>[] : Head extends `--${string}!${string}` ? Given<Tail> : Head extends `--${string}` | `${string}?` ? Given<Tail> | undefined : Given<Tail> : boolean;
/** Parameters as spelled in a `def`, each with its description. */
type Params = Readonly<Record<string, string>>;
type Args<P> = { readonly [S in keyof P as NameOf<S> & string]: ArgumentOf<S>; };
/** What every kind of command declares. */
interface Declaration<P extends Params> {
  readonly name: string;
  /** The first line is the summary; any more is shown by `help`. */
  readonly description: string;
  /** One of Nushell's, such as `Strings`, or your own. */
  readonly category?: string;
  readonly searchTerms?: readonly string[];
  readonly params?: P;
  readonly complete?: { readonly [S in keyof NoInfer<P> as NameOf<S> & string]?: Completer; };
  readonly examples?: readonly Example[];
}
/** A command, ready for `serve`. Only its name and description are for authors to read. */
interface Command {
  readonly name: string;
  readonly description: string;
  /** @internal */
  readonly definition: unknown;
}
type Handler<Pair, P> = Pair extends `${infer In} -> ${infer Out}` ? (input: Input<In>, args: Args<P>, context: Context) => Output<Out> | Promise<Output<Out>> : never;
interface CommandDeclaration<P extends Params, Pairs extends string> extends Declaration<P> {
  /** Keyed by `input -> output`. The first whose input fits is run. */
  readonly run: { readonly [Pair in Pairs]: Handler<Pair, NoInfer<P>>; };
}
export declare function command<const Pairs extends string, const P extends Params = Record<never, string>>(declaration: CommandDeclaration<P, Pairs>): Command;
/** Takes its input piece by piece, as `bytes` or as decoded `text`. */
type Fold<R> = ({
  bytes(chunk: Uint8Array): void;
} | {
  text(piece: string): void;
}) & {
  end(): R;
};
interface MapDeclaration<P extends Params, Takes extends string, R extends string> extends Declaration<P> {
  /** The types of one value. A value is checked against the last of them that is of its kind. */
  readonly takes: readonly Takes[];
  readonly returns: R;
  /** Refuses bad arguments, once, before any input is read. */
  readonly check?: (args: Args<NoInfer<P>>, context: Pick<Context, "engine">) => void;
  readonly map: (value: Given<NoInfer<Takes>>, args: Args<NoInfer<P>>) => Returned<NoInfer<R>>;
}
interface TextDeclaration<P extends Params, R extends string> extends Omit<MapDeclaration<P, "string", R>, "takes"> {
  /** Makes the command take binary too, and a byte stream in constant memory instead of as one string. */
  readonly fold?: (args: Args<NoInfer<P>>) => Fold<Returned<NoInfer<R>>>;
  /** Stands in for `map` where the strings of a list depend on each other. It gives one result for each. */
  readonly mapTogether?: (texts: string[], args: Args<NoInfer<P>>) => Returned<NoInfer<R>>[];
  /** Whether a file's byte-order mark is part of the text. */
  readonly keepsByteOrderMark?: boolean;
}
export declare function textCommand<const R extends string, const P extends Params = Record<never, string>>(declaration: TextDeclaration<P, R>): Command;
export declare function mapCommand<const Takes extends string, const R extends string, const P extends Params = Record<never, string>>(declaration: MapDeclaration<P, Takes, R>): Command;
/**
 * Throws after Ctrl-C, or when the pipeline wants no more. Call it from a synchronous loop that may run for long.
 * `work` is roughly how many characters were handled since the last call.
 */
export declare function checkpoint(work?: number): void;
interface Plugin {
  /** What follows `nu_plugin_` in the executable's name. */
  readonly name: string;
  readonly version: string;
  readonly commands: readonly Command[];
}
/** A plugin's whole `main`: serves Nushell, or answers `--help` and `--version`. */
export declare function serve(plugin: Plugin): void;
export type { Command, Context, Engine, Opaque, Value };
export {};
