import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createTempDirectory, runProgram } from "../../shared/testing/nu.ts";
import { writeSourceLauncher } from "../../shared/testing/source.ts";
import { ENGINES, NEWEST, ROOT } from "../../shared/testing/support/engines.ts";
import { CLI, createProject, runCli } from "../../shared/testing/support/folders.ts";

const FILES = {
  "lib/word.ts": 'console.log("noise at load"); export const word = "one";',
  "probe/main.ts": `import { word } from "../lib/word.ts";
    import { command, serve } from "nu-evergreen";
    const say = (name: string, text: () => string) => command({ name, description: name, run: { "nothing -> string": text } });
    const commands = [say("word", () => word), say("trace", () => String(process.env.NU_PLUGIN_BACKTRACE))];
    if (import.meta.main) serve({ name: "probe", version: "1.0.0", commands });`,
  "probe/main.test.ts": `import { test } from "bun:test";
    import { loadPlugin } from "nu-evergreen/testing";
    const plugin = await loadPlugin(import.meta.dir);
    test("says", async () => {
      await Bun.write("output.txt", String(Math.random()));
      console.log("said", await plugin.evaluate("[(word) (trace) (plugin list | get 0.filename | path basename)] | str join ' '"));
    });`,
};

/** Collects a program's output, and waits until it matches a pattern. */
function createScreen() {
  let text = "";
  return {
    add(bytes) {
      text += Buffer.from(bytes);
    },
    async waitFor(pattern) {
      for (const start = Date.now(); !pattern.test(text); await Bun.sleep(20)) {
        if (Date.now() - start > 60_000) throw new Error(`timed out waiting for ${pattern} in:\n${text}`);
      }
      const output = text;
      text = "";
      return output;
    },
  };
}

describe("run", () => {
  const cwd = createProject(FILES);

  test.each(ENGINES)("runs the source under $release, even if a dependency prints while it loads", async ({ nu }) => {
    const pipeline = "-1 | [$in (word) (trace) ('lib' | path exists)] | str join ' ' | print $in";
    const outcome = await runCli(cwd, ["run", "probe", "--", pipeline], { NU: nu });
    expect(outcome).toEqual({ code: 0, stdout: "-1 one 1 true\n", stderr: "noise at load\n" });
  });

  test("respects NU_PLUGIN_BACKTRACE, returns Nushell's exit code, and removes its temporary files", async () => {
    const temporary = createTempDirectory();
    const env = { NU_PLUGIN_BACKTRACE: "0", NU_EVERGREEN_SCRATCH: temporary };
    expect(await runCli(cwd, ["run", "probe", "print (trace); exit 7"], env)).toMatchObject({ code: 7, stdout: "0\n" });
    expect(readdirSync(temporary)).toEqual([]);
  });

  test.each([
    ["const = 1;", /main\.ts:1/],
    ['import "not-installed";', /Cannot find package .not-installed/],
    ["export const commands = [];", /start:\n.*without calling serve.*\n$/],
    ...[
      'kit.command({ ...base, run: { "nt -> int": () => 1 } })',
      'kit.textCommand({ ...base, returns: "nt" })',
      'kit.mapCommand({ ...base, takes: ["nt"] })',
      'kit.customType({ name: "int" })',
      'kit.formatCommands({ name: "two  spaces" })',
      "kit.serve({ commands: [base, base] })",
    ].map((mistake) => [
      `import * as kit from "nu-evergreen"; const base = { name: "a", description: "b" };\n${mistake};`,
      // The excerpt must be from the author's file, and the error must appear only once.
      /start:\n1 \| import.*\n2 \| kit.*\n.*\^\nerror: .*\n.*bad.main\.ts:2:(?![\s\S]*(?:error|buffer))/,
    ]),
  ])("reports why %j does not start", async (source, cause) => {
    const { code, stderr } = await runCli(createProject({ "bad/main.ts": source }), ["run", "bad", "1"]);
    expect([code, stderr]).toEqual([1, expect.stringContaining("bad failed to start")]);
    expect(stderr).toMatch(cause);
  });

  test.if(process.platform !== "win32")(
    "prints the warning about a handler that outlives its call before exiting",
    async () => {
      // The wait is in `finally`, since the Drop may close the generator at a `yield` and skip what follows.
      const source = `import { command, serve } from "nu-evergreen";
      const run = { async *"list -> list"(items) { try { yield* items; } finally { await new Promise(() => {}); } } };
      serve({ name: "deaf", version: "1", commands: [command({ name: "listen", description: "Wait", run })] });`;
      const script = '"$@" 2>log; cat log';
      const command = ["sh", "-c", script, "sh", ...CLI, "run", "deaf", "[1] | listen | first"];
      const { stdout } = await runProgram(command, { cwd: createProject({ "deaf/main.ts": source }) });
      expect(stdout).toMatch(/^1\n.*warning: the handler of `listen` is still running/);
    },
  );

  test("the guide's WebSocket example closes the socket when dropped, and ends when the server closes", async () => {
    const guide = readFileSync(join(ROOT, "docs/writing-a-plugin.md"), "utf8");
    const source = `import { command, NuError, serve } from "nu-evergreen";
      ${/^```ts\n(import \{ on, .*?)^```/ms.exec(guide)[1]}
      serve({ name: "socket", version: "1", commands: [listen] });`;
    const closed = Promise.withResolvers();
    using server = Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      fetch(request, server) {
        if (request.url.endsWith("closed")) return closed.promise.then(() => new Response("closed"));
        if (request.url.endsWith("refused")) return new Response("no");
        server.upgrade(request, { data: request.url.endsWith("short") });
      },
      websocket: {
        open(socket) {
          for (let count = 0; count < 50; count++) socket.send("hi");
          if (socket.data) socket.close();
        },
        message() {},
        close: closed.resolve,
      },
    });
    const at = `127.0.0.1:${server.port}`;
    const pipeline = `[(listen ws://${at} | first 50 | length) (^$env.BUN --print 'await (await fetch("http://${at}/closed")).text()') (listen ws://${at}/short | length) (try { listen ws://${at}/refused | first } catch { 'broke' })] | to nuon`;
    const outcome = await runCli(createProject({ "socket/main.ts": source }), ["run", "socket", pipeline], {
      BUN: process.execPath,
    });
    expect(outcome).toEqual({ code: 0, stdout: "[50, closed, 50, broke]\n", stderr: "" });
  });

  test("source that is registered as the guide describes picks up an edit", async () => {
    const guide = readFileSync(join(ROOT, "docs/writing-a-plugin.md"), "utf8").replaceAll("hello", "probe");
    const [, file, code] = /^```ts\n\/\/ (\S+nu_plugin\S+)\n(.*?)^```/ms.exec(guide);
    const add = /^plugin add --shell .*/m.exec(guide)[0];
    const main = FILES["probe/main.ts"].replace("if (import.meta.main) ", "");
    const cwd = createProject({ ...FILES, "probe/main.ts": main, [file]: code });
    symlinkSync(join(ROOT, "node_modules/bun"), join(cwd, "node_modules/bun"), "junction");
    const nu = (script) =>
      runProgram([NEWEST.nu, "--plugin-config", join(cwd, "plugin.msgpackz"), "-c", script], { cwd });
    await nu(add);
    const edit = `'export const word = "two";' | save --force lib/word.ts`;
    expect((await nu(`print (word); ${edit}; plugin stop probe; word`)).stdout).toBe("one\ntwo\n");
  });

  test("accepts main.ts in place of its directory, and rejects any other file", async () => {
    expect(await runCli(cwd, ["run", "probe/main.ts", "word"])).toMatchObject({ code: 0, stdout: "one\n" });
    expect((await runCli(cwd, ["run", "lib/word.ts", "1"])).stderr).toContain("pass the directory");
  });

  test("the source receives the same arguments as an executable", async () => {
    const source = "console.log(process.argv.slice(2).join()); process.exit()";
    const script = writeSourceLauncher(join(createProject({ "echo/main.ts": source }), "echo"));
    const command = [process.execPath, script, "--local-socket", "a name"];
    expect((await runProgram(command, { cwd: dirname(script) })).stderr).toBe("--local-socket,a name\n");
  });

  test.if(process.platform !== "win32")("without a pipeline, opens a Nushell that survives Ctrl-C", async () => {
    const screen = createScreen();
    const home = createTempDirectory();
    await using child = Bun.spawn([...CLI, "run", "probe"], {
      cwd,
      env: { PATH: process.env.PATH, HOME: home, XDG_CONFIG_HOME: home, TERM: "xterm", NU: NEWEST.nu },
      terminal: {
        data(terminal, bytes) {
          screen.add(bytes);
          // The line editor blocks until the terminal reports its cursor position and its capabilities.
          for (const [query] of `${Buffer.from(bytes)}`.matchAll(/\x1b\[(?:6n|c)/g))
            terminal.write(query.endsWith("n") ? "\x1b[1;1R" : "\x1b[?6c");
        },
      },
    });
    const prompt = "\\x1b\\[6n";
    await screen.waitFor(new RegExp(prompt));
    child.terminal.write("print (word | str reverse); sleep 1min\r");
    await screen.waitFor(/eno/);
    child.terminal.write("\x03");
    await screen.waitFor(new RegExp(prompt));
    child.terminal.write("exit (word | str length)\r");
    expect(await child.exited).toBe(3);
    child.terminal.close();
  });
});

test("run and test give the plugin neither .env nor bunfig.toml, and the same NODE_ENV", async () => {
  const cwd = createProject({
    ".env": "FROM_DOTENV=1",
    "preload.ts": 'process.env.FROM_PRELOAD = "1";',
    "bunfig.toml": 'preload = ["./preload.ts"]',
    "probe/.env": "FROM_DOTENV=1",
    "probe/tsconfig.json": '{"compilerOptions": {"types": ["bun"]}}',
    "probe/main.ts": `import { command, serve } from "nu-evergreen";
      const read = () => [...Object.keys(process.env).filter((name) => name.startsWith("FROM_")), process.env.NODE_ENV].join();
      serve({ name: "probe", version: "1", commands: [command({ name: "vars", description: "List", run: { "nothing -> string": read } })] });`,
    "probe/main.test.ts": `import { test } from "bun:test";
      import { loadPlugin } from "nu-evergreen/testing";
      test("prints", async () => console.log(await (await loadPlugin(import.meta.dir)).evaluate("vars")));`,
  });
  // Started as npx and bunx start it: by Node, or by Bun in Node's place. Neither of them loads .env.
  const launcher = [process.execPath, "--no-env-file", `--config=${join(ROOT, "scripts/empty-bunfig.toml")}`, CLI[1]];
  for (const args of [
    ["run", "probe", "vars"],
    ["test", "probe"],
  ]) {
    const { stdout } = await runProgram([...launcher, ...args], { cwd, env: { FROM_SHELL: "1" } });
    expect(stdout).toMatch(/^FROM_SHELL,production$/m);
  }
});

describe("test", () => {
  test("runs the compiled executable, and removes its temporary files", async () => {
    const temporary = createTempDirectory();
    const env = { NU_EVERGREEN_SCRATCH: temporary, NU_EVERGREEN_FROM_SOURCE: "1" };
    const cwd = createProject({
      ...FILES,
      "probe/tsconfig.json": '{"compilerOptions": {"allowImportingTsExtensions": true}}',
    });
    const { code, stdout, stderr } = await runCli(cwd, ["test", "probe"], env);
    expect([code, stdout + stderr]).toEqual([0, expect.stringMatching(/said one 1 nu_plugin_probe(\.exe)?\n/)]);
    expect(readdirSync(temporary)).toEqual([]);
  });

  test.if(process.platform !== "win32")("--watch reruns after each change, and survives a syntax error", async () => {
    const [cwd, temporary, screen] = [createProject(FILES), createTempDirectory(), createScreen()];
    const env = { ...process.env, NU_EVERGREEN_SCRATCH: temporary };
    const terminal = { data: (_, bytes) => screen.add(bytes) };
    await using child = Bun.spawn([...CLI, "test", "probe", "--watch"], { cwd, env, terminal });
    function save(text) {
      writeFileSync(join(cwd, "draft"), text);
      renameSync(join(cwd, "draft"), join(cwd, "lib/word.ts"));
      return screen.waitFor(/Waiting for a change/);
    }
    expect(await screen.waitFor(/Waiting for a change/)).toMatch(/said one \S+ nu_plugin_probe\.mjs/);
    expect(await save("export const = ;")).toContain("failed to start");
    expect(await save('export const word = "two";')).toContain("said two");
    child.kill("SIGINT");
    expect([await child.exited, readdirSync(temporary)]).toEqual([130, []]);
    child.terminal.close();
  });
});
