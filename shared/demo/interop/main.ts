/** A test plugin whose handlers treat their input as ordinary JavaScript values, as an author's code or a library would. */
import { type Command, command, NuError, type NuRecord, serve, toPlain, type Value } from "nu-evergreen";

/** Declares a command that applies a function to a record, whose cells are assumed to be numbers. */
function rowCommand(name: string, apply: (row: { a: number; b: number }) => Value): Command {
  return command({
    name: `js ${name}`,
    description: `Run the ${name} test on a record`,
    run: { "record -> any": (row: NuRecord) => apply(row as { a: number; b: number }) },
  });
}

/** Returns the label of the error that `action` throws, after a round trip through JSON, as in a log. */
async function logFailure(action: () => unknown): Promise<string> {
  try {
    return `no error, but ${await action()}`;
  } catch (error) {
    return JSON.parse(JSON.stringify({ error, all: [error] })).error.label;
  }
}

const log = command({
  name: "js log",
  description: "Catch an error from the engine, and serialize it",
  params: { "body?: closure": "A closure that fails" },
  run: {
    "nothing -> string": (_, { body }, { engine }) => logFailure(() => body && engine.evaluate(body)),
    "list -> string": (items) => logFailure(() => Array.fromAsync(items)),
    "record -> string": async (row) =>
      `${await logFailure(() => JSON.stringify(row))}, ${await logFailure(() => toPlain(row))}`,
  },
});

const commands = [
  log,
  rowCommand("json", (row) => JSON.stringify(row)),
  rowCommand("inspect", (row) => Bun.inspect(row, { compact: true })),
  rowCommand("identity", (row) => row),
  rowCommand("error", () => ({ a: new NuError("No such price"), b: 1 })),
  rowCommand("template", ({ a }) => `${a}`),
  rowCommand("add", ({ a, b }) => a + b),
  rowCommand("divide", ({ a, b }) => a / b),
  rowCommand("less", ({ a, b }) => a < b),
  rowCommand("fixed", ({ a }) => a.toFixed(2)),
];

serve({ name: "interop", version: "0.0.0", commands });
