import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { runProgram, scratchFolder } from "../../shared/testing/nu.ts";
import { writeSourceLauncher } from "../../shared/testing/source.ts";
import { ENGINES, NEWEST, ROOT } from "../../shared/testing/support/engines.ts";
import { CLI, cli, projectOf } from "../../shared/testing/support/folders.ts";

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

/** Collects what a program shows, and waits for a part of it. */
function screen() {
  let text = "";
  return {
    add(bytes) {
      text += Buffer.from(bytes);
    },
    async sees(pattern) {
      for (const start = Date.now(); !pattern.test(text); await Bun.sleep(20)) {
        if (Date.now() - start > 60_000) throw new Error(`never saw ${pattern} in:\n${text}`);
      }
      const shown = text;
      text = "";
      return shown;
    },
  };
}

describe("run", () => {
  const cwd = projectOf(FILES);

  test.each(ENGINES)("runs the source, past a library that prints as it loads, under $release", async ({ nu }) => {
    const pipeline = "-1 | [$in (word) (trace) ('lib' | path exists)] | str join ' ' | print $in";
    const outcome = await cli(cwd, ["run", "probe", "--", pipeline], { NU: nu, NU_PLUGIN_BACKTRACE: undefined });
    expect(outcome).toEqual({ code: 0, stdout: "-1 one 1 true\n", stderr: "noise at load\n" });
  });

  test("keeps the user's choice of backtraces and Nushell's exit code, and leaves nothing behind", async () => {
    const temporary = scratchFolder();
    const env = { NU_PLUGIN_BACKTRACE: "0", NU_EVERGREEN_SCRATCH: temporary };
    expect(await cli(cwd, ["run", "probe", "print (trace); exit 7"], env)).toMatchObject({ code: 7, stdout: "0\n" });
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
    ].map((slip) => [
      `import * as kit from "nu-evergreen"; const base = { name: "a", description: "b" };\n${slip};`,
      // The author's own lines, and the error once.
      /start:\n1 \| import.*\n2 \| kit.*\n.*\^\nerror: .*\n.*bad.main\.ts:2:(?![\s\S]*(?:error|buffer))/,
    ]),
  ])("says why %j does not start", async (source, cause) => {
    const { code, stderr } = await cli(projectOf({ "bad/main.ts": source }), ["run", "bad", "1"]);
    expect([code, stderr]).toEqual([1, expect.stringContaining("bad does not start")]);
    expect(stderr).toMatch(cause);
  });

  test.if(process.platform !== "win32")("names a handler that outlives its call, before it returns", async () => {
    const source = `import { command, serve } from "nu-evergreen";
      const run = { async *"list -> list"(items) { yield* items; await new Promise(() => {}); } };
      serve({ name: "deaf", version: "1", commands: [command({ name: "listen", description: "Wait", run })] });`;
    const script = '"$@" 2>log; cat log';
    const command = ["sh", "-c", script, "sh", ...CLI, "run", "deaf", "[1] | listen | first"];
    const { stdout } = await runProgram(command, { cwd: projectOf({ "deaf/main.ts": source }) });
    expect(stdout).toMatch(/^1\n.*warning: the handler of `listen` is still running/);
  });

  test("the guide's socket is closed by an early end, and its stream by the server", async () => {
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
    const outcome = await cli(projectOf({ "socket/main.ts": source }), ["run", "socket", pipeline], {
      BUN: process.execPath,
    });
    expect(outcome).toEqual({ code: 0, stdout: "[50, closed, 50, broke]\n", stderr: "" });
  });

  test("the guide's way to use the source from day to day picks up an edit", async () => {
    const guide = readFileSync(join(ROOT, "docs/writing-a-plugin.md"), "utf8").replaceAll("hello", "probe");
    const [, file, code] = /^```ts\n\/\/ (\S+nu_plugin\S+)\n(.*?)^```/ms.exec(guide);
    const add = /^plugin add --shell .*/m.exec(guide)[0];
    const main = FILES["probe/main.ts"].replace("if (import.meta.main) ", "");
    const cwd = projectOf({ ...FILES, "probe/main.ts": main, [file]: code });
    symlinkSync(join(ROOT, "node_modules/bun"), join(cwd, "node_modules/bun"), "junction");
    const nu = (script) =>
      runProgram([NEWEST.nu, "--plugin-config", join(cwd, "plugin.msgpackz"), "-c", script], { cwd });
    await nu(add);
    const edit = `'export const word = "two";' | save --force lib/word.ts`;
    expect((await nu(`print (word); ${edit}; plugin stop probe; word`)).stdout).toBe("one\ntwo\n");
  });

  test("takes a main.ts for its folder, and no other file", async () => {
    expect(await cli(cwd, ["run", "probe/main.ts", "word"])).toMatchObject({ code: 0, stdout: "one\n" });
    expect((await cli(cwd, ["run", "lib/word.ts", "1"])).stderr).toContain("give the folder");
  });

  test("the source gets the arguments that an executable would", async () => {
    const source = "console.log(process.argv.slice(2).join()); process.exit()";
    const script = writeSourceLauncher(join(projectOf({ "echo/main.ts": source }), "echo"));
    const command = [process.execPath, script, "--local-socket", "a name"];
    expect((await runProgram(command, { cwd: dirname(script) })).stderr).toBe("--local-socket,a name\n");
  });

  test.if(process.platform !== "win32")("with no pipeline opens a Nushell, which outlives Ctrl-C", async () => {
    const shown = screen();
    const home = scratchFolder();
    await using child = Bun.spawn([...CLI, "run", "probe"], {
      cwd,
      env: { PATH: process.env.PATH, HOME: home, XDG_CONFIG_HOME: home, TERM: "xterm", NU: NEWEST.nu },
      terminal: {
        data(terminal, bytes) {
          shown.add(bytes);
          // The line editor waits for the answers to where the cursor is and what the terminal can do.
          for (const [query] of `${Buffer.from(bytes)}`.matchAll(/\x1b\[(?:6n|c)/g))
            terminal.write(query.endsWith("n") ? "\x1b[1;1R" : "\x1b[?6c");
        },
      },
    });
    const prompt = "\\x1b\\[6n";
    await shown.waitFor(new RegExp(prompt));
    child.terminal.write("print (word | str reverse); sleep 1min\r");
    await shown.waitFor(/eno/);
    child.terminal.write("\x03");
    await shown.waitFor(new RegExp(prompt));
    child.terminal.write("exit (word | str length)\r");
    expect(await child.exited).toBe(3);
    child.terminal.close();
  });
});

describe("test", () => {
  test("runs the executable, and leaves nothing behind", async () => {
    const temporary = scratchFolder();
    const env = { NU_EVERGREEN_SCRATCH: temporary, NU_EVERGREEN_FROM_SOURCE: "1", NU_PLUGIN_BACKTRACE: undefined };
    const cwd = projectOf({
      ...FILES,
      "probe/tsconfig.json": '{"compilerOptions": {"allowImportingTsExtensions": true}}',
    });
    const { code, stdout, stderr } = await cli(cwd, ["test", "probe"], env);
    expect([code, stdout + stderr]).toEqual([0, expect.stringMatching(/said one 1 nu_plugin_probe(\.exe)?\n/)]);
    expect(readdirSync(temporary)).toEqual([]);
  });

  test.if(process.platform !== "win32")("--watch runs the source after each change, a broken one too", async () => {
    const [cwd, temporary, shown] = [projectOf(FILES), scratchFolder(), screen()];
    const env = { ...process.env, NU_EVERGREEN_SCRATCH: temporary };
    const terminal = { data: (_, bytes) => shown.add(bytes) };
    await using child = Bun.spawn([...CLI, "test", "probe", "--watch"], { cwd, env, terminal });
    function save(text) {
      writeFileSync(join(cwd, "draft"), text);
      renameSync(join(cwd, "draft"), join(cwd, "lib/word.ts"));
      return shown.waitFor(/Waiting for a change/);
    }
    expect(await shown.waitFor(/Waiting for a change/)).toMatch(/said one \S+ nu_plugin_probe\.mjs/);
    expect(await save("export const = ;")).toContain("does not start");
    expect(await save('export const word = "two";')).toContain("said two");
    child.kill("SIGINT");
    expect([await child.exited, readdirSync(temporary)]).toEqual([130, []]);
    child.terminal.close();
  });
});
