// Written by `make types` from the source's own types and comments.
/// <reference types="bun" />
/// <reference lib="esnext" />
/** The public API for plugin authors. Every export must keep working in later releases, so the list is kept short. */
import { Spawn, Subprocess } from "bun";
/** A `number`, or a `bigint` for an int that a `number` cannot represent exactly. */
type Numeric = number | bigint;
interface RangeFields {
  readonly start: Numeric;
  /** Null for an unbounded range. */
  readonly end: Numeric | null;
  readonly step?: Numeric;
  readonly inclusive?: boolean;
  readonly float?: boolean;
}
/**
 * Nushell's `range`. Iterate it to get its items.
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
  /** Returns the range in Nushell syntax, such as `1..3..9`. */
  toString(): string;
  toJSON(): string;
}
/**
 * A range of the user's source code, as byte offsets.
 *
 * @example
 * const typed = await engine.spanContents(context.head);
 */
interface Span {
  readonly start: number;
  readonly end: number;
}
/**
 * What an error points at: one or more parameters (named as in `args` or as declared), a column of the record being
 * processed, or a span.
 */
type ErrorLocation = string | readonly string[] | {
  readonly column: string;
} | Span;
interface NuErrorOptions {
  /** The text shown under the source code that the error points at. Defaults to the message. */
  readonly label?: string | undefined;
  /** A hint on how to fix the problem, shown below the error. */
  readonly help?: string | undefined;
  /** An identifier for the kind of error, such as `my_plugin::not_found`. */
  readonly code?: string | undefined;
  /** What the error points at. Defaults to the value being processed, or else the command name. */
  readonly at?: ErrorLocation | undefined;
  /** Additional labels. If neither `at` nor `label` is set, these are the only labels. */
  readonly labels?: readonly {
    readonly text: string;
    readonly at?: ErrorLocation | undefined;
  }[] | undefined;
  /** A link to more information. */
  readonly url?: string | undefined;
  /** Related errors, shown below this one. */
  readonly inner?: readonly unknown[] | undefined;
}
/**
 * An error for the user, displayed like Nushell's own. Throw it for bad input or arguments, to point at the cause and
 * suggest a fix.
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
/** One step of a cell path. */
interface PathMember {
  /** A column name or a row number. */
  readonly key: string | number;
  /** Written `?`. A missing cell is null instead of an error. */
  readonly optional: boolean;
  /** Written `!`. The column name is matched case-insensitively. */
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
  /** Returns the path in Nushell syntax, such as `$."a".0`. */
  toString(): string;
  /**
   * Returns the path as Nushell's `to json` writes it, with quotes only where they are needed: `$.a.0`. It is typed as
   * optional so that `{ members }` is still assignable to `CellPath`.
   */
  toJSON?(): string;
}
type DatetimeLike = Temporal.ZonedDateTime | Temporal.Instant | Date;
/** The run-time form of the types that commands declare. `parse-type.ts` creates them from text. */
declare const SCALAR_TYPES: readonly ["any", "bigint", "binary", "bool", "byte-stream", "cell-path", "closure", "datetime", "directory", "duration", "filesize", "float", "glob", "int", "line-stream", "nothing", "number", "path", "range", "string"];
type TypeKind = (typeof SCALAR_TYPES)[number] | "list" | "record" | "oneof" | "custom";
/** A declared type. A table is represented as a list of records. For a custom type, `text` is its name. */
interface NuType {
  readonly kind: TypeKind;
  readonly text: string;
  readonly item: NuType | undefined;
  readonly columns: ReadonlyMap<string, NuType>;
  /** The alternatives of a `oneof`, or the argument types of a closure that declares them. */
  readonly members: readonly NuType[] | undefined;
}
/**
 * A whole-number float, where the declared type is `any`. A plain `2` would be sent to Nushell as an int.
 *
 * A `Float` acts as its number in arithmetic, `<`, `JSON.stringify` and methods such as `toFixed`. It is still an
 * object, so use `value` for `===`, `typeof` and truthiness.
 *
 * @example
 * return { price: new Float(2) }; // {price: 2.0}
 */
export declare class Float extends Number {
  readonly value: number;
  constructor(value: number);
  /** Returns the number with a decimal point, such as `2.0`. */
  toString(radix?: number): string;
  toJSON(): number;
}
/**
 * Nushell's `filesize`. It acts as its number of bytes in arithmetic, `<` and `JSON.stringify`.
 *
 * @example
 * return new Filesize(file.size);
 */
export declare class Filesize {
  readonly bytes: bigint;
  constructor(bytes: number | bigint);
  /** Returns the exact size, such as `1500 B`. */
  toString(): string;
  /** Returns the bytes as a `number`, or as a `bigint` beyond ±2^53, so that they are never rounded. */
  valueOf(): number | bigint;
  toJSON(): unknown;
}
/**
 * Nushell's `duration`. It acts as its number of nanoseconds in arithmetic, `<` and `JSON.stringify`.
 *
 * @example
 * await Bun.sleep(Number(wait.nanoseconds / 1_000_000n));
 */
export declare class Duration {
  readonly nanoseconds: bigint;
  constructor(nanoseconds: number | bigint);
  /** Returns the duration as Nushell displays it, such as `1min 30sec`. */
  toString(): string;
  /** Returns the nanoseconds as a `number`, or as a `bigint` beyond ±2^53 (about 104 days), so that they are never rounded. */
  valueOf(): number | bigint;
  toJSON(): unknown;
}
/**
 * Nushell's `glob`. A plugin receives the pattern unexpanded.
 *
 * @example
 * const paths = files.literal ? [files.pattern] : [...new Bun.Glob(files.pattern).scanSync(directory)];
 */
export declare class Glob {
  readonly pattern: string;
  /** True if the user quoted the pattern, so that its wildcards are ordinary characters. */
  readonly literal: boolean;
  constructor(pattern: string, literal?: boolean);
  toString(): string;
  toJSON(): string;
}
/**
 * A value that only the engine can interpret: a closure, or a value in a format that is newer than this library. A
 * plugin can pass it back to the engine unchanged.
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
  /** Returns a placeholder, such as `<Closure>`. */
  toString(): string;
  /** Throws, as Nushell's `to json` does for a closure. */
  toJSON(): never;
}
/**
 * The value of a parameter declared as `closure(…)`. `engine.evaluate` accepts only the declared argument types.
 *
 * @example
 * const test = (engine: Engine, body: Closure<readonly [number]>) => engine.evaluate(body, { args: [1] });
 */
type Closure<Arguments extends readonly unknown[]> = Opaque & {
  readonly "~takes"?: (takes: Arguments) => void;
};
/**
 * Nushell's `record`. Use `columnsOf` to get its columns in order.
 *
 * @example
 * const withTotal = (row: NuRecord, total: number): NuRecord => ({ ...row, total });
 */
interface NuRecord {
  readonly [column: string]: Value;
}
/**
 * Any Nushell value. An int is a `number`, or a `bigint` beyond ±2^53. A whole-number float is a `Float`. A `Map` is
 * sent as a record.
 *
 * @example
 * const isEmpty = (value: Value): boolean => value === null || value === "";
 */
type Value = null | boolean | number | bigint | string | Uint8Array | DatetimeLike | Float | Filesize | Duration | Glob | Range | CellPath | Opaque | NuError | readonly Value[] | ReadonlyMap<string, Value> | NuRecord;
/**
 * An object typed by an `interface`, which TypeScript does not consider a `NuRecord` because it has no index signature.
 * The `never` keys exclude functions, promises and iterables.
 */
type InterfaceObject = object & {
  readonly [Symbol.hasInstance]?: never;
  readonly [Symbol.toStringTag]?: never;
  readonly [Symbol.iterator]?: never;
  readonly [Symbol.asyncIterator]?: never;
};
/** What a handler may return where the type is `any`. The fields of an `interface` are validated at run time. */
type Sendable = Value | InterfaceObject | readonly Sendable[] | ReadonlyMap<string, Sendable>;
/** One tab completion. */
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
  /**
   * The expected result, shown in the help and checked by the test kit. Without it, the example only has to succeed.
   */
  readonly result?: Sendable;
}
interface Invocation<Arguments = readonly Sendable[]> {
  readonly args?: Arguments;
  readonly input?: Sendable;
}
interface StreamingInvocation<Arguments = readonly Sendable[]> {
  readonly args?: Arguments;
  readonly input?: Sendable | IteratorObject<Sendable> | AsyncIterable<Sendable>;
  /** Use instead of `input` to send a byte stream, like the contents of a file or the output of a program. */
  readonly bytes?: Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;
}
interface FlaggedInvocation<Arguments = readonly Sendable[]> extends StreamingInvocation<Arguments> {
  /** Named arguments. Only a command accepts them; a closure does not. */
  readonly flags?: {
    readonly [flag: string]: Sendable;
  };
}
type Arguments$1 = readonly unknown[];
/**
 * Calls back to Nushell. An `Engine` is valid only until its call ends.
 *
 * @example
 * "nothing -> string": (_, __, { engine }) => engine.currentDir()
 */
interface Engine {
  /** The caller's current directory. The plugin process itself runs in the directory of its executable. */
  currentDir(): Promise<string>;
  /** The value of an environment variable, or null if it is not set. */
  getEnv(name: string): Promise<Value>;
  getAllEnv(): Promise<NuRecord>;
  /** Sets an environment variable for the caller. Throws if the command's output stream has already started. */
  setEnv(name: string, value: Sendable): Promise<void>;
  /** `$env.config.plugins.NAME`, or null. */
  config(): Promise<Value>;
  /** The shell's whole configuration. Unstable: it has Nushell's internal layout, which most releases change. */
  unstableShellConfig(): Promise<NuRecord>;
  /** The help text of the running command. */
  help(): Promise<string>;
  /** The source code at a span. */
  spanContents(span: Span): Promise<string>;
  /** Runs a closure and collects its result. An `input` that is an iterator or an async iterable is streamed to it. */
  evaluate<Args extends Arguments$1 = readonly Sendable[]>(closure: Closure<Args>, invocation?: StreamingInvocation<NoInfer<Args>>): Promise<Value>;
  /**
   * Runs a closure for each item, and yields the item with its result, in order. This is much faster than awaiting
   * `evaluate` in a loop. The item is both the closure's argument and its input, unless `invocationFor` is given.
   *
   * @example
   * for await (const [row, total] of engine.evaluateEach(body, rows)) yield { ...row, total };
   */
  evaluateEach<T, Args extends Arguments$1 = readonly Sendable[]>(closure: Closure<Args>, items: Iterable<T> | AsyncIterable<T>, invocationFor?: (item: T) => Invocation<readonly [...NoInfer<Args>]>): AsyncIterable<[item: T, result: Value]>;
  /** Runs a command and collects its result. Flags are given by their long names, and `true` sets a switch. */
  run(command: string, invocation?: FlaggedInvocation): Promise<Value>;
  /**
   * Runs a closure or command, and yields its result as it arrives: the items of a list or range, the chunks of a byte
   * stream, or else the single value. It starts when it is first read, and stops when the reader does.
   *
   * @example
   * for await (const line of engine.stream("lines", { bytes: file.stream() })) if (line === "END") break;
   */
  stream<Args extends Arguments$1 = readonly Sendable[]>(target: Closure<Args> | string, invocation?: FlaggedInvocation<NoInfer<Args>>): AsyncIterable<Value>;
  /** Nushell stops a plugin after ten idle seconds, unless this is on. */
  keepAlive(keep: boolean): void;
}
type Arguments = Record<string, unknown>;
/**
 * What a completer receives. The arguments are not a second parameter, because a function that was written before they
 * existed may have an optional one of its own.
 */
interface CompletionEngine<Args> extends Engine {
  /**
   * The other arguments on the command line, with defaults filled in. Nushell does not evaluate them for completion, so
   * one is undefined unless it is a literal string, path, number or bool, or a list of those.
   */
  readonly args: { readonly [Key in keyof Args]: Args[Key] | undefined; };
}
/** Returns completions for a parameter. The engine filters and sorts them. */
type Completer<Args = Arguments> = (engine: CompletionEngine<Args>) => readonly Suggestion[] | Promise<readonly Suggestion[]>;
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
  /** Aborted on Ctrl-C, and when the pipeline stops reading the output. */
  readonly signal: AbortSignal;
  /** The span of the command's name in the user's source. */
  readonly head: Span;
  readonly inputContentType: string | undefined;
  /** The output's content type. Changing it throws once the output stream has started. */
  contentType: string | undefined;
}
/** The operators that can reach a plugin, by wire name. The engine rewrites `a has b` as `b in a`, and `+=` as `+`. */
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
  /** The line, without its line ending. */
  readonly text: string;
  /** The line number, starting at 1. */
  readonly number: number;
}
/**
 * Splits any bytes into lines, as `line-stream` does for the input. Throws a `NuError` on bytes that are not text.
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
/** The `Customs` of a command without custom types. `Customs` maps each custom type's name to its instance type. */
type NoTypes = Record<never, never>;
/** Whether a value goes into or out of a handler. A handler receives one form of each type, but may return several. */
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
/** The types for which a handler may return more forms than it receives. */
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
/** The type that a handler receives for the Nushell type `S`. */
type Received<S, Customs = NoTypes> = InferType<S, "in", Customs>;
/** The type that a handler may return for the Nushell type `S`. */
type Returned<S, Customs = NoTypes> = InferType<S, "out", Customs>;
/** Like `Received`, for pipeline input, where lists and bytes arrive as streams. */
type Input<S, Customs = NoTypes> = S extends "byte-stream" ? AsyncIterable<Uint8Array> : S extends "line-stream" ? AsyncIterable<Line> : S extends ListType ? AsyncIterable<Received<ItemOf<S>, Customs>> : Received<S, Customs>;
type Stream<T> = IteratorObject<T> | AsyncIterable<T>;
/** Like `Returned`, for pipeline output, which may also be a stream. */
type Output<S, Customs = NoTypes> = Returned<S, Customs> | (S extends ListType ? Stream<Returned<ItemOf<S>, Customs> | NuError> : never) | (S extends "string" | "binary" | "any" ? Stream<Returned<S, Customs>> : never) | (S extends "nothing" ? void : never);
type Before<S, Stop extends string> = S extends `${infer Head}${Stop}${string}` ? Head : S;
type CamelCase<S> = S extends `${infer Head}-${infer Rest}` ? `${Head}${Capitalize<CamelCase<Rest> & string>}` : S;
type WithoutPrefix<S> = S extends `--${infer Name}` ? Name : S extends `...${infer Name}` ? Name : S;
/** The key of a parameter in `args`, such as `maxTime` for `--max-time: duration`. */
type NameOf<S> = CamelCase<WithoutPrefix<Before<Before<Before<Before<S, ":">, " ">, "?">, "!">>>;
type ArgumentOf<S, Customs> = S extends `${infer Head}: ${infer Tail}` ? Tail extends `${infer T} = ${string}` ? Received<T, Customs> : Head extends `...${string}` ? Received<Tail, Customs>[] : Head extends `--${string}!${string}` ? Received<Tail, Customs> : Head extends `--${string}` | `${string}?` ? Received<Tail, Customs> | undefined : Received<Tail, Customs> : boolean;
/** Parameters written as in a Nushell `def`, each mapped to its description. */
type Params = Readonly<Record<string, string>>;
type Args<P, Customs = NoTypes> = { readonly [S in keyof P as NameOf<S> & string]: ArgumentOf<S, Customs>; };
type ErrorOr<Message, Expected> = [Message] extends [never] ? Expected : Message;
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
type UnknownTypeError<S extends string> = S extends keyof CommonMistakes ? `\`${S}\` is not a type: write \`${CommonMistakes[S]}\`` : `\`${S}\` is not a type: use a built-in type such as string, int, list<int> or record<a: int, b: int>, or add a custom type to \`types\``;
/** Whether `S` is not a string literal type. Such a string can only be validated at run time. */
type IsDynamicString<S extends string> = Record<never, never> extends Record<S, 0> ? true : false;
type TypeSyntaxError<S, Customs> = S extends string ? IsDynamicString<S> extends true ? never : S extends keyof Scalars | keyof Customs | "list" | "table" | "record" | "byte-stream" | "line-stream" ? never : S extends `list<${infer Item}>` ? TypeSyntaxError<Item, Customs> : S extends `${"record" | "table"}<${infer Inner}>` ? ColumnError<Split<Inner>[number], Customs> : S extends `oneof<${infer Inner}>` | `closure(${infer Inner})` ? TypeSyntaxError<Split<Inner>[number], Customs> : UnknownTypeError<S> : never;
type ColumnError<S extends string, Customs> = S extends `${string}: ${infer Type}` ? TypeSyntaxError<Type, Customs> : `\`${S}\` is not a column declaration: write \`name: type\`, with a space after each colon and comma`;
type PairError<S extends string, Customs> = S extends `${infer In} -> ${infer Out}` ? TypeSyntaxError<In | Out, Customs> : IsDynamicString<S> extends true ? never : `\`${S}\` must have the form \`input -> output\`, with a space on each side of the arrow`;
type ParameterError<S, Customs> = S extends `${string}: ${infer Tail}` ? TypeSyntaxError<Before<Before<Tail, " = ">, "@[">, Customs> : S extends `${string}:${string}` ? `\`${S}\` needs a space after its colon` : S extends `--${string}` ? never : S extends string ? IsDynamicString<S> extends true ? never : `\`${S}\` needs a type, as in \`name: string\`, or a leading \`--\` to make it a switch` : never;
/**
 * The result of `customType`. List it in a command's `types` to use its name in that command's declaration.
 *
 * @example
 * const semver: CustomType<"semver", SemVer> = customType({ name: "semver", class: SemVer, show: (v) => v.raw });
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
  /** Returns the base value, which Nushell displays and which commands such as `to json` convert. */
  readonly show: (value: T) => Sendable;
  /**
   * Implements `$value.key`. Return undefined for a missing key. By default, the key is looked up in the base value.
   */
  readonly cell?: (value: T, key: string | number) => OperationResult<T> | undefined;
  /** Implements `sort`, `<` and `==`. Return a negative number, zero or a positive number, as for `Array.sort`. */
  readonly compare?: (left: T, right: T) => number;
  /**
   * Implements operators with this value on the left. Return undefined to fall back to `compare`, or else to an error.
   */
  readonly operators?: { readonly [O in Operator]?: (left: T, right: Value | T) => OperationResult<T> | undefined; };
  /** Implements `$value | save PATH`, from Nushell 0.108 on. */
  readonly save?: (value: T, path: string) => unknown;
}
interface CustomTypeData<T, D extends string> {
  readonly type: ErrorOr<TypeSyntaxError<D, NoTypes>, D>;
  readonly pack: (value: T) => Returned<NoInfer<D>>;
  readonly unpack: (data: Received<NoInfer<D>>) => T;
}
type CustomDeclaration<Name extends string, T, D extends string> = CustomType<Name, T> & CustomTypeBehaviour<NoInfer<T>> & {
  /**
   * How to serialize a value for Nushell to store. Without `data`, the value is a handle: the object stays in the
   * plugin, and the plugin keeps running.
   */
  readonly data?: CustomTypeData<NoInfer<T>, D>;
  /** Cleans up a handle's object. Called when Nushell drops its last copy, or when the plugin is stopped. */
  readonly drop?: (value: NoInfer<T>) => unknown;
};
/**
 * Declares a custom type, so that instances of a class can be used as Nushell values.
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
/** The fields that every kind of command declares. */
interface Declaration<P extends Params, Types extends readonly CustomType[] = readonly CustomType[]> {
  readonly name: string;
  /** The first line is the summary. Any further lines are shown by `help`. */
  readonly description: string;
  /** One of Nushell's categories, such as `Strings`, or a name of your own. */
  readonly category?: string;
  readonly searchTerms?: readonly string[];
  /** The custom types that this command's parameters, inputs and outputs refer to. */
  readonly types?: Types;
  /**
   * The parameters, written as in a Nushell `def`, with descriptions: `{ "--size (-s): int = 8": "Size in bytes" }`.
   */
  readonly params?: { readonly [S in keyof P]: ErrorOr<ParameterError<S, OwnTypes<NoInfer<Types>>>, P[S]>; };
  /**
   * Tab completions for each parameter: a list of words, or a function that returns words or `{ value, description }`.
   * The function finds the arguments typed so far in `engine.args`.
   */
  readonly complete?: { readonly [S in keyof NoInfer<P> as NameOf<S> & string]?: Completer<Args<NoInfer<P>, OwnTypes<NoInfer<Types>>>> | readonly string[]; };
  readonly examples?: readonly Example[];
}
/**
 * A declared command, to pass to `serve`. Only `name` and `description` are public.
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
 * The type of a handler's `args` for the given `params`, and `types` if they use custom types. Declare both `as const`.
 *
 * @example
 * const params = { "--max-time: duration": "When to give up" } as const;
 * const deadline = ({ maxTime }: ArgsOf<typeof params>) => maxTime?.nanoseconds;
 */
type ArgsOf<P extends Params, Types extends readonly CustomType[] = []> = Args<P, OwnTypes<Types>>;
type Handler<Pair, P, Customs> = Pair extends `${infer In} -> ${infer Out}` ? (input: Input<In, Customs>, args: Args<P, Customs>, context: Context) => Output<Out, Customs> | Promise<Output<Out, Customs>> : never;
/**
 * Handlers keyed by `input -> output`. The first one that accepts the input runs, except that a byte stream prefers a
 * streaming handler.
 */
type Handlers<Pairs extends string, P, Customs> = { readonly [Pair in Pairs]: ErrorOr<PairError<Pair, Customs>, Handler<Pair, NoInfer<P>, Customs>>; };
interface CommandDeclaration<P extends Params, Pairs extends string, Types extends readonly CustomType[]> extends Declaration<P, Types> {
  readonly run: Handlers<Pairs, P, OwnTypes<NoInfer<Types>>>;
}
/**
 * Declares a command with a handler for each pair of input and output types. A list input arrives as an async iterable,
 * and a returned generator becomes a stream.
 *
 * @example
 * const total = command({
 *   name: "total",
 *   description: "Add up numbers",
 *   params: { "--from: int = 0": "The initial value" },
 *   run: { "list<int> -> int": async (ints, { from }) => (await Array.fromAsync(ints)).reduce((a, b) => a + b, from) },
 * });
 */
export declare function command<const Pairs extends string, const P extends Params = Record<never, string>, const Types extends readonly CustomType[] = []>(declaration: CommandDeclaration<P, Pairs, Types>): Command;
/**
 * The types that a library supports. By default, these are the types of JSON.
 *
 * @example
 * const toml: PlainOptions = { bigints: "large", dates: true, nonFinite: true, nulls: false };
 */
interface PlainOptions {
  /**
   * Which ints the library reads and writes as a `bigint`:
   * - By default, none. A whole `number` is an int, and an int beyond ±2^53 is an error.
   * - `"large"`: at least those beyond ±2^53, as in most libraries. A whole `number` is an int too.
   * - `true`: all of them. Every `number` is then a float, so a library that returns the `number` 2 gives 2.0.
   */
  readonly bigints?: boolean | "large";
  /** Converts a whole float, such as 2.0, for a library that would write a plain `2` as an int. */
  readonly wholeFloat?: (value: number) => unknown;
  /** Represent a datetime as a `Date`. It must be in UTC and no more precise than milliseconds. */
  readonly dates?: boolean;
  /** Represent binary as a `Uint8Array`. */
  readonly bytes?: boolean;
  /** Allow NaN and the infinities. */
  readonly nonFinite?: boolean;
  /** Set to false for a format that has no null. */
  readonly nulls?: boolean;
  /** Called for each cell that cannot be converted, in either direction. Return a replacement, or undefined to fail. */
  readonly replace?: (cell: unknown) => unknown;
}
/**
 * Converts a Nushell value to plain JavaScript, keeping the column order. Throws a `NuError` that names the first cell
 * that the library could not represent, such as a filesize.
 *
 * @example
 * const text = JSON5.stringify(toPlain(input));
 */
export declare function toPlain(value: Value, options?: PlainOptions): unknown;
/**
 * Converts a library's result to a Nushell value. Throws a `NuError` that names the first cell that Nushell could not
 * represent. Make a parser return `Map`s if it can, because an object reorders keys such as "2024".
 *
 * @example
 * return fromPlain(YAML.parse(text, { mapAsMap: true, intAsBigInt: true }), { bigints: "large" });
 */
export declare function fromPlain(plain: unknown, options?: PlainOptions): Value;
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
  readonly example?: {
    readonly data: Data;
    readonly value: Value;
  };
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
type FormatDeclaration<From extends Params, To extends Params> = (TextFormat & FormatCodec<string, From, To>) | (BinaryFormat & FormatCodec<Uint8Array, From, To>);
type ReadOnlyFormatDeclaration<From extends Params> = ((TextFormat & FormatParser<string, From>) | (BinaryFormat & FormatParser<Uint8Array, From>)) & {
  readonly stringify?: undefined;
};
/**
 * Declares only `from NAME`, for a library that can parse a format but not write it.
 *
 * @example
 * const commands = formatCommands({ name: "ini", contentType: "text/plain", parse: (text: string) => ini.parse(text) });
 */
export declare function formatCommands<const From extends Params = NoParams>(format: ReadOnlyFormatDeclaration<From>): [from: Command];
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
export declare function formatCommands<const From extends Params = NoParams, const To extends Params = NoParams>(format: FormatDeclaration<From, To>): [from: Command, to: Command];
/** Computes a result incrementally, from chunks of raw `bytes` or of decoded `text`. */
type Fold<R> = ({
  bytes(chunk: Uint8Array): void;
} | {
  text(piece: string): void;
}) & {
  end(): R;
};
interface MapDeclaration<P extends Params, Takes extends string, R extends string, Types extends readonly CustomType[], Customs = OwnTypes<NoInfer<Types>>> extends Declaration<P, Types> {
  /**
   * The types that `map` accepts. If several are of the same kind, such as two records, a value is checked against the
   * last.
   */
  readonly takes: readonly ErrorOr<TypeSyntaxError<Takes, Customs>, Takes>[];
  /** The type that `map` returns. */
  readonly returns: ErrorOr<TypeSyntaxError<R, Customs>, R>;
  /** Validates the arguments once, before any input is read. Throw a `NuError` to reject them. It may be async. */
  readonly check?: (args: Args<NoInfer<P>, Customs>, context: Pick<Context, "engine">) => unknown;
  /** Converts one value. It must be synchronous; to await something, use `command` with `updateCells`. */
  readonly map: (value: Received<NoInfer<Takes>, Customs>, args: Args<NoInfer<P>, Customs>) => Returned<NoInfer<R>, Customs>;
}
interface TextDeclaration<P extends Params, R extends string, Types extends readonly CustomType[], Pairs extends string, Customs = OwnTypes<NoInfer<Types>>> extends Omit<MapDeclaration<P, "string", R, Types, Customs>, "takes">, AdvancedTextOptions<P, R, Pairs, Customs> {
  /**
   * Processes the input in chunks. The command then also accepts binary, and reads a byte stream in constant memory.
   */
  readonly fold?: (args: Args<NoInfer<P>, Customs>) => Fold<Returned<NoInfer<R>, Customs>>;
  /** Whether a byte-order mark at the start of a file is kept as part of the text. */
  readonly keepsByteOrderMark?: boolean;
}
/** Options for matching the speed or syntax of an existing command. Most commands need none of them. */
interface AdvancedTextOptions<P extends Params, R extends string, Pairs extends string, Customs> {
  /**
   * Rarely needed. A fast path that receives the UTF-8 bytes of a string. Return what `map` would, or undefined to call
   * `map`.
   */
  readonly mapUtf8?: (bytes: Uint8Array, start: number, end: number, args: Args<NoInfer<P>, Customs>) => Returned<NoInfer<R>, Customs> | undefined;
  /**
   * Rarely needed. Replaces `map` when the strings of a list or a column depend on each other. Return one result for
   * each string.
   */
  readonly mapTogether?: (texts: string[], args: Args<NoInfer<P>, Customs>) => Returned<NoInfer<R>, Customs>[];
  /** Rarely needed. Replaces `map` when the input is one string or file. An iterator that it returns is streamed. */
  readonly mapToStream?: (text: string, args: Args<NoInfer<P>, Customs>) => Returned<NoInfer<R>, Customs>;
  /** Rarely needed. Given a record or table and no cell path, the command takes every string in it, as `str trim` does. */
  readonly selectsAllStrings?: boolean;
  /** Rarely needed. Advice for a list with an item of the wrong type, such as the command that was probably meant. */
  readonly listHint?: string;
  /**
   * Rarely needed. Returns the first cell path if Nushell parsed it as an optional positional, which happens when the
   * user passes that positional's value as a flag.
   */
  readonly firstPath?: (args: Args<NoInfer<P>, Customs>) => CellPath | string | undefined;
  /** Rarely needed. If `when` returns true for the arguments, the whole input goes to `run`, as in `command`. */
  readonly whole?: {
    readonly when: (args: Args<NoInfer<P>, Customs>) => boolean;
    readonly run: Handlers<Pairs, P, Customs>;
  };
}
/**
 * Declares a command from a function of one string. The command also works on lists, streams, files and table columns.
 *
 * @example
 * const shout = textCommand({
 *   name: "str shout",
 *   description: "Convert to upper case and add exclamation marks",
 *   params: { "--times (-t): int = 1": "How many exclamation marks" },
 *   returns: "string",
 *   map: (text, { times }) => text.toUpperCase() + "!".repeat(times),
 * });
 */
export declare function textCommand<const R extends string, const P extends Params = Record<never, string>, const Types extends readonly CustomType[] = [], const Pairs extends string = never>(declaration: TextDeclaration<P, R, Types, Pairs>): Command;
/**
 * Declares a command from a function of one value, whose types are listed in `takes`. The command also works on lists,
 * streams and table columns.
 *
 * @example
 * const weekday = mapCommand({
 *   name: "date weekday",
 *   description: "Get the day of the week as a number",
 *   takes: ["datetime"],
 *   returns: "int",
 *   map: (date) => date.dayOfWeek,
 * });
 */
export declare function mapCommand<const Takes extends string, const R extends string, const P extends Params = Record<never, string>, const Types extends readonly CustomType[] = []>(declaration: MapDeclaration<P, Takes, R, Types>): Command;
/**
 * Throws if the user has pressed Ctrl-C or the pipeline needs no more output. Call it in any synchronous loop that may
 * run for a long time. `work` is roughly the number of characters processed since the previous call.
 *
 * @example
 * while (!found) {
 *   checkpoint();
 *   found = tryNext();
 * }
 */
export declare function checkpoint(work?: number): void;
/**
 * Runs `Bun.spawn` in the caller's current directory and environment, without a shell. `cwd` is relative to that
 * directory, and `env` adds to that environment. The program is killed on Ctrl-C, and when the pipeline stops reading.
 *
 * @example
 * const git = await spawn(["git", "log", "--format=%s"]);
 * const log = await git.stdout.text();
 * if (await git.exited) throw new NuError("git failed");
 */
export declare function spawn<const In extends Spawn.Writable = "ignore", const Out extends Spawn.Readable = "pipe", const Err extends Spawn.Readable = "inherit">(command: readonly string[], options?: Spawn.SpawnOptions<In, Out, Err>): Promise<Subprocess<In, Out, Err>>;
/**
 * Returns the cells that a path selects. That is one cell, unless the path applies a column name to the rows of a list.
 * A missing cell is an error, or null if the path has a `?`.
 *
 * @example
 * const [title] = cellsAt(row, path);
 */
export declare function cellsAt(value: Value, path: CellPath): Value[];
/**
 * Returns a copy of a value, in which each cell that the paths select is replaced with the result of `update`. As in
 * `mapCommand`, null and error cells stay as they are, and no paths select the value itself.
 *
 * @example
 * for await (const row of rows) yield await updateCells(row, paths, (cell) => engine.evaluate(body, { input: cell }));
 */
export declare function updateCells<T extends Value>(value: T, paths: readonly CellPath[], update: (cell: Value) => Sendable | Promise<Sendable>): Promise<T extends NuRecord ? NuRecord : Value>;
interface PluginDefinition {
  /** The part of the executable's name after `nu_plugin_`. */
  readonly name: string;
  readonly version: string;
  readonly commands: readonly Command[];
  /**
   * Makes small calls faster, by blocking between calls. No timer, listener or promise of the plugin runs meanwhile.
   */
  readonly sleepsWhenIdle?: boolean;
}
/**
 * The entry point of a plugin. It serves Nushell's calls, or handles `--help` and `--version`.
 *
 * @example
 * serve({ name: "hello", version: "0.1.0", commands: [greet] });
 */
export declare function serve(plugin: PluginDefinition): void;
/**
 * Creates a record that keeps its columns in the given order, including columns that are named like numbers.
 *
 * @example
 * const sales = recordOf([["2024", 7], ["2023", 5]]);
 */
export declare function recordOf(entries: Iterable<readonly [string, Value]>): NuRecord;
/**
 * Returns a record's column names in order. `Object.keys` would list the columns that are named like numbers first.
 *
 * @example
 * const header = columnsOf(row).join(",");
 */
export declare function columnsOf(record: object): readonly string[];
export type { ArgsOf, Closure, Command, Context, CustomType, Engine, Example, Line, NuRecord, Opaque, PlainOptions, Span, Value };
export {};
