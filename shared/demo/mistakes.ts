/** Common mistakes of plugin authors, each of which must produce an error that explains it. */
import { type Command, command, type Engine, NuError } from "nu-evergreen";

const point = command({
  name: "demo point",
  description: "Fail, and point at a parameter by this name",
  params: { "name: string": "The name", "--max-time: int": "Something to point at" },
  run: {
    "nothing -> nothing"(_, { name }) {
      throw new NuError("Too long", { at: name });
    },
  },
});

let firstEngine: Engine | undefined;

const reuse = command({
  name: "demo reuse",
  description: "Use the engine of the first call",
  run: {
    "nothing -> string"(_, __, { engine }) {
      firstEngine ??= engine;
      return firstEngine.currentDir();
    },
  },
});

const form = command({
  name: "demo form",
  description: "Report which handler ran",
  run: {
    "string -> string": () => "whole",
    "byte-stream -> string": () => "streamed",
    "binary -> string": () => "whole binary",
    "list<number> -> string": () => "numbers",
    "list<int> -> string": () => "ints",
  },
});

const text = command({
  name: "demo text",
  description: "Convert each value with `String`",
  params: { "...values: any": "The values" },
  run: { "nothing -> list<string>": (_, { values }) => values.map(String) },
});

const read = command({
  name: "demo read",
  description: "Read a file, without handling errors",
  params: { "file: path": "The file" },
  run: { "nothing -> string": (_, { file }) => Bun.file(file).text() },
});

export const mistakes: readonly Command[] = [point, reuse, form, text, read];
