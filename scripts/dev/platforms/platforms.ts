/**
 * `make test-platforms`: runs other platforms' builds in the emulators of `emulators.ts`, as plugins of the local
 * Nushell. The file is not named `*.test.ts`, so that `make test` skips it.
 */
import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../../shared/build/compile.ts";
import { pluginName } from "../../../shared/build/folder.ts";
import { loadPlugin } from "../../../shared/testing/index.ts";
import { createTempDirectory, defaultNu, nuCommand, runProgram, runScript } from "../../../shared/testing/nu.ts";
import { hello } from "../../../shared/testing/support/messages.ts";
import { ROOT } from "../../bundled-plugins.ts";
import { writeExecutables, writeInstallers } from "../../release/stage.ts";
import { chooseTargets } from "../../release/targets.ts";
import { ourProject } from "../own-project.ts";
import { checkRequirements, EMULATORS } from "./emulators.ts";

/** Stops a plugin that never exits from blocking the run. It is generous, since speed is not being tested. */
const EXIT_TIMEOUT_MS = 60_000;

const targets = chooseTargets(process.env.TARGETS, Object.keys(EMULATORS));
const chosen = Object.entries(EMULATORS).filter(([target]) => targets.includes(target));
checkRequirements(chosen.map(([, emulator]) => emulator));

const nu = defaultNu();
const project = ourProject();
const names = [...project.plugins.map(pluginName), "demo"];

function quoteForSh(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

describe.each(chosen)("%s", (target, emulator) => {
  const [archive, built, launchers] = [createTempDirectory(), createTempDirectory(), createTempDirectory()];
  const launcher = (name: string): string => join(launchers, `nu_plugin_${name}`);
  const evaluate = async (code: string): Promise<string> => (await runScript(nu, names.map(launcher), code)).trim();

  beforeAll(async () => {
    await writeExecutables(project, target, archive);
    writeInstallers(project, archive);
    const demo = await compile(join(ROOT, "shared/demo"), built, { target });
    for (const name of names) {
      const file = `nu_plugin_${name}${target.startsWith("windows") ? ".exe" : ""}`;
      const command = await emulator.command(name === "demo" ? demo.executable : join(archive, file));
      // `exec` makes the plugin a direct child of Nushell, as it is on the real platform.
      writeFileSync(launcher(name), `#!/bin/sh\nexec ${command.map(quoteForSh).join(" ")} "$@"\n`, { mode: 0o755 });
    }
  });
  afterAll(() => emulator.stop?.());

  test.each(names)("the examples of %s pass", async (name) => {
    await (await loadPlugin(launcher(name), { nu })).checkExamples();
  });

  test("a stream of 100,000 items passes through three plugins", async () => {
    expect(await evaluate("ulid stream 100000 | str pad 30 | len | math sum")).toBe("3000000");
  });

  test("a 200 MB byte stream is read in full, and an endless one can be dropped", async () => {
    expect(await evaluate("^head -c 200000000 /dev/zero | demo count")).toBe("200000000");
    expect(await evaluate("demo yes | lines | first 3 | str join | len")).toBe("3");
  });

  test("thousands of handles are dropped while results are still being sent", async () => {
    expect(await evaluate("10000 | demo counter | demo bump | length")).toBe("10000");
  });

  test("all 256 byte values round-trip", async () => {
    const bytes = "0..255 | each { into binary | bytes at 0..<1 } | bytes collect";
    expect(await evaluate(`let all = (${bytes}); [($all | bytes length) (($all | demo echo) == $all)] | to nuon`)).toBe(
      "[256, true]",
    );
  });

  async function expectOnStderr(source: string, expected: RegExp): Promise<void> {
    const { stdout, stderr } = await runProgram([...nuCommand(nu, [launcher("demo")]), "-c", `demo chatter ${source}`]);
    expect([stdout.trim(), stderr]).toEqual(["intact", expect.stringMatching(expected)]);
  }

  test("a handler's output goes to stderr", () => expectOnStderr("stream", /by log.*by info.*by table.*by stream/s));

  // The demo plugin starts `sh`, which Wine does not have.
  test.skipIf(target.startsWith("windows"))("the output of a handler's child processes goes to stderr", () =>
    expectOnStderr("children", /by stream\nby shell\nby child\n$/),
  );

  test.each([
    ["idle", "print --stderr hanging; sleep 1hr"],
    ["waiting", "demo hang wait"],
    ["busy", "demo hang spin"],
  ])("a plugin that is %s exits when its shell is killed", async (_, code) => {
    // The PID comes from Nushell, because a process inside an emulator may see a different one.
    const start = "demo stay true | ignore; print (plugin list | get 0.pid)";
    const shell = Bun.spawn([...nuCommand(nu, [launcher("demo")]), "-c", `${start}; ${code}`], { stderr: "pipe" });
    const plugin = Number(Buffer.from((await shell.stdout.getReader().read()).value ?? []).toString());
    expect(plugin).toBeGreaterThan(1);
    let timedOut = false;
    const watchdog = setTimeout(() => {
      timedOut = true;
      process.kill(plugin, "SIGKILL");
    }, EXIT_TIMEOUT_MS);
    let output = "";
    // The plugin shares the shell's stderr, so this loop ends only when both have exited.
    for await (const chunk of shell.stderr) {
      output += Buffer.from(chunk).toString();
      if (output.includes("hanging")) shell.kill("SIGKILL");
    }
    clearTimeout(watchdog);
    expect({ timedOut, output }).toEqual({ timedOut: false, output: expect.stringMatching(/^hanging\n(aborted\n)?$/) });
  });

  // Wine has no `sh`, so the test builds a substitute that prints its script.
  test.if(target.startsWith("windows"))("the bridge runs a `.sh` plugin with sh", async () => {
    const [source, directory] = [join(createTempDirectory(), "sh"), createTempDirectory()];
    mkdirSync(source);
    const program =
      'import * as fs from "node:fs"; fs.writeSync(1, fs.readFileSync(process.argv[2])); await Bun.sleep(9000);';
    writeFileSync(join(source, "main.ts"), program);
    const { executable } = await compile(source, source, { target });
    copyFileSync((await emulator.command(executable)).at(-1) as string, join(directory, "sh.exe"));
    writeFileSync(join(directory, "nu_plugin_script.sh"), `\x04json${JSON.stringify(hello("0.105.0"))}`);
    const command = [launcher("evergreen"), "nu_plugin_script.sh", "--stdio"];
    const stdin = Buffer.from(JSON.stringify(hello()));
    const { stdout } = await runProgram(command, { cwd: directory, env: { WINEPATH: directory }, stdin });
    expect(stdout.trim()).toBe(`\x04json${JSON.stringify(hello())}`);
  });

  test("without the emulator, the installer explains why the build cannot start", async () => {
    const home = createTempDirectory();
    const env = { HOME: home, XDG_CONFIG_HOME: undefined, XDG_DATA_HOME: undefined };
    const { code, stderr } = await runProgram([nu, "-n", join(archive, "install.nu")], { cwd: home, env });
    const cause =
      target === "linux-x64-musl" ? "apk add libstdc++" : `built for ${target}, and this machine is linux-x64`;
    expect([code, stderr.split("\n"), readdirSync(home)]).toEqual([1, [expect.stringContaining(cause), ""], []]);
  });
});
