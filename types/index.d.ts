// Written by `make types` from the source's own types and comments.
/// <reference types="bun" />
/// <reference lib="esnext" />
/** The author API. Every export is a promise to keep, so there are few. */
import { Spawn, Subprocess } from "bun";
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
/**
 * Nushell's `range`, which can be iterated.
 *
 * @example
 * const odd = [...new Range({ start: 1, step: 2, end: 9 })];
 */
export declare class Range implements Iterable<Numeric> {
  readonly start: Numeric;
  readonly end: Numeric | null;
  readonly step: Numeric;
  readonly inclusive: boolean;
  readonly float: boolean;
  constructor({ start, end, step, inclusive, float }: RangeFields);
  [Symbol.iterator](): Iterator<Numeric>;
  /** As in `1..3..9`. */
  toString(): string;
}
/**
 * A stretch of the user's source text, in bytes.
 *
 * @example
 * const typed = await engine.spanContents(context.head);
 */
interface Span {
  readonly start: number;
  readonly end: number;
}
/** Parameters by their names, as in `args` or as declared, a column of the record in hand, or a span. */
type ErrorLocation = string | readonly string[] | {
  readonly column: string;
} | Span;
interface NuErrorOptions {
  /** The text under the source that the error points at. Defaults to the message. */
  readonly label?: string | undefined;
  readonly help?: string | undefined;
  readonly code?: string | undefined;
  /** What to point at. Defaults to the value in hand, or else the command's name. */
  readonly at?: ErrorLocation | undefined;
  /** More places to point at. Without `at` or `label`, the only ones. */
  readonly labels?: readonly {
    readonly text: string;
    readonly at?: ErrorLocation | undefined;
  }[] | undefined;
  /** A page that says more. */
  readonly url?: string | undefined;
  /** Errors to show under this one. */
  readonly inner?: readonly unknown[] | undefined;
}
/**
 * The user's mistake, shown as Nushell shows its own. Anything else that a handler throws is reported as a bug.
 *
 * @example
 * if (width < 1) throw new NuError("The width must be at least 1", { at: "width", help: "try 80" });
 */
export declare class NuError extends Error {
  readonly label: string | undefined;
  readonly help: string | undefined;
  readonly code: string | undefined;
  readonly at: NuErrorOptions["at"];
  /** @internal */
  readonly extras: unknown;
  constructor(message: string, options?: NuErrorOptions);
}
declare const SCALAR_TYPES: readonly ["any", "bigint", "binary", "bool", "byte-stream", "cell-path", "closure", "datetime", "directory", "duration", "filesize", "float", "glob", "int", "line-stream", "nothing", "number", "path", "range", "string"];
type TypeKind = (typeof SCALAR_TYPES)[number] | "list" | "record" | "oneof" | "custom";
/** A declared type. A table is a list of records, and a custom type's text is its name. */
interface NuType {
  readonly kind: TypeKind;
  readonly text: string;
  readonly item: NuType | undefined;
  readonly columns: ReadonlyMap<string, NuType>;
  /** The alternatives of a `oneof`, or the arguments of a closure that declares them. */
  readonly members: readonly NuType[] | undefined;
}
interface PathMember {
  /** A column's name or a row's number. */
  readonly key: string | number;
  readonly optional: boolean;
  readonly ignoreCase: boolean;
}
/**
 * Nushell's `cell-path`.
 *
 * @example
 * const keys = path.members.map(({ key }) => key); // ["a", 0] for a.0
 */
export declare class CellPath {
  readonly members: readonly PathMember[];
  constructor(members: readonly PathMember[]);
  /** As in `$."a".0`. */
  toString(): string;
}
type DatetimeLike = Temporal.ZonedDateTime | Temporal.Instant | Date;
/**
 * A whole float where the type is `any`: a bare `2` would go back as an int.
 *
 * @example
 * return { price: new Float(2) }; // {price: 2.0}
 */
export declare class Float {
  readonly value: number;
  constructor(value: number);
  /** As in `2.0`. */
  toString(): string;
}
/**
 * Nushell's `filesize`.
 *
 * @example
 * return new Filesize(file.size);
 */
export declare class Filesize {
  readonly bytes: bigint;
  constructor(bytes: number | bigint);
  /** Exact, as in `1500 B`. */
  toString(): string;
}
/**
 * Nushell's `duration`.
 *
 * @example
 * await Bun.sleep(Number(wait.nanoseconds / 1_000_000n));
 */
export declare class Duration {
  readonly nanoseconds: bigint;
  constructor(nanoseconds: number | bigint);
  /** As Nushell shows it: `1min 30sec`. */
  toString(): string;
}
/**
 * Nushell's `glob`, which a plugin gets unexpanded.
 *
 * @example
 * const paths = files.literal ? [files.pattern] : [...new Bun.Glob(files.pattern).scanSync(folder)];
 */
export declare class Glob {
  readonly pattern: string;
  /** The user quoted it, so its wildcards are plain characters. */
  readonly literal: boolean;
  constructor(pattern: string, literal?: boolean);
  toString(): string;
}
/**
 * A value that only the engine can read: a closure, or a kind newer than this code. It can be handed back.
 *
 * @example
 * const apply = (engine: Engine, body: Opaque) => engine.evaluate(body, { args: [1] });
 */
declare class Opaque {
  readonly kind: string;
  /** @internal */
  readonly bytes: unknown;
  /** @internal */
  readonly type: unknown;
  constructor(kind: string, bytes: Uint8Array, type?: NuType);
}
/**
 * A parameter declared as `closure(…)`. `engine.evaluate` then takes just those arguments.
 *
 * @example
 * const test = (engine: Engine, body: Closure<readonly [number]>) => engine.evaluate(body, { args: [1] });
 */
type Closure<Arguments extends readonly unknown[]> = Opaque & {
  readonly "~takes"?: (takes: Arguments) => void;
};
/**
 * Nushell's `record`. `columnsOf` gives the order of its columns.
 *
 * @example
 * const withTotal = (row: NuRecord, total: number): NuRecord => ({ ...row, total });
 */
interface NuRecord {
  readonly [column: string]: Value;
}
/**
 * Any Nushell value. An int is a `number`, or a `bigint` beyond ±2^53, and a whole float is a `Float`. A `Map` is taken
 * as a record.
 *
 * @example
 * const isEmpty = (value: Value): boolean => value === null || value === "";
 */
type Value = null | boolean | number | bigint | string | Uint8Array | DatetimeLike | Float | Filesize | Duration | Glob | Range | CellPath | Opaque | NuError | readonly Value[] | ReadonlyMap<string, Value> | NuRecord;
/** An object whose type is an `interface`, which TypeScript never takes for a `NuRecord`. No function, promise or list. */
type InterfaceObject = object & {
  readonly [Symbol.hasInstance]?: never;
  readonly [Symbol.toStringTag]?: never;
  readonly [Symbol.iterator]?: never;
  readonly [Symbol.asyncIterator]?: never;
};
/** What may be sent where the type is `any`. The cells of an `interface` are checked at run time. */
type Sendable = Value | InterfaceObject | readonly Sendable[] | ReadonlyMap<string, Sendable>;
/** What Tab offers. */
type Suggestion = string | {
  readonly value: string;
  readonly description?: string | undefined;
};
/**
 * One of a command's `examples`.
 *
 * @example
 * const example: Example = { description: "Count bytes", example: "'four' | len", result: 4 };
 */
interface Example {
  readonly description: string;
  readonly example: string;
  /** Shown in the help, and checked by the test kit. Without one, the example need only succeed. */
  readonly result?: Sendable;
}
interface Invocation<Arguments = readonly Sendable[]> {
  readonly args?: Arguments;
  readonly input?: Sendable;
}
interface StreamingInvocation<Arguments = readonly Sendable[]> {
  readonly args?: Arguments;
  readonly input?: Sendable | IteratorObject<Sendable> | AsyncIterable<Sendable>;
  /** In place of `input`: a byte stream, as from a file or a program. */
  readonly bytes?: Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;
}
interface FlaggedInvocation<Arguments = readonly Sendable[]> extends StreamingInvocation<Arguments> {
  /** For a command. */
  readonly flags?: {
    readonly [flag: string]: Sendable;
  };
}
type Arguments = readonly unknown[];
/**
 * What a handler may ask of Nushell while its call lasts.
 *
 * @example
 * "nothing -> string": (_, __, { engine }) => engine.currentDir()
 */
interface Engine {
  /** The caller's folder. The process itself runs in the executable's. */
  currentDir(): Promise<string>;
  /** Null if it is not set. */
  getEnv(name: string): Promise<Value>;
  getAllEnv(): Promise<NuRecord>;
  /** Sets it for the caller. Once a stream has begun, that is too late, and an error. */
  setEnv(name: string, value: Sendable): Promise<void>;
  /** `$env.config.plugins.NAME`, or null. */
  config(): Promise<Value>;
  /** The shell's whole configuration. Unstable: it has Nushell's inner layout, which most releases change. */
  unstableShellConfig(): Promise<NuRecord>;
  help(): Promise<string>;
  spanContents(span: Span): Promise<string>;
  /** The closure's result, collected. An `input` that is an iterator or an async iterable is streamed in. */
  evaluate<Takes extends Arguments = readonly Sendable[]>(closure: Closure<Takes>, invocation?: StreamingInvocation<NoInfer<Takes>>): Promise<Value>;
  /**
   * Each item with the closure's result for it, in order, and much faster than one `evaluate` after another. The item
   * is the closure's argument and its input, unless `invocationFor` says otherwise.
   *
   * @example
   * for await (const [row, total] of engine.evaluateEach(body, rows)) yield { ...row, total };
   */
  evaluateEach<T, Takes extends Arguments = readonly Sendable[]>(closure: Closure<Takes>, items: Iterable<T> | AsyncIterable<T>, invocationFor?: (item: T) => Invocation<NoInfer<Takes>>): AsyncIterable<[item: T, result: Value]>;
  /** A command's result, collected. Flags go by their long names; `true` sets a switch. */
  run(command: string, invocation?: FlaggedInvocation): Promise<Value>;
  /**
   * The result of a closure or a command, as it comes: a list's or a range's items, a byte stream's chunks, or else the
   * one value. It starts when it is first read, and ends when its reader does.
   *
   * @example
   * for await (const line of engine.stream("lines", { bytes: file.stream() })) if (line === "END") break;
   */
  stream<Takes extends Arguments = readonly Sendable[]>(target: Closure<Takes> | string, invocation?: FlaggedInvocation<NoInfer<Takes>>): AsyncIterable<Value>;
  /** Nushell stops a plugin after ten idle seconds, unless this is on. */
  keepAlive(keep: boolean): void;
}
/** Offers values for a parameter. The engine filters and sorts them. */
type Completer = (engine: Engine) => readonly Suggestion[] | Promise<readonly Suggestion[]>;
/**
 * A handler's third argument.
 *
 * @example
 * "string -> string"(text, _, context) {
 *   context.contentType = "text/html";
 *   return render(text);
 * }
 */
interface Context {
  readonly engine: Engine;
  /** Fires on Ctrl-C, and when the pipeline wants no more of the output. */
  readonly signal: AbortSignal;
  /** The command's name in the user's source. */
  readonly head: Span;
  readonly inputContentType: string | undefined;
  /** The output's content type. Once a stream has begun, changing it is an error. */
  contentType: string | undefined;
}
/** Those that reach a plugin. The engine turns `a has b` into `b in a`, and `+=` into `+`. */
declare const OPERATORS: {
  readonly Add: "+";
  readonly Subtract: "-";
  readonly Multiply: "*";
  readonly Divide: "/";
  readonly FloorDivide: "//";
  readonly Modulo: "mod";
  readonly Pow: "**";
  readonly Concatenate: "++";
  readonly Equal: "==";
  readonly NotEqual: "!=";
  readonly LessThan: "<";
  readonly LessThanOrEqual: "<=";
  readonly GreaterThan: ">";
  readonly GreaterThanOrEqual: ">=";
  readonly RegexMatch: "=~";
  readonly NotRegexMatch: "!~";
  readonly In: "in";
  readonly NotIn: "not-in";
  readonly StartsWith: "starts-with";
  readonly NotStartsWith: "not-starts-with";
  readonly EndsWith: "ends-with";
  readonly NotEndsWith: "not-ends-with";
  readonly And: "and";
  readonly Or: "or";
  readonly Xor: "xor";
  readonly BitAnd: "bit-and";
  readonly BitOr: "bit-or";
  readonly BitXor: "bit-xor";
  readonly ShiftLeft: "bit-shl";
  readonly ShiftRight: "bit-shr";
};
type Operator = (typeof OPERATORS)[keyof typeof OPERATORS];
/**
 * An item of the input type `line-stream`.
 *
 * @example
 * const isComment = ({ text }: Line): boolean => text.startsWith("#");
 */
interface Line {
  /** Without its line ending. */
  readonly text: string;
  /** From 1, as in an editor. */
  readonly number: number;
}
/**
 * The lines of any bytes, as `line-stream` gives those of the input. Bytes that are not text end them with a `NuError`.
 *
 * @example
 * const tail = await spawn(["tail", "-f", "app.log"]);
 * for await (const { text } of linesOf(tail.stdout)) yield text;
 */
export declare function linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Line>;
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
/** A command's custom types are an object type, from each name to its class. This one has none. */
type NoTypes = Record<never, never>;
/** Handlers are given one form of each type, and may return several. */
type Direction = "in" | "out";
type Count<S, C extends string, Seen extends 0[] = []> = S extends `${string}${C}${infer Rest}` ? Count<Rest, C, [...Seen, 0]> : Seen["length"];
type HasUnclosedBracket<S> = [Count<S, "<">, Count<S, "(">] extends [Count<S, ">">, Count<S, ")">] ? false : true;
/** Splits at the commas that are outside brackets. */
type Split<S, Pending extends string = "", Done extends string[] = []> = S extends `${infer Part}, ${infer Rest}` ? HasUnclosedBracket<`${Pending}${Part}`> extends true ? Split<Rest, `${Pending}${Part}, `, Done> : Split<Rest, "", [...Done, `${Pending}${Part}`]> : S extends "" ? Done : [...Done, `${Pending}${S & string}`];
type InferColumns<S, D extends Direction, Customs> = { readonly [C in Split<S>[number] as C extends `${infer Name}: ${string}` ? Name : never]: C extends `${string}: ${infer T}` ? InferType<T, D, Customs> : never; };
type ItemOf<S> = S extends `list<${infer Item}>` ? Item : S extends `table${infer Rest}` ? `record${Rest}` : S extends "list" ? "any" : never;
type ListType = "list" | "table" | `list<${string}>` | `table<${string}>`;
type Words<S> = S extends `${infer Word} ${infer Rest}` ? Word | Words<Rest> : S;
type ClosureArguments<Parts, Customs> = { readonly [I in keyof Parts]: InferType<Parts[I], "out", Customs>; };
/** The types that a handler may return more forms of than it is given. */
interface WiderOutputs<Customs> {
  any: Sendable | Customs[keyof Customs];
  datetime: DatetimeLike;
  record: NuRecord | InterfaceObject | ReadonlyMap<string, Sendable>;
}
type InferType<S, D extends Direction, Customs> = S extends (D extends "out" ? keyof WiderOutputs<Customs> : never) ? WiderOutputs<Customs>[S] : S extends keyof Scalars ? Scalars[S] : S extends keyof Customs ? Customs[S] : S extends "record" ? NuRecord : S extends ListType ? D extends "in" ? InferType<ItemOf<S>, D, Customs>[] : Iterable<InferType<ItemOf<S>, D, Customs>> & object : InferCompound<S, D, Customs>;
type InferCompound<S, D extends Direction, Customs> = S extends `string@[${infer Choices}]` ? Words<Choices> : S extends `record<${infer Inner}>` ? InferColumns<Inner, D, Customs> : S extends `oneof<${infer Inner}>` ? InferType<Split<Inner>[number], D, Customs> : S extends `closure(${infer Inner})` ? Closure<Extract<ClosureArguments<Split<Inner>, Customs>, readonly unknown[]>> : {
  in: never;
  out: unknown;
}[D];
type Received<S, Customs = NoTypes> = InferType<S, "in", Customs>;
type Returned<S, Customs = NoTypes> = InferType<S, "out", Customs>;
type Input<S, Customs = NoTypes> = S extends "byte-stream" ? AsyncIterable<Uint8Array> : S extends "line-stream" ? AsyncIterable<Line> : S extends ListType ? AsyncIterable<Received<ItemOf<S>, Customs>> : Received<S, Customs>;
type Stream<T> = IteratorObject<T> | AsyncIterable<T>;
type Output<S, Customs = NoTypes> = Returned<S, Customs> | (S extends ListType ? Stream<Returned<ItemOf<S>, Customs> | NuError> : never) | (S extends "string" | "binary" | "any" ? Stream<Returned<S, Customs>> : never) | (S extends "nothing" ? void : never);
type Before<S, Stop extends string> = S extends `${infer Head}${Stop}${string}` ? Head : S;
type CamelCase<S> = S extends `${infer Head}-${infer Rest}` ? `${Head}${Capitalize<CamelCase<Rest> & string>}` : S;
type WithoutPrefix<S> = S extends `--${infer Name}` ? Name : S extends `...${infer Name}` ? Name : S;
type NameOf<S> = CamelCase<WithoutPrefix<Before<Before<Before<Before<S, ":">, " ">, "?">, "!">>>;
type ArgumentOf<S, Customs> = S extends `${infer Head}: ${infer Tail}` ? Tail extends `${infer T} = ${string}` ? Received<T, Customs> : Head extends `...${string}` ? Received<Tail, Customs>[] : Head extends `--${string}!${string}` ? Received<Tail, Customs> : Head extends `--${string}` | `${string}?` ? Received<Tail, Customs> | undefined : Received<Tail, Customs> : boolean;
/** Parameters as spelled in a `def`, each with its description. */
type Params = Readonly<Record<string, string>>;
type Args<P, Customs = NoTypes> = { readonly [S in keyof P as NameOf<S> & string]: ArgumentOf<S, Customs>; };
type ErrorOr<Message, Expected> = [Message] extends [never] ? Expected : Message;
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
type UnknownTypeError<S extends string> = S extends keyof CommonMistakes ? `\`${S}\` is not a type: write \`${CommonMistakes[S]}\`` : `\`${S}\` is not a type: use one such as string, int, list<int> or record<a: int, b: int>, or list a custom type in \`types\``;
/** Text that is not known until run time is checked then. */
type IsDynamicString<S extends string> = Record<never, never> extends Record<S, 0> ? true : false;
type TypeSyntaxError<S, Customs> = S extends string ? IsDynamicString<S> extends true ? never : S extends keyof Scalars | keyof Customs | "list" | "table" | "record" | "byte-stream" | "line-stream" ? never : S extends `list<${infer Item}>` ? TypeSyntaxError<Item, Customs> : S extends `${"record" | "table"}<${infer Inner}>` ? ColumnError<Split<Inner>[number], Customs> : S extends `oneof<${infer Inner}>` | `closure(${infer Inner})` ? TypeSyntaxError<Split<Inner>[number], Customs> : UnknownTypeError<S> : never;
type ColumnError<S extends string, Customs> = S extends `${string}: ${infer Type}` ? TypeSyntaxError<Type, Customs> : `\`${S}\` is not a column: write \`name: type\`, with a space after each colon and comma`;
type PairError<S extends string, Customs> = S extends `${infer In} -> ${infer Out}` ? TypeSyntaxError<In | Out, Customs> : IsDynamicString<S> extends true ? never : `\`${S}\` should read \`input -> output\`, with a space on each side of the arrow`;
type ParameterError<S, Customs> = S extends `${string}: ${infer Tail}` ? TypeSyntaxError<Before<Before<Tail, " = ">, "@[">, Customs> : S extends `${string}:${string}` ? `\`${S}\` needs a space after its colon` : S extends `--${string}` ? never : S extends string ? IsDynamicString<S> extends true ? never : `\`${S}\` needs a type, as in \`name: string\`, or two dashes to be a switch` : never;
/**
 * What `customType` gives. List it in a command's `types` to name it there.
 *
 * @example
 * const semver: CustomType<"semver", SemVer> = customType({ name: "semver", class: SemVer, show: String });
 */
interface CustomType<Name extends string = string, T = unknown> {
  readonly name: Name;
  readonly class: {
    readonly prototype: T;
  };
}
type OwnTypes<Types extends readonly CustomType[]> = { [Type in Types[number] as Type["name"]]: Type["class"]["prototype"]; };
type OperationResult<T> = Sendable | T | Promise<Sendable | T>;
interface CustomTypeBehaviour<T> {
  /** What Nushell prints, and what `to json` and the like take it for. */
  readonly show: (value: T) => Sendable;
  /** `$value.key`. Give undefined for a key that it lacks. By default, the cells of what it shows. */
  readonly cell?: (value: T, key: string | number) => OperationResult<T> | undefined;
  /** Negative, zero or positive, as for sorting an array. It gives `sort`, `<` and `==`. */
  readonly compare?: (left: T, right: T) => number;
  /** With this value on the left. Give undefined to leave the operation to `compare`, or to refuse it. */
  readonly operators?: { readonly [O in Operator]?: (left: T, right: Value | T) => OperationResult<T> | undefined; };
  /** `$value | save PATH`. Nushell asks for this from 0.108. */
  readonly save?: (value: T, path: string) => unknown;
}
interface CustomTypeData<T, D extends string> {
  readonly type: ErrorOr<TypeSyntaxError<D, NoTypes>, D>;
  readonly pack: (value: T) => Returned<NoInfer<D>>;
  readonly unpack: (data: Received<NoInfer<D>>) => T;
}
type CustomDeclaration<Name extends string, T, D extends string> = CustomType<Name, T> & CustomTypeBehaviour<NoInfer<T>> & {
  /** What Nushell carries. Without it the value is a handle: the object stays in the plugin, which stays alive. */
  readonly data?: CustomTypeData<NoInfer<T>, D>;
  /** For a handle. Runs when Nushell has dropped its last copy, or the plugin is stopped. */
  readonly drop?: (value: NoInfer<T>) => unknown;
};
/**
 * Makes the instances of a class values in Nushell.
 *
 * @example
 * const semver = customType({
 *   name: "semver",
 *   class: SemVer,
 *   data: { type: "string", pack: (version) => version.raw, unpack: (text) => new SemVer(text) },
 *   show: (version) => version.format(),
 *   compare: (left, right) => left.compare(right),
 * });
 * command({ ...rest, types: [semver], run: { "string -> semver": (text) => new SemVer(text) } });
 */
export declare function customType<const Name extends string, T extends object, const D extends string = "any">(declaration: CustomDeclaration<Name, T, D>): CustomType<Name, T>;
/** What every kind of command declares. */
interface Declaration<P extends Params, Types extends readonly CustomType[] = readonly CustomType[]> {
  readonly name: string;
  /** The first line is the summary; any more is shown by `help`. */
  readonly description: string;
  /** One of Nushell's, such as `Strings`, or your own. */
  readonly category?: string;
  readonly searchTerms?: readonly string[];
  /** The custom types that its other strings name. */
  readonly types?: Types;
  /** Each parameter, spelled as in a `def`, with its description: `{ "--size (-s): int = 8": "How large" }`. */
  readonly params?: { readonly [S in keyof P]: ErrorOr<ParameterError<S, OwnTypes<NoInfer<Types>>>, P[S]>; };
  /** What Tab offers for a parameter: a list of words, or a function that gives words or `{ value, description }`. */
  readonly complete?: { readonly [S in keyof NoInfer<P> as NameOf<S> & string]?: Completer | readonly string[]; };
  readonly examples?: readonly Example[];
}
/**
 * A command, ready for `serve`. Only its name and description are for authors to read.
 *
 * @example
 * export const commands: readonly Command[] = [greet, count];
 */
interface Command {
  readonly name: string;
  readonly description: string;
  /** @internal */
  readonly definition: unknown;
}
/**
 * The type of `args` for these `params`, and these `types` if they name any. Declare both `as const`.
 *
 * @example
 * const params = { "--max-time: duration": "When to give up" } as const;
 * const deadline = ({ maxTime }: ArgsOf<typeof params>) => maxTime?.nanoseconds;
 */
type ArgsOf<P extends Params, Types extends readonly CustomType[] = []> = Args<P, OwnTypes<Types>>;
type Handler<Pair, P, Customs> = Pair extends `${infer In} -> ${infer Out}` ? (input: Input<In, Customs>, args: Args<P, Customs>, context: Context) => Output<Out, Customs> | Promise<Output<Out, Customs>> : never;
/** Keyed by `input -> output`. The first whose input fits is run, but a byte stream prefers one that streams. */
type Handlers<Pairs extends string, P, Customs> = { readonly [Pair in Pairs]: ErrorOr<PairError<Pair, Customs>, Handler<Pair, NoInfer<P>, Customs>>; };
interface CommandDeclaration<P extends Params, Pairs extends string, Types extends readonly CustomType[]> extends Declaration<P, Types> {
  readonly run: Handlers<Pairs, P, OwnTypes<NoInfer<Types>>>;
}
/**
 * A command with a handler for each pair of input and output types. A list comes in as an async iterable, and a
 * generator goes out as a stream.
 *
 * @example
 * const total = command({
 *   name: "total",
 *   description: "Add up numbers",
 *   params: { "--from: int = 0": "What to start with" },
 *   run: { "list<int> -> int": async (ints, { from }) => (await Array.fromAsync(ints)).reduce((a, b) => a + b, from) },
 * });
 */
export declare function command<const Pairs extends string, const P extends Params = Record<never, string>, const Types extends readonly CustomType[] = []>(declaration: CommandDeclaration<P, Pairs, Types>): Command;
/**
 * What a library can hold. By default that is what JSON can.
 *
 * @example
 * const toml: PlainOptions = { bigints: true, dates: true, nonFinite: true, nulls: false };
 */
interface PlainOptions {
  /** Every int is a `bigint`, and so every `number` is a float. Without it, 2.0 and 2 are the same number. */
  readonly bigints?: boolean;
  /** A datetime is a `Date`, if it is in UTC and no finer than milliseconds. */
  readonly dates?: boolean;
  /** Binary is a `Uint8Array`. */
  readonly bytes?: boolean;
  /** NaN and the infinities. */
  readonly nonFinite?: boolean;
  /** False for a format without null. */
  readonly nulls?: boolean;
  /** Is offered each cell that would be refused, in either direction. Give what takes its place, or undefined. */
  readonly replace?: (cell: unknown) => unknown;
}
/**
 * A value as plain JavaScript, with its columns in order. It throws a `NuError` that names the first cell that the
 * library could not hold, such as a file size.
 *
 * @example
 * const text = JSON5.stringify(toPlain(input));
 */
export declare function toPlain(value: Value, options?: PlainOptions): unknown;
/**
 * What a library gave, as a value. It throws a `NuError` that names the first cell that Nushell could not hold. Have a
 * parser give `Map`s if it can, since an object has already reordered keys such as "2024".
 *
 * @example
 * return fromPlain(YAML.parse(text, { mapAsMap: true, intAsBigInt: true }), { bigints: true });
 */
export declare function fromPlain(plain: unknown, options?: PlainOptions): Value;
interface FormatOptions extends PlainOptions {
  /** What follows `from` and `to`. `open` and `save` take it for a file's extension. */
  readonly name: string;
  readonly contentType: string;
}
interface FormatParser<Data> {
  /** What it throws is shown as a fault of the input. It may run again on like text, to learn the order of keys. */
  parse(data: Data): unknown;
  /** Gives the commands an example. `stringify` must write `value` as exactly this `data`. */
  readonly example?: {
    readonly data: Data;
    readonly value: Value;
  };
}
interface FormatCodec<Data> extends FormatParser<Data> {
  stringify(plain: unknown): Data | Promise<Data>;
}
interface TextFormat extends FormatOptions {
  readonly binary?: false;
  /** `parse` then takes one line, and `stringify` one row, so both commands stream. Undefined from `parse` skips a line. */
  readonly lines?: boolean;
}
interface BinaryFormat extends FormatOptions {
  readonly binary: true;
  readonly lines?: false;
}
type FormatDeclaration = (TextFormat & FormatCodec<string>) | (BinaryFormat & FormatCodec<Uint8Array>);
type ReadOnlyFormatDeclaration = ((TextFormat & FormatParser<string>) | (BinaryFormat & FormatParser<Uint8Array>)) & {
  readonly stringify?: undefined;
};
/**
 * `from NAME` alone, for a library that only reads.
 *
 * @example
 * const commands = formatCommands({ name: "ini", contentType: "text/plain", parse: (text: string) => ini.parse(text) });
 */
export declare function formatCommands(format: ReadOnlyFormatDeclaration): [from: Command];
/**
 * `from NAME` and `to NAME`, from a library's two functions. A cell that the format cannot hold is refused by name.
 *
 * @example
 * const commands = formatCommands({
 *   name: "json5",
 *   contentType: "application/json5",
 *   parse: (text: string) => JSON5.parse(text),
 *   stringify: (plain) => JSON5.stringify(plain, null, 2),
 * });
 */
export declare function formatCommands(format: FormatDeclaration): [from: Command, to: Command];
/** Takes its input piece by piece, as `bytes` or as decoded `text`. */
type Fold<R> = ({
  bytes(chunk: Uint8Array): void;
} | {
  text(piece: string): void;
}) & {
  end(): R;
};
interface MapDeclaration<P extends Params, Takes extends string, R extends string, Types extends readonly CustomType[], Customs = OwnTypes<NoInfer<Types>>> extends Declaration<P, Types> {
  /** The types of one value. A value is checked against the last of them that is of its kind. */
  readonly takes: readonly ErrorOr<TypeSyntaxError<Takes, Customs>, Takes>[];
  /** The type of one result. */
  readonly returns: ErrorOr<TypeSyntaxError<R, Customs>, R>;
  /** Refuses bad arguments, once, before any input is read. */
  readonly check?: (args: Args<NoInfer<P>, Customs>, context: Pick<Context, "engine">) => void;
  readonly map: (value: Received<NoInfer<Takes>, Customs>, args: Args<NoInfer<P>, Customs>) => Returned<NoInfer<R>, Customs>;
}
interface TextDeclaration<P extends Params, R extends string, Types extends readonly CustomType[], Pairs extends string, Customs = OwnTypes<NoInfer<Types>>> extends Omit<MapDeclaration<P, "string", R, Types, Customs>, "takes">, AdvancedTextOptions<P, R, Pairs, Customs> {
  /** Makes the command take binary too, and a byte stream in constant memory instead of as one string. */
  readonly fold?: (args: Args<NoInfer<P>, Customs>) => Fold<Returned<NoInfer<R>, Customs>>;
  /** Whether a file's byte-order mark is part of the text. */
  readonly keepsByteOrderMark?: boolean;
}
/** For a command that must match another's speed or spelling. A new one needs none of these. */
interface AdvancedTextOptions<P extends Params, R extends string, Pairs extends string, Customs> {
  /** Rarely needed. Is asked before `map`, with the string undecoded. Give what `map` would, or undefined. */
  readonly mapUtf8?: (bytes: Uint8Array, start: number, end: number, args: Args<NoInfer<P>, Customs>) => Returned<NoInfer<R>, Customs> | undefined;
  /** Rarely needed. Stands in for `map` where a list's strings depend on each other, with one result for each. */
  readonly mapTogether?: (texts: string[], args: Args<NoInfer<P>, Customs>) => Returned<NoInfer<R>, Customs>[];
  /** Rarely needed. Gives back the first cell path, which Nushell puts in a positional that a flag has replaced. */
  readonly firstPath?: (args: Args<NoInfer<P>, Customs>) => CellPath | string | undefined;
  /** Rarely needed. For arguments that `when` accepts, the input goes whole to `run`, as in `command`. */
  readonly whole?: {
    readonly when: (args: Args<NoInfer<P>, Customs>) => boolean;
    readonly run: Handlers<Pairs, P, Customs>;
  };
}
/**
 * A function of one string, which also works on lists, streams, files and table columns.
 *
 * @example
 * const shout = textCommand({
 *   name: "str shout",
 *   description: "Raise the voice",
 *   params: { "--times (-t): int = 1": "How many exclamation marks" },
 *   returns: "string",
 *   map: (text, { times }) => text.toUpperCase() + "!".repeat(times),
 * });
 */
export declare function textCommand<const R extends string, const P extends Params = Record<never, string>, const Types extends readonly CustomType[] = [], const Pairs extends string = never>(declaration: TextDeclaration<P, R, Types, Pairs>): Command;
/**
 * A function of one value of the types that it `takes`, which also works on lists, streams and table columns.
 *
 * @example
 * const weekday = mapCommand({
 *   name: "date weekday",
 *   description: "Number the day of the week",
 *   takes: ["datetime"],
 *   returns: "int",
 *   map: (date) => date.dayOfWeek,
 * });
 */
export declare function mapCommand<const Takes extends string, const R extends string, const P extends Params = Record<never, string>, const Types extends readonly CustomType[] = []>(declaration: MapDeclaration<P, Takes, R, Types>): Command;
/**
 * Throws after Ctrl-C, or when the pipeline wants no more. Call it from a synchronous loop that may run for long.
 * `work` is roughly how many characters were handled since the last call.
 *
 * @example
 * while (!found) {
 *   checkpoint();
 *   found = tryNext();
 * }
 */
export declare function checkpoint(work?: number): void;
/**
 * `Bun.spawn` in the caller's folder and environment, with no shell between. `cwd` and `env` are laid over the
 * caller's. The program is ended on Ctrl-C, and when the pipeline wants no more.
 *
 * @example
 * const git = await spawn(["git", "log", "--format=%s"]);
 * const log = await git.stdout.text();
 * if (await git.exited) throw new NuError("git failed");
 */
export declare function spawn<const In extends Spawn.Writable = "ignore", const Out extends Spawn.Readable = "pipe", const Err extends Spawn.Readable = "inherit">(command: readonly string[], options?: Spawn.SpawnOptions<In, Out, Err>): Promise<Subprocess<In, Out, Err>>;
interface PluginDefinition {
  /** What follows `nu_plugin_` in the executable's name. */
  readonly name: string;
  readonly version: string;
  readonly commands: readonly Command[];
  /** Makes small calls faster. Between calls, none of the plugin's timers, listeners or promises then runs. */
  readonly sleepsWhenIdle?: boolean;
}
/**
 * A plugin's whole `main`: serves Nushell, or answers `--help` and `--version`.
 *
 * @example
 * serve({ name: "hello", version: "0.1.0", commands: [greet] });
 */
export declare function serve(plugin: PluginDefinition): void;
/**
 * A record whose columns keep this order, even those named like numbers.
 *
 * @example
 * const sales = recordOf([["2024", 7], ["2023", 5]]);
 */
export declare function recordOf(entries: Iterable<readonly [string, Value]>): NuRecord;
/**
 * A record's columns in their true order. `Object.keys` would put those that are named like numbers first.
 *
 * @example
 * const header = columnsOf(row).join(",");
 */
export declare function columnsOf(record: object): readonly string[];
export type { ArgsOf, Closure, Command, Context, CustomType, Engine, Example, Line, NuRecord, Opaque, PlainOptions, Span, Value };
export {};
