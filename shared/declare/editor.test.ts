import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runProgram } from "../testing/nu.ts";
import { ROOT } from "../testing/support/engines.ts";

const MISTAKES = [
  ['command({ ...base, run: { "strng -> int": () => 1 } })', "`strng` is not a type"],
  ['command({ ...base, run: { "int -> list<table<a: nt>>": () => 1 } })', "`nt` is not a type"],
  ['command({ ...base, run: { "string->int": () => 1 } })', "`string->int` must have the form `input -> output`"],
  ['command({ ...base, run: { "int -> record<a:int>": () => ({}) } })', "`a:int` is not a column"],
  ['command({ ...base, run, params: { "--n: integer": "" } })', "`integer` is not a type: write `int`"],
  ['command({ ...base, run, params: { "--n:int": "" } })', "needs a space after its colon"],
  ['command({ ...base, run, params: { n: "" } })', "`n` needs a type"],
  ['command({ ...base, run, params: { "f: closure(int, oneof<int, nul>)": "" } })', "`nul` is not a type"],
  ['textCommand({ ...base, returns: "str", map: (text) => text })', "`str` is not a type: write `string`"],
];

test("each mistake in a declaration causes exactly one compile error, which explains it", async () => {
  const file = join(ROOT, ".cache/mistakes/main.ts");
  const head = `import { command, textCommand } from "../../types/index.js"; const base = { name: "a", description: "b" }; const run = { "int -> int": () => 1 };`;
  await Bun.write(file, [head, ...MISTAKES.map(([code]) => code)].join(";\n"));
  const flags = [
    "--ignoreConfig",
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--pretty",
    "false",
  ];
  const { stdout } = await runProgram([process.execPath, "node_modules/typescript/bin/tsc", ...flags, file], {
    cwd: ROOT,
  });
  expect(stdout.trim().split(/\r?\n/)).toEqual(MISTAKES.map(([, message]) => expect.stringContaining(message)));
  expect(stdout).not.toContain("never");
});

test.each(readdirSync(join(ROOT, "types")))("each export of %s has a doc comment with an example", (file) => {
  const text = readFileSync(join(ROOT, "types", file), "utf8");
  const listed = [...text.matchAll(/^export (?:type )?\{ (.+) \};$/gm)].flatMap(([, names]) => names.split(", "));
  const declared = [
    ...text.matchAll(/^(\/\*\*(?:(?!\*\/).)*\*\/\n)?(export )?(?:declare )?(?:function|class|interface|type) (\w+)/gms),
  ];
  const exported = declared.filter(
    ([, , isExported, name]) => isExported || listed.includes(name) || listed.includes(`type ${name}`),
  );
  expect(exported.length).toBeGreaterThanOrEqual(Math.max(1, listed.length));
  expect(exported.filter(([, comment]) => !comment?.includes("@example")).map(([, , , name]) => name)).toEqual([]);
});
