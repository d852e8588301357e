/** Provokes each error that has a hint, and checks that following the hint works. */
import { describe, expect, test } from "bun:test";
import { createTempDirectory, runScript } from "../shared/testing/nu.ts";
import { ENGINES, LEN, STR_TOOLS, ULID } from "../shared/testing/support/engines.ts";

const ID = "01Q3DCBD0004HMASW9NF6YY093";
const UUID = "01b8dac5-b400-0123-4567-89abcdef0123";
const DATE = "2030-01-01T00:00:00Z";

/**
 * Each row is a pipeline that fails, the pipeline that follows its hint, and the result. `$1` and `$2` stand for the
 * quoted parts of the hint, so the test runs the very code that the user is shown.
 */
const HINTS = [
  // Wrong types
  ["12 | len", "12 | $1 | len", "2"],
  ["[1 2 3] | len", "[1 2 3] | $1", "3"],
  ["[1 22] | len", "[1 22] | $2 | len", "[1 2]"],
  ...["1.5", "true", DATE, "1kb", "1sec"].map((it) => [
    `${it} | str slug`,
    `${it} | $1 | str slug | is-not-empty`,
    "true",
  ]),
  ["[[a]; [x] [12]] | len a", "[[a]; [x] [12]] | $1 | len a", "[[a]; [1] [2]]"],
  ["{'a b': {c: 12}} | len 'a b'.c", "{'a b': {c: 12}} | $1 | len 'a b'.c", "{'a b': {c: 2}}"],
  ["[[n a]; [1 X]] | str slug", "[[n a]; [1 X]] | str slug $1", "[[n a]; [1 x]]"],
  ["{a: {b: X}} | str slug a", "{a: {b: X}} | str slug $1", "{a: {b: x}}"],
  ["[[X Y] [Z]] | str slug", "[[X Y] [Z]] | $1", "[[x y] [z]]"],
  ["[[a]; [[X Y]]] | str slug a", "[[a]; [[X Y]]] | $1", "[[a]; [[x y]]]"],
  ["0x[58] | str slug", "0x[58] | $1 | str slug", "x"],
  ["[0x[58]] | str slug", "[0x[58]] | $1 | str slug", "[x]"],
  ["[[a]; [0x[58]]] | str slug a", "[[a]; [0x[58]]] | $1 | str slug a", "[[a]; [x]]"],
  ["[12 13] | str common-prefix", "[12 13] | $1 | str common-prefix", "'1'"],
  ["'0123456789abcdef' | ulid from-bytes", "'0123456789abcdef' | $1 | ulid from-bytes | len", "26"],
  ["ignore; len", "'a' | len", "1"],
  // Cell paths and arguments
  ["{Title: X} | str slug title", "{Title: X} | str slug $1", "{Title: x}"],
  ["[{a: X} {zzz: Y}] | str slug a", "[{a: X} {zzz: Y}] | str slug a$1", "[{a: x} {zzz: Y}]"],
  ["{a: [X]} | str slug a.1", "{a: [X]} | str slug a.1$1", "{a: [X]}"],
  ["'a b' | str wrap 1", "'a b' | str wrap $1", '"a\\nb"'],
  ["'ö' | str slug de", "'ö' | str slug $1", "oe"],
  ['"a,a\\nX,Y" | from csv | collect | str slug a', '"a,a\\nX,Y" | from csv | $1 a b | str slug a', "[[a b]; [x Y]]"],
  ["'a' | str pad 2 -a up", "'a' | str pad 2 -a right", "' a'"],
  ["'a' | str pad 2 -c '🇧'", "'a' | str pad 2 -c .", "'a.'"],
  ["'a' | len -g -w", "'a' | len --width", "1"],
  ["'a' | len --unicode-10", "'a' | len --unicode-10 -g", "1"],
  ["'a' | str truncate", "'a' | $1 | append ('a' | str truncate $2)", "[a a]"],
  ["'a,b' | str align '=' -s ,", "'a,b' | str align -s ,", "'a   b'"],
  ["'a' | str wrap --comment ''", "'a' | str wrap $1", "a"],
  ["'a' | str after , --strict", "'a' | str after ,", "''"],
  ["'ab' | str common-prefix", "'ab' | str common-prefix ac", "a"],
  ["'ab' | str similarity", "'ab' | str similarity ac", "1"],
  ["'a' | str similarity b -a nope", "$1 | get short.0", "cos"],
  ["random chars -l 40000 | str similarity $in", "random chars -l 40000 | str similarity $in -a hamming", "0"],
  // Invalid text and data
  ["0x[63 e9] | len -c", "0x[63 e9] | $1 | len -c", "2"],
  ...(Bun.which("iconv") ? [["0x[fffe0000 61000000] | len -c", "0x[fffe0000 61000000] | $1 | len -c", "1"]] : []),
  ["'a\\q' | str unescape", "'a$1q' | str unescape", "'a\\q'"],
  ["'\\xe9' | str unescape --bytes", "'$1' | str unescape --bytes", "é"],
  ["'a' | str compress -z | str decompress", "'a' | str compress -z | str decompress $1", "a"],
  ["'abc' | str compress | bytes decompress", "'abc' | str compress | bytes decompress $1", "0x[616263]"],
  ["0x[e9] | str compress | str decompress", "0x[e9] | str compress | $1", "0x[e9]"],
  // ULIDs
  [`'${DATE}' | random ulid`, `'${DATE}' | $1 | random ulid -0 | str starts-with 01Q3DCBD00`, "true"],
  ["'a' | do { random ulid }", "'a' | do { $2 } | len", "26"],
  [`[[timestamp]; ['${DATE}']] | random ulid`, `[[timestamp]; ['${DATE}']] | $1 | random ulid | len`, "[26]"],
  ["{timestamp: soon} | insert id { random ulid }", "{timestamp: soon} | insert id { $2 } | get id | len", "26"],
  ["{timestamp: '12'} | random ulid --unix-ms", "{timestamp: '12'} | $2 | random ulid --unix-ms | len", "26"],
  ...["1893456000", "{timestamp: 1893456000}"].flatMap((it) => [
    [`${it} | random ulid`, `${it} | random ulid $1 | ulid inspect | get unix_ms`, "1893456000"],
    [`${it} | random ulid`, `${it} | $2 | random ulid | ulid inspect | get unix_ms`, "1893456000000"],
  ]),
  [`{Timestamp: ${DATE}} | random ulid`, `{Timestamp: ${DATE}} | $1 | random ulid | str substring ..9`, "01Q3DCBD00"],
  ["{random: many} | random ulid", "{random: '12'} | random ulid | parse ulid | get random", "'12'"],
  ["1969-12-31 | random ulid", "1970-01-01T00:00:00Z | random ulid | len", "26"],
  ["random ulid -0 -1", "random ulid -0 | len", "26"],
  [`[${DATE} ${DATE}] | random ulid -1 -m`, `[${DATE} ${DATE}] | random ulid -1 | length`, "2"],
  [`ulid bounds ${DATE} 2029-01-01`, `ulid bounds 2029-01-01 ${DATE} | columns`, "[min max]"],
  [`'${UUID}' | parse ulid`, `'${UUID}' | $1`, `'${ID}'`],
  [`'O${ID.slice(1)}' | parse ulid`, `'O${ID.slice(1)}' | $1`, `'${ID}'`],
  [`['${ID}' ' '] | ulid normalize`, `['${ID}' ' '] | $1 | ulid normalize`, `['${ID}']`],
  [
    `"\\u{0}${ID}" | parse ulid`,
    `0x[fffe ${Buffer.from(ID, "utf16le").toHex()}] | $1 utf-16 | lines | ulid normalize`,
    `['${ID}']`,
  ],
  [`'${UUID}' | ulid from-uuid --v7`, `'${UUID}' | ulid from-uuid`, `'${ID}'`],
  ["'01b8-dac5' | ulid from-uuid", `'{${UUID}}' | ulid from-uuid`, `'${ID}'`],
];

/** Runs the pipelines in one Nushell. For each, returns its result as NUON, or the hint of its error. */
async function runAll(nu, pipelines) {
  const attempts = pipelines.map(
    (pipeline) =>
      `(try { null | do {|| ${pipeline} } | to nuon | wrap result } catch {|error| {error: $error.debug} })`,
  );
  const script = `[${attempts.join("\n")}] | to json`;
  const outcomes = JSON.parse(await runScript(nu, [LEN, ULID, STR_TOOLS], script, { cwd: createTempDirectory() }));
  return outcomes.map(({ result, error }) => {
    const quoted = error?.match(/help: Some\(("(?:[^"\\]|\\.)*")\)/)?.[1];
    return { result: result ?? error, hint: quoted && JSON.parse(quoted) };
  });
}

describe.each(ENGINES)("Nushell $release", ({ nu }) => {
  test("following the hint of an error works", async () => {
    const failures = await runAll(
      nu,
      HINTS.map(([failing]) => failing),
    );
    expect(HINTS.filter((_, row) => !failures[row].hint).map(([failing]) => failing)).toEqual([]);
    const fixes = HINTS.map(([, fix], row) => {
      const parts = failures[row].hint.match(/`[^`]+`|"[^"]+"/g);
      return fix.replace(/\$(\d)/g, (_, index) => parts[index - 1].replaceAll("`", ""));
    });
    const outcomes = await runAll(nu, [...fixes, ...HINTS.map(([, , result]) => `echo ${result}`)]);
    const resultsFrom = (start) => fixes.map((fix, row) => `${fix} => ${outcomes[start + row].result}`);
    expect(resultsFrom(0)).toEqual(resultsFrom(fixes.length));
  });

  test("a value that `into string` cannot convert is not sent there", async () => {
    const values = ["{a: 1}", "[[a]; [x]]", "[[1]]", "{|| 1 }", "[1..2]", "0x[ff]"];
    const calls = ["str slug", "str common-prefix"].flatMap((command) => values.map((it) => `[${it}] | ${command}`));
    const failures = await runAll(nu, calls);
    expect(calls.filter((_, row) => !/Expected string/.test(failures[row].result))).toEqual([]);
    expect(calls.filter((_, row) => /into string/.test(failures[row].hint))).toEqual([]);
  });
});
