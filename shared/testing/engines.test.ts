import { describe, expect, spyOn, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { quote } from "../value/quote.ts";
import { loadPlugin } from "./index.ts";
import { createTempDirectory, nuCommand, runProgram, runScript } from "./nu.ts";
import {
  BUNDLED_EXECUTABLES,
  DEMO,
  ENGINES,
  IS_WINE,
  LATEST,
  LEN,
  NEWEST,
  NPM_ENGINES,
  ROOT,
} from "./support/engines.ts";
import { runNuTests } from "./support/nu-tests.ts";

const ALL = [...BUNDLED_EXECUTABLES, DEMO];

describe.each(ENGINES)("Nushell $release", ({ nu }) => {
  test("each test of a *.test.nu file has its own result, and `fails` requires expected words", async () => {
    const file = join(createTempDirectory(), "sample.test.nu");
    const tests = {
      "a wrong value": ["1 | is 2", /got 1/],
      "a pass after a failure": ["fails { error make {msg: boom} } boom", /^$/],
      "stray output": ["print -e noise", /^noise\s*$/],
      "no expected words": ["fails { error make {msg: boom} }", /at least one word/],
      "an early exit": ["exit 0", /exited with code 0/],
      "a pass at the end": ["1 | is 1", /^$/],
    };
    const definitions = Object.entries(tests).map(([name, [body]]) => `def "test ${name}" [] { ${body} }`);
    writeFileSync(file, [`use ${quote(join(import.meta.dir, "support/checks.nu"))} *`, ...definitions].join("\n"));
    const outputs = await runNuTests(nuCommand(nu, [LEN]), file);
    expect([...outputs.values()]).toEqual(Object.values(tests).map(([, output]) => expect.stringMatching(output)));
  });

  test("no command shadows a built-in, and each has a category, search terms and examples", async () => {
    const builtIn = JSON.parse(await runScript(nu, [], "scope commands | get name | to json"));
    const script =
      "scope commands | where type == plugin | select name category search_terms examples | update examples { length }";
    const commands = JSON.parse(await runScript(nu, BUNDLED_EXECUTABLES, `${script} | to json`));
    expect(commands.map((it) => it.name)).toContain("len");
    expect(
      commands.filter(
        (it) => builtIn.includes(it.name) || it.category === "default" || !it.search_terms || !it.examples,
      ),
    ).toEqual([]);
  });

  test("console output goes to stderr", async () => {
    const { stdout, stderr } = await runProgram([...nuCommand(nu, [DEMO]), "-c", "demo chatter"], {
      env: { DEMO_GREETING: "at the start" },
    });
    expect(stdout.trim()).toBe("intact");
    expect(stderr).toMatch(/at the start.*by log.*by info.*by table.*by stream/s);
  });

  // Bun's own pipes to a child are sockets.
  test.skipIf(process.platform === "win32").each([
    ["a socket", '"$@" 2>&1'],
    ["a pipe", '"$@" 2>&1 | cat'],
    ["a file", '"$@" >log 2>&1; cat log'],
  ])("a child process's output goes to stderr when stderr is %s", async (_, script) => {
    const command = ["sh", "-c", script, "sh", ...nuCommand(nu, [DEMO]), "-c", "demo chatter children"];
    const { stdout } = await runProgram(command, { cwd: createTempDirectory() });
    expect(stdout).toMatch(/by log.*by stream\nby shell\nby child\nintact\n$/s);
  });

  test("an endless generator stops when the pipeline drops its stream", async () => {
    const script = "demo spin | each {|n| sleep 100ms; $n } | first 1 | math sum | demo double";
    expect((await runScript(nu, [DEMO], script)).trim()).toBe("2");
  });

  test("the test kit's evaluate returns a large int as a bigint, and a large float as a number", async () => {
    const plugin = await loadPlugin(LEN, { nu });
    const pipeline = "[9007199254740991 9007199254740993 {a: -9223372036854775807} 1e18 2.0 '9007199254740993']";
    expect(await plugin.evaluate(pipeline)).toEqual([
      9007199254740991,
      9007199254740993n,
      { a: -9223372036854775807n },
      1e18,
      2,
      "9007199254740993",
    ]);
  });

  test("plugins work with the JSON encoding", async () => {
    const script = `[({b: é, '2': 9223372036854775807, f: 2.0} | len b) (ulid stream 300 | len | math sum) (demo yes 2 | len)]`;
    const printed = await runScript(nu, ALL, `${script} | to nuon`, { env: { NU_PLUGIN_ENCODING: "json" } });
    expect(printed.trim()).toBe('[{b: 2, "2": 9223372036854775807, f: 2.0}, 7800, 4]');
  });

  test("every release can use a plugin registry that this release wrote", async () => {
    const registry = quote(join(createTempDirectory(), "plugin.msgpackz"));
    await runScript(nu, [], ALL.map((path) => `plugin add --plugin-config ${registry} ${quote(path)}`).join("\n"));
    const uses = ["len", "ulid", "str_tools", "demo"].map((name) => `plugin use --plugin-config ${registry} ${name}`);
    const script = `${uses.join("\n")}
      [({a: 東京} | len a).a (random ulid | parse ulid | columns).0 ('größe' | str slice 1..2) (demo flags -n x).span] | to nuon`;
    for (const reader of new Set([...NPM_ENGINES, ...ENGINES])) {
      expect((await runScript(reader.nu, [], script)).trim()).toBe("[6, timestamp, rö, 1..3]");
    }
  });

  test.each([
    ["{a: x, b: 1234} | len b", "1234"],
    ["[ab 12.5] | len", "12.5"],
    ["'x' | str pad 3 --alignment up", "--alignment up"],
    ["'x' | str wrap -w 0", "-w 0"],
    ["demo point max-time --max-time 7", "--max-time 7"],
    ["demo point '--max-time' --max-time 7", "--max-time 7"],
    ["{timestamp: (date now), random: many} | random ulid", "many"],
    ["random ulid --zeroed --oned", "--zeroed --oned"],
    ["['01Q3DCBD0004HMASW9NF6YY093' 'nope'] | parse ulid", "'nope'"],
  ])("the error of `%s` points at %s", async (pipeline, source) => {
    const script = `try { ${pipeline} } catch {|error| $error.debug | parse -r 'start: (?<s>\\d+), end: (?<e>\\d+)|Span\\[(?<a>\\d+)\\.\\.(?<b>\\d+)' | first
      | values | where {|it| $it | is-not-empty } | into int | view span $in.0 $in.1 }`;
    expect((await runScript(nu, ALL, script)).trim()).toBe(source);
  });
});

describe("the test kit", () => {
  test("reports an example that fails or returns the wrong result", async () => {
    const folder = join(ROOT, ".cache/wrong");
    await Bun.write(
      join(folder, "main.ts"),
      `import { serve, textCommand } from "../../shared/index.ts";
      const examples = [
        { description: "Right", example: "'a' | same", result: "a" },
        { description: "Wrong", example: "'b' | same", result: "c" },
        { description: "Broken", example: "[1] | same" },
      ];
      serve({ name: "wrong", version: "0", commands: [textCommand({ name: "same", description: "Same", returns: "string", map: (text) => text, examples })] });`,
    );
    const plugin = await loadPlugin(folder, NEWEST);
    await expect(plugin.checkExamples()).rejects.toThrow(/2 of 3.*expected "?c.*found int/s);
  });

  test("warns the author, but not a user, about an unreachable handler and a captured handle", async () => {
    using consoleError = spyOn(console, "error").mockImplementation(() => undefined);
    const pipeline = "let it = (demo counter); [1 2] | demo apply {|| $it; [1] | demo form } | str join";
    expect((await runScript(NEWEST.nu, [DEMO], pipeline)).trim()).toBe("numbersnumbers");
    expect(consoleError).not.toHaveBeenCalled();
    await (await loadPlugin(DEMO, NEWEST)).evaluate(pipeline);
    expect(consoleError.mock.calls.flat()).toEqual([
      expect.stringContaining("in `demo apply`, the closure has captured"),
      expect.stringContaining("`list<int> -> string` never runs, since `list<number> -> string` comes first"),
    ]);
  });

  test("evaluates a pipeline, and rejects with Nushell's message", async () => {
    const plugin = await loadPlugin(LEN, NEWEST);
    expect(await plugin.evaluate("{a: 'x\"y'} | len a # a comment")).toEqual({ a: 3 });
    expect(await plugin.evaluate("null | len")).toBeNull();
    await expect(plugin.evaluate("{} | len a")).rejects.toThrow("column_not_found");
  });
});

// Wine holds back a write of this size for up to two seconds, and the plugin takes such a pause for a corrupt length.
test.skipIf(IS_WINE)("a message over the size limit fails its call, and the next call works", async () => {
  const file = join(createTempDirectory(), "large.txt");
  writeFileSync(file, Buffer.alloc(257 * 2 ** 20, "a"));
  const script = `let text = (open --raw ${quote(file)} | decode utf-8); print (try { $text | len } catch { $in.msg }) ('ok' | len)`;
  expect(await runScript(LATEST.nu, [LEN], script)).toMatch(/limit of 256 MiB\s+2\s*$/);
});
