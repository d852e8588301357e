/** Compile-time tests of type inference, checked by `tsc`. Nothing imports this file. */
import { type ArgsOf, command, customType, formatCommands, NuError, textCommand } from "../index.ts";
import type { Args, Received } from "./infer.ts";

type Same<A, B> = [A, B] extends [B, A] ? true : false;

export const inferred: [
  Same<Received<"list<list<int>>">, number[][]>,
  Same<Received<"table<a: record<b: int, c: bool>, d: path>">, { a: { b: number; c: boolean }; d: string }[]>,
  Same<Args<{ "--utf-8-bytes (-b)": "" }>, { utf8Bytes: boolean }>,
  Same<Args<{ "a: int": ""; "b?: int": ""; "...c: int": "" }>, { a: number; b: number | undefined; c: number[] }>,
  Same<
    Args<{ "--a: int": ""; "--b! (-b): int": ""; "--c: int = 1": "" }>,
    { a: number | undefined; b: number; c: number }
  >,
  Same<Args<{ "--side: string@[left right] = left": "" }>, { side: "left" | "right" }>,
  Same<Received<"oneof<int, list<oneof<string, bool>>>">, number | (string | boolean)[]>,
  Same<Received<"record<f: closure(int, int), n: int>">["n"], number>,
] = [true, true, true, true, true, true, true, true];

const base = { name: "try", description: "Try", params: { "--times (-t): int = 1": "" } } as const;

// @ts-expect-error: a misspelt flag
textCommand({ ...base, returns: "int", map: (_, { time }) => time });

// @ts-expect-error: the result is not of the declared type
textCommand({ ...base, returns: "int", map: (text) => text });

// @ts-expect-error: a string is not a list of strings
textCommand({ ...base, returns: "list<string>", map: (text) => text });

// @ts-expect-error: a column is missing
command({ ...base, run: { "int -> record<a: int, b: int>": (a) => ({ a }) } });

// @ts-expect-error: no such parameter to complete
command({ ...base, complete: { time: () => [] }, run: { "int -> int": (int) => int } });

command({
  ...base,
  complete: { times: ({ args }) => [`${args.times?.toFixed()}`] },
  run: { "int -> int": (int) => int },
});

// @ts-expect-error: a completer's argument may be unknown
command({ ...base, complete: { times: ({ args }) => [args.times.toFixed()] }, run: { "int -> int": (int) => int } });

interface Row {
  name: string;
}

declare const rows: Row[];

command({ ...base, run: { "nothing -> table": () => rows, "int -> any": () => rows, "bool -> list": () => rows } });

// @ts-expect-error: a function is not a record
command({ ...base, run: { "nothing -> table": () => [() => 1] } });

// @ts-expect-error: a promise is not a value
command({ ...base, run: { "nothing -> list": () => [Promise.resolve(1)] } });

command({
  ...base,
  params: { "body: closure(int, string)": "" },
  run: {
    "int -> any": (int, { body }, { engine }) => engine.evaluate(body, { args: [int, "a"] }),
    // @ts-expect-error: the arguments do not match the closure's declaration
    "string -> any": (text, { body }, { engine }) => engine.evaluate(body, { args: [text] }),
    "list<int> -> list": (ints, { body }, { engine }) =>
      engine.evaluateEach(body, ints, (int) => ({ args: [int, "a"] })),
    // @ts-expect-error: an argument is missing
    "list<bool> -> list": (bools, { body }, { engine }) => engine.evaluateEach(body, bools, () => ({ args: [1] })),
  },
});

const types = [customType({ name: "url", class: URL, show: (url) => url.href })] as const;

command({ ...base, types, run: { "record<a: url> -> list<url>": ({ a }) => [a, new URL(a.origin)] } });

// @ts-expect-error: the result is not an instance of the custom type
command({ ...base, types, run: { "string -> url": (text) => text } });

const params = { "--max-time: int = 1": "", "at: url": "" } as const;
const repeatOrigin = ({ at, maxTime }: ArgsOf<typeof params, typeof types>): string => at.origin.repeat(maxTime);

command({ ...base, types, params, run: { "nothing -> string": (_, args) => repeatOrigin(args) } });

command({
  ...base,
  run: {
    async *"line-stream -> table<size: int>"(lines) {
      for await (const { text, number } of lines) yield text ? { size: text.length } : new NuError(`${number}`);
    },
  },
});

// @ts-expect-error: a byte stream cannot contain an error value
command({ ...base, run: { "nothing -> string": () => [new NuError("no")].values() } });

const format = { name: "a", contentType: "b", parse: JSON.parse } as const;

formatCommands({ ...format, stringify: JSON.stringify });

// @ts-expect-error: `to` has no such flag
formatCommands({ ...format, toParams: { "--indent: int = 2": "" }, stringify: (_, { ident }) => `${ident}` });
