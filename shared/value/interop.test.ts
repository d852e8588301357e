import { beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { inspect } from "node:util";
import { compile } from "../build/compile.ts";
import { createTempDirectory, runScript } from "../testing/nu.ts";
import { ENGINES, NEWEST, ROOT } from "../testing/support/engines.ts";
import { Range } from "./range.ts";
import { columnsOf, recordOf } from "./record.ts";
import { Float } from "./value.ts";

let plugin = "";

beforeAll(async () => {
  plugin = (await compile(join(ROOT, "shared/demo/interop"), createTempDirectory())).executable;
});

/** Runs each pipeline in one Nushell, and pairs it with its result as text, or with its error message. */
async function resultsOf(nu, pipelines) {
  const attempts = pipelines.map((pipeline) => `(try { ${pipeline} | into string } catch {|error| $error.msg })`);
  const results = JSON.parse(await runScript(nu, [plugin], `[${attempts.join("\n")}] | to json`));
  return pipelines.map((pipeline, index) => [pipeline, results[index]]);
}

async function expectResults(nu, cases) {
  expect(
    await resultsOf(
      nu,
      cases.map(([pipeline]) => pipeline),
    ),
  ).toEqual(cases);
}

/** Nushell writes these the same way in every supported release. */
const STABLE_IN_JSON = [
  "0.5",
  "3kB",
  "1min",
  "-1ns",
  "30wk",
  "(9007199254740993 | into filesize)",
  "(9223372036854775807 | into duration)",
  "(-9223372036854775807 | into duration)",
  "('*.txt' | into glob)",
  "{b: 1, '2': {z: 1kB, '1': [{y: 1, '0': 2}]}}",
];

/** Older releases write a range as null, and a cell path as a list. */
const TEXT_IN_JSON = [
  ...["1..3", "1..<3", "5..1", "1..3..9", "1..", "1.0..3.0", "0.1..0.5"],
  ...["$.a.0?", "$.é.a-b!?", '$."a b"', '$."1"', "$.a1", '$."true"', '$."-Inf"', '$.""', '$."a\\"b"', "$."],
];

async function expectSameJsonAsNushell(nu, values) {
  const [ours, theirs] = await Promise.all(
    ["js json", "to json --raw"].map((write) =>
      resultsOf(
        nu,
        values.map((value) => `{a: (${value})} | ${write}`),
      ),
    ),
  );
  expect(ours.map(([, json]) => json)).toEqual(theirs.map(([, json]) => json));
  expect(ours.filter(([, json]) => !json.startsWith('{"a":'))).toEqual([]);
}

describe.each(ENGINES)("in Nushell $release", ({ nu }) => {
  test("JSON.stringify writes values exactly as `to json` does", () => expectSameJsonAsNushell(nu, STABLE_IN_JSON));

  test("JSON.stringify writes a whole float as a number, and fails on what JSON cannot represent", () =>
    expectResults(nu, [
      ["{a: 2.0} | js json", '{"a":2}'],
      ["{a: {|| 1 }} | js json", "Cannot convert a closure to JSON"],
      ["{a: 9007199254740993} | js json", expect.stringContaining("cannot serialize BigInt")],
      ["{b: 1, '2': 2, toJSON: 3} | js json", '{"2":2,"b":1,"toJSON":3}'],
    ]));

  test("floats, filesizes and durations act as numbers, and are never rounded", () =>
    expectResults(nu, [
      ["{a: 2.0, b: 1} | js add", "3"],
      ["{a: 2.0} | js fixed", "2.00"],
      ["{a: 9.0, b: 10.0} | js less", "true"],
      ["{a: 3kB, b: 1kB} | js add", "4000"],
      ["{a: 9B, b: 10B} | js less", "true"],
      ["{a: 1min, b: 1sec} | js divide", "60"],
      ["{a: 1day, b: 30wk} | js less", "true"],
      ["{a: 30wk, b: (30wk + 1ns)} | js less", "true"],
      ["{a: 30wk, b: (30wk + 1ns)} | js add", "36288000000000001"],
      ["{a: (30wk + 1ns), b: 2} | js add", expect.stringContaining("BigInt")],
    ]));

  test("a template string contains the text of a value", () =>
    expectResults(nu, [
      ["{a: 2.0} | js template", "2.0"],
      ["{a: -0.0} | js template", "-0.0"],
      ["{a: 3kB} | js template", "3000 B"],
      ["{a: 90sec} | js template", "1min 30sec"],
      ["{a: 1..3} | js template", "1..3"],
      ["{a: $.a.0} | js template", '$."a".0'],
      ["{a: {|| 1 }} | js template", "<Closure>"],
    ]));

  test("Bun.inspect prints the type and text of each value, and columns in order", () =>
    expectResults(nu, [
      ["{a: 2.0, b: 3kB, c: 90sec} | js inspect", "{ a: Float(2.0), b: Filesize(3000 B), c: Duration(1min 30sec) }"],
      ["{a: 1..3..<9, b: $.a.0} | js inspect", "{ a: Range(1..<9, step 2), b: CellPath($.a.0) }"],
      ["{a: ('*.txt' | into glob), b: {|| 1 }} | js inspect", "{ a: Glob(*.txt), b: Opaque(Closure) }"],
      ["{b: 2.0, '2': x} | js inspect", '{ "b": Float(2.0), "2": "x" }'],
    ]));

  test("values return to Nushell with their types and column order", () =>
    expectResults(nu, [["{b: 2.0, '2': 3kB} | js identity | describe", "record<b: float, 2: filesize>"]]));

  test("an error value is raised by JSON.stringify and arithmetic, and can be logged", async () => {
    await expectResults(nu, [
      ["{} | js error | js json", "No such price"],
      ["{} | js error | js divide", "No such price"],
      ["{} | js error | js inspect", "{ a: NuError(No such price), b: 1 }"],
    ]);
  });

  test("an error that a handler has caught can be logged with JSON.stringify", () => {
    const fail = "error make {msg: no, label: {text: here, span: (metadata 1).span}}";
    return expectResults(nu, [
      [`js log {|| ${fail} }`, "here"],
      ["{} | js error | values | js log", "No such price"],
      ["{} | js error | js log", "No such price, No such price"],
    ]);
  });
});

test.if(NEWEST.minor >= 115)("JSON.stringify writes ranges and cell paths as the newest `to json` does", () =>
  expectSameJsonAsNushell(NEWEST.nu, TEXT_IN_JSON),
);

test("logging never throws, even for an invalid range or a circular record", () => {
  expect(inspect(new Range({ start: Number.NaN, end: 1 }))).toBe("Range(NaN..1)");
  const items = [];
  const record = recordOf([
    ["b", items],
    ["2", new Float(1)],
  ]);
  items.push(record);
  for (const print of [inspect, Bun.inspect]) expect(print(record)).toEndWith('"2": Float(1.0) }');
  expect(columnsOf(record)).toEqual(["b", "2"]);
});
