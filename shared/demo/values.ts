/** Parameters, values and streams. */
import { type Command, command, Duration, Filesize, fromPlain, NuError, Range } from "nu-evergreen";

const echo = command({
  name: "demo echo",
  description: "Decode a value and encode it again",
  run: { "any -> any": (value) => value },
  examples: [{ description: "A record", example: "{a: [1 x]} | demo echo", result: { a: [1, "x"] } }],
});

const positionals = command({
  name: "demo positionals",
  description: "Show how positionals arrive",
  params: {
    "first: string": "Required",
    "second: int = 2": "With a default",
    "third?: float": "Optional",
    "...more: bool": "The rest",
  },
  run: { "nothing -> record": (_, { first, second, third, more }) => ({ first, second, third: third ?? null, more }) },
  examples: [
    {
      description: "Defaults",
      example: "demo positionals a",
      result: { first: "a", second: 2, third: null, more: [] },
    },
  ],
});

const flags = command({
  name: "demo flags",
  description: "Show how flags arrive",
  params: {
    "--name! (-n): string": "Required",
    "--loud (-l)": "A switch",
    "--ints: list<int> = [1 2]": "A list",
    "--user: record<name: string, tags: list<string>>": "A record",
    "--rows: table<n: int>": "A table",
    "--span: range = 1..3": "A range",
    "--wait: duration = 2sec": "A duration",
    "--size: filesize = 1kib": "A file size",
    "--when: datetime": "A date",
    "--files: glob": "A glob",
    "--data: binary": "Bytes",
    "--big: bigint": "Any 64-bit int",
    "--cell: cell-path": "A cell path",
    "--file: path": "A path",
    "--folders: list<directory>": "Several directories",
  },
  run: {
    "nothing -> record": (_, args) =>
      new Map(Object.entries(args).flatMap(([key, value]) => (value === undefined ? [] : [[key, value]]))),
  },
});

const make = command({
  name: "demo make",
  description: "Make a value of each type",
  run: {
    "nothing -> record<int: int, float: float, size: filesize, time: duration, when: datetime, evens: range>": () => ({
      int: 2,
      float: 2,
      size: new Filesize(1000),
      time: new Duration(1e9),
      when: Temporal.ZonedDateTime.from("2030-01-01T09:00:00.000000001[Asia/Tokyo]"),
      evens: new Range({ start: 0, step: 2, end: 10, inclusive: false }),
    }),
  },
});

const double = command({
  name: "demo double",
  description: "Double numbers or strings, by the type of the input",
  run: {
    "int -> int": (int) => int * 2,
    "string -> string": async (text) => text + text,
    "range -> list<int>": (range) => Iterator.from(range).map((int) => Number(int) * 2),
    async *"list<int> -> list<int>"(ints) {
      for await (const int of ints) yield int * 2;
    },
    async *"list<string> -> list<string>"(texts) {
      for await (const text of texts) yield text + text;
    },
  },
  examples: [{ description: "A list", example: "[1 2] | demo double", result: [2, 4] }],
});

const count = command({
  name: "demo count",
  description: "Count items or bytes",
  run: {
    "list -> int": async (items) => (await Array.fromAsync(items)).length,
    async "byte-stream -> int"(chunks) {
      let size = 0;
      for await (const chunk of chunks) size += chunk.length;
      return size;
    },
  },
});

const yes = command({
  name: "demo yes",
  description: "Stream lines as bytes",
  params: { "lines?: int": "How many; endless if left out", "--fail": "End with an error" },
  run: {
    *"nothing -> string"(_, { lines = Number.POSITIVE_INFINITY, fail }, context) {
      context.contentType = "text/plain";
      for (let line = 0; line < lines; line++) yield "y\n";
      if (fail) throw new NuError("No more");
    },
  },
});

const pieces = command({
  name: "demo pieces",
  description: "Stream a text one UTF-16 unit at a time",
  params: { "--length: int": "How many units", "--through: closure": "A closure to stream them to" },
  run: {
    "string -> string"(text, { length, through }, { engine }) {
      const units = text.slice(0, length).split("").values();
      return through ? (engine.evaluate(through, { bytes: units }) as Promise<string>) : units;
    },
  },
});

const typedArrays = command({
  name: "demo typed-arrays",
  description: "Return typed arrays, directly and through `fromPlain`",
  run: {
    "nothing -> list"() {
      const arrays = [Int16Array.of(1), Float32Array.of(2, 0.5), BigInt64Array.of(2n ** 62n), Uint8Array.of(3)];
      return [arrays as never, fromPlain(arrays), fromPlain(arrays, { bigints: true })];
    },
  },
});

const relabel = command({
  name: "demo relabel",
  description: "Pass bytes through, with a suffix on their content type",
  run: {
    "byte-stream -> binary"(chunks, _, context) {
      context.contentType = `${context.inputContentType}+demo`;
      return chunks;
    },
  },
});

const rows = command({
  name: "demo rows",
  description: "Pass rows through",
  run: { "table -> table": (table) => table },
});

const items = command({
  name: "demo items",
  description: "List a range's items, or those of the defaults",
  params: {
    "ranges: list<range> = [3..1 0.1..0.5 2.5..0.5 0..<0]": "The ranges",
    "--file: path = ~/notes": "A path, with a default in the home directory",
  },
  run: { "nothing -> record": (_, { ranges, file }) => ({ items: ranges.map((range) => [...range]), file }) },
});

export const values: readonly Command[] = [
  echo,
  positionals,
  flags,
  make,
  double,
  count,
  yes,
  pieces,
  typedArrays,
  relabel,
  rows,
  items,
];
