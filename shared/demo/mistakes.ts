/** Common mistakes of plugin authors, each of which must produce an error that explains it. */
import { type Command, command, type Engine, NuError, textCommand, toPlain } from "nu-evergreen";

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

class Decimal {}

const foreign = command({
  name: "demo foreign",
  description: "Return a cell that is not a Nushell value",
  params: { "what: string@[class url buffer function int]": "The kind of cell" },
  run: {
    "nothing -> table<price: string>"(_, { what }) {
      const cells = {
        class: new Decimal(),
        url: new URL("file:///"),
        buffer: new ArrayBuffer(1),
        function: () => 1,
        int: 1,
      };
      return [{ price: "1" }, { price: cells[what] as never }];
    },
  },
});

const awaiting = textCommand({
  name: "demo awaiting",
  description: "Map with an async function",
  returns: "string",
  map: (async (text: string) => text) as never,
});

const lost = (): Promise<never> => Promise.reject(new Error("This error would be lost"));

const promising = textCommand({
  name: "demo promising",
  description: "Pass an async function where TypeScript allows one",
  params: { "callback: string@[check text bytes replace]": "Which callback" },
  returns: "string",
  async check({ callback }, { engine }) {
    if (callback === "check" && !(await engine.config())) throw new NuError("No configuration");
  },
  map: (text, { callback }) => (callback === "replace" ? `${toPlain(new Date(), { replace: lost })}` : text),
  fold: ({ callback }) => (callback === "text" ? { text: lost, end: () => "" } : { bytes: lost, end: () => "" }),
});

export const mistakes: readonly Command[] = [point, reuse, form, text, read, foreign, awaiting, promising];
