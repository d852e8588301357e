import { describe, expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "@msgpack/msgpack";
import * as fc from "fast-check";
import { createTempDirectory, nuCommand, runProgram, runScript } from "../testing/nu.ts";
import { DEMO, ENGINES } from "../testing/support/engines.ts";

// A recipe tells `demo give` which JavaScript value to build. Valid values must arrive in Nushell. Invalid ones may
// fail their own call, but must not break the connection.
const recipeOf = (maker, ...parts) => fc.tuple(fc.constant(maker), ...parts);
const variadicRecipe = (maker, part) => fc.array(part, { maxLength: 3 }).map((parts) => [maker, ...parts]);
const tagged = (maker, values) => values.map((value) => [maker, String(value)]);
const pair = (key, value) => recipeOf("list", key, value);

const text = fc.string({ unit: "binary", maxLength: 5 });
const int = tagged("bigint", fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }));
const zone = fc.constantFrom("UTC", "+23:59", "-12:00", "Europe/Amsterdam");
const time = fc.integer({ min: -8e15, max: 8e15 });
const small = fc.integer({ min: -9, max: 9 });

const validLeaf = fc.oneof(
  fc.constantFrom(null, true, ["undefined"], ["bytes", 0, 255], 0.5),
  text,
  int,
  recipeOf("date", time),
  recipeOf("day", time),
  recipeOf(
    "zoned",
    tagged(
      "bigint",
      time.map((item) => BigInt(item) * 999_999n),
    ),
    zone,
  ),
  recipeOf("filesize", int),
  recipeOf("glob", text, fc.boolean()),
  recipeOf("range", small, fc.constantFrom(1, -1, 3, 0.25), fc.option(small), fc.boolean()),
  variadicRecipe("path", fc.oneof(text, fc.nat())),
);

const invalidText = fc.constantFrom("\ud800", "\udc00", "\ufffd", "a\ud83d");
const extremeNumber = fc.oneof(
  tagged("number", fc.constantFrom(NaN, Infinity, -Infinity, 1e300, 1e21, 5e-324, 2 ** 53, 2 ** 63, -1, 0, 1.5)),
  tagged("bigint", fc.constantFrom(2n ** 63n, 2n ** 63n - 1n, -(2n ** 63n), 1n - 2n ** 64n)),
);
const illTyped = fc.oneof(
  extremeNumber,
  invalidText,
  small,
  fc.constantFrom(null, ["undefined"], ["symbol"], ["list"], ["object"]),
);
const offset = fc.oneof(illTyped, fc.nat(400_000));
const span = recipeOf("object", pair(fc.constant("start"), offset), pair(fc.constant("end"), offset));
// Epoch seconds within two days of either end of Nushell's date range.
const nearDateLimit = fc.tuple(
  fc.constantFrom(-8334601228800n, 8210266876800n),
  fc.bigInt({ min: -172_800n, max: 172_800n }),
);
const invalidLeaf = fc.oneof(
  illTyped,
  recipeOf(
    "zoned",
    tagged(
      "bigint",
      nearDateLimit.map(([end, off]) => (end + off) * 10n ** 9n),
    ),
    zone,
  ),
  recipeOf("date", extremeNumber),
  recipeOf("float", illTyped),
  recipeOf("duration", extremeNumber),
  recipeOf("glob", illTyped, illTyped),
  recipeOf("range", illTyped, illTyped, illTyped, illTyped),
  recipeOf("range", extremeNumber, extremeNumber, extremeNumber),
  variadicRecipe("path", illTyped),
  recipeOf("error", illTyped, illTyped, illTyped, illTyped, fc.oneof(illTyped, span)),
  recipeOf(
    "error",
    illTyped,
    illTyped,
    illTyped,
    illTyped,
    fc.oneof(illTyped, span),
    illTyped,
    illTyped,
    recipeOf("error", illTyped, illTyped, illTyped, illTyped, illTyped),
  ),
  span,
  recipeOf("nest", fc.constantFrom(34, 35, 36, 40, 398, 399, 400, 520), validLeaf),
);

const tree = (leaf, key) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      { weight: 4, arbitrary: leaf },
      variadicRecipe("list", tie("value")),
      variadicRecipe("set", tie("value")),
      variadicRecipe("map", pair(key, tie("value"))),
      variadicRecipe("object", pair(key, tie("value"))),
    ),
  })).value;

const DESTINATIONS = ["result", "item", "argument"];
const trial = fc.oneof(
  fc.record({ isValid: fc.constant(true), way: fc.constantFrom(...DESTINATIONS), recipe: tree(validLeaf, text) }),
  fc.record({ way: fc.constantFrom(...DESTINATIONS), recipe: tree(invalidLeaf, fc.oneof(invalidText, illTyped)) }),
  fc.record({ way: fc.constantFrom(...DESTINATIONS, "thrown", "label", "span"), recipe: invalidLeaf }),
);

describe.each(ENGINES)("in Nushell $release", ({ nu }) => {
  test.each(["msgpack", "json"])("no value from a handler breaks the connection in %s", async (encoding) => {
    const trials = await fc.sample(trial, { numRuns: 3 * fc.readConfigureGlobal().numRuns });
    const cwd = createTempDirectory();
    const lines = trials.map(({ way, recipe }) => ({ way, recipe: JSON.stringify(recipe) }));
    writeFileSync(join(cwd, "trials.json"), JSON.stringify(lines));
    const script = `let pid = (demo stay true)
      open trials.json | each {|it|
        let outcome = (try { let got = (demo give $it.way $it.recipe); $got | describe; 'arrived' } catch {|error| $error.msg })
        {outcome: $outcome, connected: ((demo stay true) == $pid)}
      } | save results.msgpack`;
    const env = { NU_PLUGIN_ENCODING: encoding, RUST_MIN_STACK: String(2 ** 26) };
    await runScript(nu, [DEMO], script, { cwd, env });
    // An error may quote a control character, which Nushell's `to json` would leave unescaped.
    const results = decode(readFileSync(join(cwd, "results.msgpack")));
    const all = results.map((result, index) => ({ ...result, ...trials[index], ...lines[index] }));
    expect(all).toHaveLength(trials.length);
    expect(all.find(({ connected }) => !connected)).toBeUndefined();
    expect(all.find(({ isValid, outcome }) => isValid && outcome !== "arrived")).toBeUndefined();
  });

  test("an error is displayed without a panic even if its span is invalid", async () => {
    // The first two spans have an offset inside a multi-byte character.
    for (const ends of ["($at + 2) ($at + 3)", "($at + 1) ($at + 3)", "9 2", "0 99999999", "99999999 99999999"]) {
      const script = `let at = (metadata '東京').span.start; let ends = [${ends}]
        demo give thrown ([error odd null null null [object [list start $ends.0] [list end $ends.1]]] | to json -r)`;
      const { code, stderr } = await runProgram([...nuCommand(nu, [DEMO]), "-c", script]);
      expect([code, stderr.includes("odd"), stderr.includes("panic")]).toEqual([1, true, false]);
    }
  });

  test("iterating a range yields the same items as in Nushell", async () => {
    const hundredth = fc.integer({ min: -300, max: 300 }).map((item) => (item / 100).toFixed(2));
    const ranges = (
      await fc.sample(fc.tuple(hundredth, hundredth, fc.integer({ min: 1, max: 12 }), fc.constantFrom("", "<")))
    )
      .filter(([start, next]) => start !== next)
      .map(([start, next, steps, open]) => `${start}..${next}..${open}${(+start + (next - start) * steps).toFixed(2)}`);
    const script = `[${ranges.join(" ")} 5..1 0..<0 9..7..<1 9223372036854775806..]
      | where {|range| (demo items [$range]).items.0 != ($range | each {|item| $item }) } | to nuon`;
    expect((await runScript(nu, [DEMO], script)).trim()).toBe("[]");
  });
});
