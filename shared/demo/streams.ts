/** Streams in engine calls, and the richer parts of signatures and errors. */
import { type Command, command, NuError } from "nu-evergreen";

function* naturals(failAt: number | undefined): Generator<number> {
  for (let next = 0; next !== failAt; next++) yield next;
  throw new NuError("The numbers ran out");
}

const feed = command({
  name: "demo feed",
  description: "Stream endless numbers into a closure, and collect its result",
  params: {
    "body: closure()": "Receives the stream",
    "--fail-at: int": "Where to fail",
    "--bytes": "Send lines instead",
  },
  run: {
    "nothing -> any": (_, { body, failAt, bytes }, { engine }) =>
      engine.evaluate(body, bytes ? { bytes: naturals(failAt).map((n) => `${n}\n`) } : { input: naturals(failAt) }),
  },
});

const through = command({
  name: "demo through",
  description: "Stream the input through a closure or a command",
  params: { "target: oneof<closure, string>": "The closure, or the command's name" },
  run: { "list -> list": (input, { target }, { engine }) => engine.stream(target, { input }) },
});

const insert = command({
  name: "demo insert",
  description: "Add a column from a closure",
  params: { "name: string": "The column", "body: closure(record)": "Receives each row" },
  run: {
    async *"table -> table"(rows, { name, body }, { engine }) {
      for await (const [row, cell] of engine.evaluateEach(body, rows)) yield { ...row, [name]: cell };
    },
  },
});

const scale = command({
  name: "demo scale",
  description: "Pass a whole float to a closure",
  params: { "body: closure(float, string)": "Receives 2.0 and a word" },
  run: { "nothing -> any": (_, { body }, { engine }) => engine.evaluate(body, { args: [2, "x"] }) },
});

const either = command({
  name: "demo either",
  description: "Return arguments that may have several types",
  params: {
    "it: oneof<float, int, list<int>, list<string>, record<a: int>>": "The value",
    "--limit: oneof<string, int> = 3": "Has a default",
    "--file: oneof<int, path>": "May be a path",
  },
  run: {
    "nothing -> record<kind: string, it: oneof<int, float, list, record>, limit: any, file: any>": (_, args) => ({
      kind: typeof args.it,
      it: args.it,
      limit: args.limit,
      file: args.file ?? null,
    }),
  },
});

const clash = command({
  name: "demo clash",
  description: "Fail with labels, a URL and inner errors",
  params: { "left: int": "The first label's target", "right: int": "The second label's target" },
  run: {
    "nothing -> nothing"() {
      throw new NuError("They clash", {
        labels: [
          { text: "this one", at: "left" },
          { text: "that one", at: "right" },
        ],
        url: "https://www.nushell.sh/book/plugins.html",
        inner: [new NuError("Too large", { at: "right", inner: [new RangeError("from a library")] })],
      });
    },
  },
});

const caused = command({
  name: "demo caused",
  description: "Throw an error that has a cause",
  run: {
    "nothing -> nothing"() {
      throw new TypeError("outer", { cause: new RangeError("inner") });
    },
  },
});

const settings = command({
  name: "demo settings",
  description: "Return the shell's configuration",
  run: { "nothing -> record": (_, __, { engine }) => engine.unstableShellConfig() },
});

export const streams: readonly Command[] = [feed, through, insert, scale, either, clash, caused, settings];
