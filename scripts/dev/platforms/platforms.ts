/** `make test-platforms`: other platforms' builds, under emulation and this machine's Nushell. `make test` skips it. */
import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../../shared/build/compile.ts";
import { pluginName } from "../../../shared/build/folder.ts";
import { loadPlugin } from "../../../shared/testing/index.ts";
import { defaultNu, nuCommand, runProgram, runScript, scratchFolder } from "../../../shared/testing/nu.ts";
import { hello } from "../../../shared/testing/support/messages.ts";
import { ROOT } from "../../bundled-plugins.ts";
import { writeInstallers, writePrograms } from "../../release/stage.ts";
import { chooseTargets, hostTarget } from "../../release/targets.ts";
import { ourProject } from "../own-project.ts";
import { EMULATORS, missingPackages } from "./emulators.ts";

/** Not a measure of speed: it only keeps a plugin that never ends from holding up the run. */
const PATIENCE_MS = 60_000;

const targets = chooseTargets(process.env.TARGETS, Object.keys(EMULATORS));
const chosen = Object.entries(EMULATORS).filter(([target]) => targets.includes(target));
if (hostTarget() !== "linux-x64") throw new Error("This runs on Debian for x64");
const missing = missingPackages(chosen.map(([, emulator]) => emulator));
if (missing.length > 0) throw new Error(`First run: apt-get install --no-install-recommends ${missing.join(" ")}`);

const nu = defaultNu();
const project = ourProject();
const names = [...project.plugins.map(pluginName), "demo"];

function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

describe.each(chosen)("%s", (target, emulator) => {
  const [archive, built, launchers] = [scratchFolder(), scratchFolder(), scratchFolder()];
  const launcher = (name: string): string => join(launchers, `nu_plugin_${name}`);
  const evaluate = async (code: string): Promise<string> => (await runScript(nu, names.map(launcher), code)).trim();

  beforeAll(async () => {
    await writePrograms(project, target, archive);
    writeInstallers(project, archive);
    const demo = await compile(join(ROOT, "shared/demo"), built, { target });
    for (const name of names) {
      const file = `nu_plugin_${name}${target.startsWith("windows") ? ".exe" : ""}`;
      const command = await emulator.command(name === "demo" ? demo.executable : join(archive, file));
      // With `exec`, the plugin is the shell's own child, as on its platform.
      writeFileSync(launcher(name), `#!/bin/sh\nexec ${command.map(shellWord).join(" ")} "$@"\n`, { mode: 0o755 });
    }
  });
  afterAll(() => emulator.stop?.());

  test.each(names)("the examples of %s", async (name) => {
    await (await loadPlugin(launcher(name), { nu })).checkExamples();
  });

  test("a stream of 100,000 items, through three plugins", async () => {
    expect(await evaluate("ulid stream 100000 | str pad 30 | len | math sum")).toBe("3000000");
  });

  test("a stream of 200 MB, and one that is cut short", async () => {
    expect(await evaluate("^head -c 200000000 /dev/zero | demo count")).toBe("200000000");
    expect(await evaluate("demo yes | lines | first 3 | str join | len")).toBe("3");
  });

  test("thousands of handles are dropped while results still leave", async () => {
    expect(await evaluate("10000 | demo counter | demo bump | length")).toBe("10000");
  });

  test("every byte comes back as it went", async () => {
    const bytes = "0..255 | each { into binary | bytes at 0..<1 } | bytes collect";
    expect(await evaluate(`let all = (${bytes}); [($all | bytes length) (($all | demo echo) == $all)] | to nuon`)).toBe(
      "[256, true]",
    );
  });

  async function expectOnStderr(reach: string, said: RegExp): Promise<void> {
    const { stdout, stderr } = await runProgram([...nuCommand(nu, [launcher("demo")]), "-c", `demo chatter ${reach}`]);
    expect([stdout.trim(), stderr]).toEqual(["intact", expect.stringMatching(said)]);
  }

  test("a handler's output goes to stderr", () => expectOnStderr("stream", /by log.*by info.*by table.*by stream/s));

  // The demo's child is `sh`.
  test.skipIf(target.startsWith("windows"))("and so does its children's", () =>
    expectOnStderr("children", /by stream\nby shell\nby child\n$/),
  );

  test.each([
    ["idle", "print --stderr hanging; sleep 1hr"],
    ["waiting", "demo hang wait"],
    ["busy", "demo hang spin"],
  ])("a plugin that is %s ends when its shell is killed", async (_, code) => {
    // An emulator's own number for the process is of no use here, but Nushell knows the real one.
    const start = "demo stay true | ignore; print (plugin list | get 0.pid)";
    const shell = Bun.spawn([...nuCommand(nu, [launcher("demo")]), "-c", `${start}; ${code}`], { stderr: "pipe" });
    const plugin = Number(Buffer.from((await shell.stdout.getReader().read()).value ?? []).toString());
    expect(plugin).toBeGreaterThan(1);
    let outlived = false;
    const watchdog = setTimeout(() => {
      outlived = true;
      process.kill(plugin, "SIGKILL");
    }, PATIENCE_MS);
    let said = "";
    // The plugin shares the shell's stderr, so this ends only when both have gone.
    for await (const piece of shell.stderr) {
      said += Buffer.from(piece).toString();
      if (said.includes("hanging")) shell.kill("SIGKILL");
    }
    clearTimeout(watchdog);
    expect({ outlived, said }).toEqual({ outlived: false, said: expect.stringMatching(/^hanging\n(aborted\n)?$/) });
  });

  // Wine has no `sh`, so one stands in that prints its script.
  test.if(target.startsWith("windows"))("the bridge hands a `.sh` plugin to sh", async () => {
    const [source, folder] = [join(scratchFolder(), "sh"), scratchFolder()];
    mkdirSync(source);
    const program =
      'import * as fs from "node:fs"; fs.writeSync(1, fs.readFileSync(process.argv[2])); await Bun.sleep(9000);';
    writeFileSync(join(source, "main.ts"), program);
    const { executable } = await compile(source, source, { target });
    copyFileSync((await emulator.command(executable)).at(-1) as string, join(folder, "sh.exe"));
    writeFileSync(join(folder, "nu_plugin_script.sh"), `\x04json${JSON.stringify(hello("0.105.0"))}`);
    const command = [launcher("evergreen"), "nu_plugin_script.sh", "--stdio"];
    const stdin = Buffer.from(JSON.stringify(hello()));
    const { stdout } = await runProgram(command, { cwd: folder, env: { WINEPATH: folder }, stdin });
    expect(stdout.trim()).toBe(`\x04json${JSON.stringify(hello())}`);
  });

  test("without the emulator, the installer says why it does not run", async () => {
    const home = scratchFolder();
    const env = { HOME: home, XDG_CONFIG_HOME: undefined, XDG_DATA_HOME: undefined };
    const { code, stderr } = await runProgram([nu, "-n", join(archive, "install.nu")], { cwd: home, env });
    const cause =
      target === "linux-x64-musl" ? "apk add libstdc++" : `built for ${target}, and this machine is linux-x64`;
    expect([code, stderr.split("\n"), readdirSync(home)]).toEqual([1, [expect.stringContaining(cause), ""], []]);
  });
});
