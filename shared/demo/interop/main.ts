/** A test plugin whose handlers treat their input as ordinary JavaScript values, as an author's code or a library would. */
import { type Command, command, NuError, type NuRecord, serve, type Value } from "nu-evergreen";

/** Declares a command that applies a function to a record, whose cells are assumed to be numbers. */
function rowCommand(name: string, apply: (row: { a: number; b: number }) => Value): Command {
  return command({
    name: `js ${name}`,
    description: `Run the ${name} test on a record`,
    run: { "record -> any": (row: NuRecord) => apply(row as { a: number; b: number }) },
  });
}

const commands = [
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
