import { beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { compile } from "../build/compile.ts";
import { createTempDirectory, nuCommand, runScript } from "../testing/nu.ts";
import { DEMO, ENGINES, NEWEST, ROOT } from "../testing/support/engines.ts";
import { waitForCpuTime, waitForExit } from "../testing/support/processes.ts";
import { openShell, openTerminal } from "../testing/support/terminal.ts";

const DOWN = "\x1b[B";
const DEFAULT_STATE = { screen: "normal", cursor: true, mouse: "none" };

let PROMPTS = "";

beforeAll(async () => {
  PROMPTS = (await compile(join(ROOT, "shared/demo/prompts"), createTempDirectory())).executable;
});

describe.each(ENGINES)("without a terminal, under $release, a plugin that uses the local socket", ({ nu }) => {
  test("reports that the terminal is missing, and still carries streams", async () => {
    await expect(runScript(nu, [PROMPTS], "[a] | ask pick")).rejects.toThrow("needs a terminal");
    expect((await runScript(nu, [PROMPTS], "1..20000 | each { $in } | ask echo | math sum")).trim()).toBe("200010000");
  });

  test("connects every time that it is started", async () => {
    const script = "1..10 | each { plugin stop prompts; try { [a] | ask pick } catch { $in.msg } } | uniq | to nuon";
    expect((await runScript(nu, [PROMPTS], script)).trim()).toBe('["`ask pick` needs a terminal"]');
  });
});

describe.skipIf(process.platform === "win32")("a plugin that takes the terminal", () => {
  /** Checks that the terminal is restored: an external program must see canonical mode, and receive typed keys. */
  async function expectRestored(shell) {
    await shell.ready();
    expect(await shell.state()).toEqual(DEFAULT_STATE);
    shell.type(`^sh -c 'stty -a | grep -o " .\\?icanon"; read line; echo "got=$line"'\r`);
    expect(await shell.waitFor(/\s-?icanon\s*\n/)).toMatch(/ icanon\s*\n/);
    shell.type("keys\r");
    await shell.waitFor(/got=keys/);
    await shell.ready();
  }

  describe.each(ENGINES)("in Nushell $release", ({ nu }) => {
    test("shows a prompt: alone, after a program, and for each item of a stream", async () => {
      using shell = await openShell(nu, [PROMPTS]);
      for (const source of [
        "[red blue]",
        "^printf 'red\\nblue\\n' | lines",
        "^sh -c 'echo red; echo blue; exec >&-; sleep 1' | lines",
      ]) {
        shell.type(`${source} | ask pick | $'chose=($in)'\r`);
        await shell.waitFor(/Which one\?.*blue/s);
        shell.type(`${DOWN}\r`);
        await shell.waitFor(/chose=blue/);
        await expectRestored(shell);
      }
      shell.type("^sh -c 'echo a; echo b; sleep 1; echo c' | lines | ask each | str join +\r");
      for (const [item, keys] of Object.entries({ a: "\r", b: `${DOWN}\r`, c: "\r" })) {
        await shell.waitFor(new RegExp(`Keep ${item}\\?.*no`, "s"));
        shell.type(keys);
      }
      await shell.waitFor(/a:yes\+b:no\+c:yes/);
      await expectRestored(shell);
    });

    test("restores the terminal after Ctrl-C, an early end, an error and an exit", async () => {
      using shell = await openShell(nu, [PROMPTS]);
      for (const [pipeline, prompt, keys, outcome] of [
        ["[red blue] | ask pick", /Which one\?.*blue/s, "\x03", /Operation interrupted/],
        ["^yes | lines | ask each | str join", /Keep y\?.*no/s, "\x03", /Operation interrupted/],
        ["[a b] | ask each | first 1 | $'only=($in.0)'", /Keep a\?.*no/s, "\r", /only=a:yes/],
        ["ask misbehave wait", /taken/, "\x03", /Operation interrupted/],
        ["ask misbehave throw", /taken/, "", /It went wrong/],
        ["ask misbehave exit", /taken/, "", /Error/],
      ]) {
        shell.type(`${pipeline}\r`);
        await shell.waitFor(prompt);
        shell.type(keys);
        await shell.waitFor(outcome);
        await expectRestored(shell);
      }
    });

    test("works in a script, under another shell's job control", async () => {
      const command = [...nuCommand(nu, [PROMPTS]), "-c", "print $'chose=([red blue] | ask pick)'; print end"];
      using terminal = openTerminal(["sh", "-mc", '"$@" > out; echo "status=$?" $(cat out)', "sh", ...command]);
      await terminal.waitFor(/Which one\?.*blue/s);
      terminal.type("\r");
      expect(await terminal.waitFor(/status=\d+.*\n/s)).toMatch(/status=0 chose=red end/);
    });
  });

  test("lets a child read keys, also after a prompt", async () => {
    using shell = await openShell(NEWEST.nu, [PROMPTS]);
    shell.type(`[red] | ask pick; ask child sh '-c' 'echo "wai""ting"; read line; echo "child=$line"'\r`);
    await shell.waitFor(/Which one\?.*red/s);
    shell.type("\r");
    await shell.waitFor(/waiting/);
    shell.type("keys\r");
    await shell.waitFor(/child=keys/);
    await expectRestored(shell);
  });

  test("keeps the terminal while the prompt for a stream's first item outlasts the reply's timeout", async () => {
    using shell = await openShell(NEWEST.nu, [PROMPTS]);
    shell.type("[a] | ask each | str join\r");
    await shell.waitFor(/Keep a\?.*no/s);
    await Bun.sleep(700);
    shell.type(`${DOWN}\r`);
    await shell.waitFor(/a:no/);
    await expectRestored(shell);
  });

  test("is ended by a second Ctrl-C if it blocks the event loop", async () => {
    using shell = await openShell(NEWEST.nu, [PROMPTS]);
    shell.type("[a] | ask echo; print $'pid=(plugin list | get 0.pid).'; ask misbehave spin\r");
    const [, pid] = /pid=(\d+)\./.exec(await shell.waitFor(/pid=\d+\./));
    await shell.waitFor(/taken/);
    shell.type("\x03");
    // Two signals that are pending at once count as one.
    await waitForCpuTime(Number(pid), 50);
    shell.type("\x03");
    await shell.waitFor(/Error/);
    await shell.ready();
    shell.type("[works] | ask echo | $'it=($in.0)'\r");
    await shell.waitFor(/it=works/);
  });

  test.each([
    ["prompts", "[1] | ask echo"],
    ["demo", "1 | demo double"],
  ])("the idle stop of %s leaves the shell's prompt alone", async (name, pipeline) => {
    const config = "$env.config.plugin_gc = {default: {enabled: true, stop_after: 1sec}}";
    using shell = await openShell(NEWEST.nu, [PROMPTS, DEMO], config);
    const atPrompt = shell.modes();
    shell.type(`plugin stop ${name}; ${pipeline}; $'pid=(plugin list | where name == ${name} | get 0.pid).'\r`);
    const [, pid] = /pid=(\d+)\./.exec(await shell.waitFor(/pid=\d+\./));
    await shell.ready();
    await waitForExit(Number(pid));
    expect(shell.modes()).toBe(atPrompt);
  });

  test("is given a local socket, while other plugins stay on pipes", async () => {
    const script =
      "1 | demo double; [1] | ask echo; ps -l | where pid in (plugin list).pid | get command | sort | to text";
    expect(await runScript(NEWEST.nu, [PROMPTS, DEMO], script)).toMatch(
      /^(?=.*prompts --local-socket)(?=.*demo --stdio)/s,
    );
  });
});
