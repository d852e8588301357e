import { expect, test } from "bun:test";
import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory, runProgram, runScript } from "../testing/nu.ts";
import { DEMO, NEWEST, ROOT } from "../testing/support/engines.ts";
import { quote } from "../value/quote.ts";

const PLUGIN = `import { command, serve } from "nu-evergreen";
console.log("printed early");
serve({ name: "early", version: "1.0.0", commands: [command({ name: "early", description: "Reply", run: { "nothing -> int": () => 42 } })] });`;

/** Writes the files into a project that has this library installed. */
function createProject(files) {
  const directory = createTempDirectory();
  mkdirSync(join(directory, "node_modules"));
  symlinkSync(ROOT, join(directory, "node_modules/nu-evergreen"), "junction");
  for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text, { mode: 0o755 });
  return directory;
}

test("a program that is started with --stdio and is not a plugin keeps its stdin, stdout and exit code", async () => {
  const cwd = createProject({
    "server.ts": `import { serve } from "bun";
import { toPlain } from "nu-evergreen";
console.log(typeof serve, toPlain(await Bun.stdin.text()));`,
  });
  const result = await runProgram([process.execPath, "server.ts", "--stdio"], { cwd, stdin: "request" });
  expect(result).toEqual({ code: 0, stdout: "function request\n", stderr: "" });
});

test("a script named as a plugin is told if it never calls serve", async () => {
  const cwd = createProject({ "nu_plugin_idle.ts": 'import "nu-evergreen";' });
  const result = await runProgram([process.execPath, "nu_plugin_idle.ts", "--stdio"], { cwd });
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining("without calling serve") });
});

test.skipIf(process.platform === "win32").each([
  ["a script that imports it", "nu_plugin_early.ts", `#!${process.execPath}\nimport "./main.ts";`],
  ["a shell script", "nu_plugin_early", `#!/bin/sh\nexec ${quote(process.execPath)} main.ts "$@"`],
])("a plugin may print before serve when it is started through %s", async (_, name, text) => {
  const directory = createProject({ "main.ts": PLUGIN, [name]: text });
  expect((await runScript(NEWEST.nu, [join(directory, name)], "early")).trim()).toBe("42");
});

test("a compiled plugin may print before serve even if its file has another name", async () => {
  const renamed = join(createTempDirectory(), "wrapped.exe");
  copyFileSync(DEMO, renamed);
  const result = await runProgram([renamed, "--stdio"], { env: { DEMO_GREETING: "printed early" } });
  expect(result).toEqual({ code: 0, stdout: "\x07msgpack", stderr: "printed early\n" });
});
