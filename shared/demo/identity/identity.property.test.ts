/** A declared type, and the way in which a value reaches a handler, never change the value. */
import { beforeAll, describe, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { compile } from "../../build/compile.ts";
import { createTempDirectory, nuCommand, runProgram } from "../../testing/nu.ts";
import { ENGINES } from "../../testing/support/engines.ts";
import { quote } from "../../value/quote.ts";

let plugin = "";

beforeAll(async () => {
  plugin = (await compile(import.meta.dir, createTempDirectory())).executable;
});

/** One run starts a Nushell and makes hundreds of calls, so there are few runs. */
const FEW_RUNS = { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 300), endOnFailure: true };

const text = fc.string({ unit: "binary" });
const int = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.maxSafeInteger());
const stringLiteral = (it) => `"${Array.from(it, (letter) => `\\u{${letter.codePointAt(0).toString(16)}}`).join("")}"`;
const column = fc.constantFrom("a", "B c", "2024", "7", "__proto__", "");

/** For each kind of value: Nushell source for one, and the declared types that accept it. */
const KINDS = {
  int: [int.map(String), "int bigint number oneofintfloat oneoffloatglob"],
  "large int": [fc.bigInt({ min: 2n ** 53n, max: 2n ** 63n - 1n }).map(String), "bigint"],
  "whole float": [int.map((it) => `${it}.0`), "float number oneofintfloat oneoffloatglob"],
  float: [fc.double({ noDefaultInfinity: true, noNaN: true }).map((it) => it.toExponential()), "float number"],
  "odd float": [fc.constantFrom("-0.0", "inf", "NaN"), "float number"],
  string: [text.map(stringLiteral), "string path oneoffloatglob"],
  glob: [text.map((it) => `(${stringLiteral(it)} | into glob)`), "glob oneoffloatglob"],
  binary: [fc.uint8Array().map((it) => `0x[${it.toHex()}]`), "binary"],
  bool: [fc.boolean().map(String), "bool"],
  filesize: [fc.nat().map((it) => `${it}b`), "filesize"],
  duration: [fc.bigInt({ min: -(2n ** 62n), max: 2n ** 62n }).map((it) => `(${it} | into duration)`), "duration"],
  datetime: [
    fc
      .tuple(fc.integer({ min: 1000, max: 9999 }), fc.nat(999_999_999), fc.constantFrom("Z", "+05:45", "-09:30"))
      .map(([year, fraction, offset]) => `${year}-02-28T23:59:59.${fraction}${offset}`),
    "datetime",
  ],
  range: [fc.constantFrom("1..5", "0..<0", "9..7..1", "0.5..1.0..2.0", "1.."), "range"],
  "cell path": [fc.constantFrom("$.a.0", "$.'b c'?", "$.'7'"), "cellpath"],
};

const TYPES = [...new Set(["any", ...Object.values(KINDS).flatMap(([, types]) => types.split(" "))])];

const { nested } = fc.letrec((tie) => ({
  nested: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(fc.constant("null"), ...Object.values(KINDS).map(([source]) => source)),
    fc.array(tie("nested"), { maxLength: 4 }).map((items) => `[${items.join(", ")}]`),
    fc
      .uniqueArray(fc.tuple(column, tie("nested")), { selector: ([name]) => name })
      .map((cells) => `{${cells.map(([name, cell]) => `"${name}": ${cell}`).join(", ")}}`),
  ),
}));

/** NUON writes a glob as a string, so `show` adds the type. `untyped` keeps the parser from rejecting a call. */
const PRELUDE = `
def untyped [value] { $value }
def show [] { collect {|value| $"($value | to nuon) ($value | describe)" } }
def attempt [body: closure] { try { do $body | show } catch {|error| $"error: ($error.debug)" } }`;

/** Runs the pipelines in one Nushell, and returns each one's result or error as text. */
async function resultsOf(nu, setup, pipelines) {
  const directory = createTempDirectory();
  const attempts = pipelines.map((pipeline) => `(attempt {|| ${pipeline} } | encode utf-8 | encode hex)`);
  const script = join(directory, "script.nu");
  writeFileSync(script, `${PRELUDE}\n${setup}\n[${attempts.join("\n")}] | str join ' '`);
  const { stdout, stderr } = await runProgram([...nuCommand(nu, [plugin]), script], { cwd: directory });
  expect(stderr).toBe("");
  const results = stdout.trim().split(" ");
  return new Map(pipelines.map((pipeline, index) => [pipeline, Buffer.from(results[index], "hex").toString()]));
}

/** Each case is `[pipeline, expected pipeline, whether a type error is acceptable]`. */
async function expectSameResults(nu, setup, cases) {
  const results = await resultsOf(nu, setup, [...new Set(cases.flatMap((it) => it.slice(0, 2)))]);
  const isTypeError = (result) => /^error: .*(?:type_mismatch|OnlySupportsThisInputType|::limit)/s.test(result);
  const failures = cases
    .map(([actual, expected, mayRefuse]) => [actual, results.get(actual), results.get(expected), mayRefuse])
    .filter(
      ([, got, want, mayRefuse]) => want.startsWith("error: ") || (got !== want && !(mayRefuse && isTypeError(got))),
    );
  expect(failures).toEqual([]);
}

function identityCases(source, type, mayRefuse) {
  const [one, list] = [`untyped (${source})`, `untyped [${source} ${source}]`];
  const [row, table] = [`untyped {cell: ${source}, cells: [${source}]}`, `untyped [{'2': 0, cell: ${source}, '1': 0}]`];
  const pairs = [
    [list, `list-${type}`],
    [`${list} | every 1`, `list-${type}`],
    [row, `row-${type}`],
    [table, `table-${type}`],
    ...(type.startsWith("oneof")
      ? []
      : [
          [one, `one-${type}`],
          [list, `map-${type}`],
          [table, `map-${type} cell`],
        ]),
  ];
  return pairs.map(([input, command]) => [`${input} | ${command}`, input, mayRefuse]);
}

describe.each(ENGINES)("Nushell $release", ({ nu }) => {
  test("a handler that returns its input changes nothing, under every type that accepts it", async () => {
    const sources = fc.tuple(...Object.values(KINDS).map(([source]) => source));
    await fc.assert(
      fc.asyncProperty(sources, fc.array(nested, { minLength: 10 }), async (scalars, values) => {
        const cases = Object.values(KINDS).flatMap(([, accepting], index) =>
          TYPES.flatMap((type) => identityCases(scalars[index], type, !`any ${accepting}`.split(" ").includes(type))),
        );
        await expectSameResults(nu, "", [
          ...cases,
          ...values.map((value) => [`untyped (${value}) | one-any`, value]),
          ...["2", "2.0", "2.5"].map((number) => [`${number} | same-number`, number]),
        ]);
      }),
      FEW_RUNS,
    );
  });

  // A leading byte-order mark selects a file's encoding, and Nushell drops a program's last newline from a variable.
  const contents = fc.oneof(
    text.map((it) => ({ bytes: Buffer.from(`.${it}.`), literal: stringLiteral(`.${it}.`) })),
    fc
      .uint8Array({ max: 0xf0, maxLength: 20_000, size: "max" })
      .map((it) => Uint8Array.of(0xc0, ...it))
      .map((bytes) => ({ bytes, literal: `0x[${bytes.toHex()}]` })),
  );

  test.if(Bun.which("cat") !== null)(
    "a literal, a variable, a file and a program give a handler the same value",
    async () => {
      await fc.assert(
        fc.asyncProperty(fc.array(contents, { minLength: 4, maxLength: 4 }), async (files) => {
          const directory = createTempDirectory();
          const cases = files.flatMap(({ bytes, literal }, index) => {
            const path = join(directory, `${index}`);
            writeFileSync(path, bytes);
            const own = literal.startsWith("0x") ? ["one-binary"] : ["one-string", "one-path"];
            const commands = [...own, "one-file", "one-any"].flatMap((it) => [it, `${it} --seen`]);
            const inputs = [`open --raw ${quote(path)}`, `^cat ${quote(path)}`].flatMap((it) => [
              it,
              `let it = (${it}); $it`,
            ]);
            return [...commands, "chunks", "map-file", "map-any"].flatMap((command) =>
              inputs.map((input) => [`${input} | ${command}`, `$literal${index} | ${command}`]),
            );
          });
          await expectSameResults(
            nu,
            files.map(({ literal }, index) => `let literal${index} = ${literal}`).join("\n"),
            cases,
          );
        }),
        FEW_RUNS,
      );
    },
  );
});
