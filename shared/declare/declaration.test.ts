import { expect, test } from "bun:test";
import { command, customType, formatCommands, Range, textCommand } from "../index.ts";
import { createService } from "../serve/service.ts";

const base = { name: "try", description: "Try", run: { "nothing -> int": () => 1 } };

test.each([
  [{ params: { "n: integer": "" } }, "`integer` is not a type"],
  [{ params: { "r: record<a:int>": "" } }, "is not a column"],
  [{ params: { n: "" } }, "needs a type"],
  [{ params: { "-n: int": "" } }, "write `name: type`"],
  [{ params: { "n: int = one": "" } }, "is not a valid default"],
  [{ params: { "s: string@[a b] = c": "" } }, "not one of its choices"],
  [{ params: { "--n!: int = 1": "" } }, "cannot have a default"],
  [{ params: { "--all (-a)": "", "--any (-a)": "" } }, "`-a` is already in use"],
  [{ params: { "--height (-h): int": "" } }, "`-h` is already in use"],
  [{ params: { "a?: int": "", "b: int": "" } }, "out of order"],
  [{ run: { "int => int": () => 1 } }, "input -> output"],
  [{ run: { "oneof<int, string> -> int": () => 1 } }, "a separate handler"],
  [{ run: {} }, "at least one handler"],
  [{ name: "two  spaces" }, "single spaces"],
  [{ examples: [{ description: "", example: "try", result: [{ r: new Range({ start: 1, end: 2 }) }] }] }, "to nuon"],
])("a command with %j is rejected when it is declared", (change, message) => {
  expect(() => command({ ...base, ...change })).toThrow(message);
  expect(() => command({ ...base, ...change })).toThrow("Invalid declaration of");
});

test.each([
  [{ name: "int" }, "already exists"],
  [{ name: "two words" }, "one word"],
  [{ class: Map }, "a class other than"],
  [{ operators: { has: () => true } }, "`has` is not a supported operator"],
  [{ data: { type: "strng" } }, "`strng` is not a type"],
  [{ data: { type: "string" }, drop: () => undefined }, "only a handle"],
])("a custom type with %j is rejected when it is declared", (change, message) => {
  expect(() => customType({ name: "mine", class: class {}, show: () => 1, ...change })).toThrow(message);
});

test("a text command cannot declare a rest parameter, which is reserved for cell paths", () => {
  const declaration = { ...base, params: { "...more: int": "" }, returns: "int", map: () => 1 };
  expect(() => textCommand(declaration)).toThrow("one rest");
});

test.each([
  ["any", "int", true],
  ["float", "int", true],
  ["list", "table", true],
  ["table<a: number>", "table<a: int, b: int>", true],
  ["byte-stream", "line-stream", true],
  ["int", "float", false],
  ["int", "bigint", false],
  ["record<a: int>", "record<b: int>", false],
  ["any", "byte-stream", false],
  ["byte-stream", "string", false],
])("a handler for %s makes a later handler for %s unreachable: %p", (first, second, isUnreachable) => {
  const run = { [`${first} -> int`]: () => 1, [`${second} -> int`]: () => 2 };
  expect(command({ ...base, run }).definition.authorWarnings()).toHaveLength(Number(isUnreachable));
});

test("a format without `stringify` has no `to` command", () => {
  const commands = formatCommands({ name: "a", contentType: "a/b", parse: JSON.parse });
  expect(commands.map(({ name }) => name)).toEqual(["from a"]);
});

test("two commands cannot share a name", () => {
  expect(() => createService("0", [command(base), command(base)])).toThrow("Two commands");
});

test("the package exports exactly the public API", async () => {
  expect(
    Object.keys(await import("nu-evergreen"))
      .sort()
      .join(" "),
  ).toBe(
    "CellPath Duration Filesize Float Glob NuError Range cellsAt checkpoint columnsOf command customType formatCommands fromPlain linesOf mapCommand recordOf serve spawn textCommand toPlain updateCells",
  );
  expect(Object.keys(await import("nu-evergreen/testing"))).toEqual(["loadPlugin"]);
});
