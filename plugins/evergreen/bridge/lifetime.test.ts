/** A plugin's process ends as it would under Nushell: in its own time, or by a signal that someone else has sent. */
import { describe, expect, test } from "bun:test";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isAlive } from "#internal";
import { createTempDirectory } from "../../../shared/testing/nu.ts";
import { EVERGREEN, LATEST } from "../../../shared/testing/support/engines.ts";
import { hello, run } from "../../../shared/testing/support/messages.ts";
import { waitForExit } from "../../../shared/testing/support/processes.ts";
import { quote } from "../../../shared/value/quote.ts";
import { ConfigHome, execJavaScript, IS_WINDOWS, minimalPlugin, pinnedDemo, scriptPlugin } from "../testing/homes.ts";
import { waitForFile } from "../testing/wait-for-file.ts";

const { nu, release } = LATEST;

/** Runs a script in a shell whose stderr is not awaited, because a plugin that lives on keeps it open. */
async function runInShell(home, script) {
  const env = { ...process.env, ...home.env, PWD: home.folder };
  const shell = Bun.spawn([nu, "-c", script], { cwd: home.folder, env, stderr: "ignore" });
  return (await shell.stdout.text()).trim();
}

/** Starts the bridge with the test as its engine. `file` gives the path of a file that the plugin writes. */
function startBridge(lines, ...messages) {
  const folder = createTempDirectory();
  const bridge = Bun.spawn([EVERGREEN, scriptPlugin("bare", lines, folder), "--stdio"], { stdin: "pipe" });
  bridge.stdin.write([hello(), ...messages].map((each) => `${JSON.stringify(each)}\n`).join(""));
  return { bridge, file: (name) => join(folder, name) };
}

/** Checks that a plugin was left running, and ends it. */
function expectAlive(pid) {
  expect(isAlive(Number(pid))).toBe(true);
  process.kill(Number(pid), "SIGKILL");
}

// On Windows there is no `exec` and no signal, and a plugin cannot outlive the bridge.
describe.skipIf(IS_WINDOWS).concurrent("a bridged plugin", () => {
  test("has saved its state before it is started again for an exec", async () => {
    const folder = createTempDirectory();
    const home = await new ConfigHome().bridge(nu, scriptPlugin("bare", minimalPlugin(release, "1"), folder));
    scriptPlugin("bare", minimalPlugin(release, "1", "saves"), folder);
    await home.runWithStderr(nu, "bare 1");
    // On a busy machine the plugin may start too slowly for an exec.
    expect(readFileSync(join(folder, "events"), "utf8")).toMatch(/^(started saved ){1,2}$/);
  });

  test("that never exits blocks neither a probe nor an exec, and is left running", async () => {
    const folder = createTempDirectory();
    const home = await new ConfigHome().add(nu, EVERGREEN);
    await home.bridge(nu, scriptPlugin("bare", minimalPlugin(release, "1"), folder));
    scriptPlugin("bare", minimalPlugin(release, "1", "stays"), folder);
    const scripts = ["bare 1 | describe", "(evergreen list).0.built_for"];
    expect(await Promise.all(scripts.map((script) => runInShell(home, script)))).toEqual(["int", release]);
    for (const pid of readFileSync(join(folder, "pids"), "utf8").trim().split(" ")) expectAlive(pid);
  });

  test("that never exits is left running at the end of a relay", async () => {
    const { bridge, file } = startBridge(minimalPlugin("0.103.0", "1", "stays"));
    await bridge.stdin.end();
    await bridge.exited;
    expectAlive(await waitForFile(file("pids")));
  });

  test("that closes its output fails the call at once, and is left running", async () => {
    const folder = createTempDirectory();
    const home = await new ConfigHome().bridge(
      nu,
      scriptPlugin("bare", minimalPlugin("0.103.0", "1", "lingering"), folder),
    );
    expect(await runInShell(home, "try { close } catch { 'failed' }")).toBe("failed");
    expectAlive(await waitForFile(join(folder, "pid")));
  });

  test("that is still starting when the shell exits sees only the end of its input", async () => {
    const folder = createTempDirectory();
    const code =
      'fs.writeFileSync("bridge", String(process.ppid)); await Bun.stdin.bytes(); await Bun.sleep(100); fs.writeFileSync("state", "saved")';
    const path = scriptPlugin("silent", execJavaScript(code), folder);
    const shell = Bun.spawn([nu, "-n", "-c", `plugin add --shell ${quote(EVERGREEN)} ${quote(path)}`]);
    const bridge = Number(await waitForFile(join(folder, "bridge")));
    shell.kill("SIGKILL");
    await waitForExit(bridge);
    expect(await waitForFile(join(folder, "state"))).toBe("saved");
  });

  test.each(["SIGKILL", "SIGTERM", "SIGINT"])("ends when the bridge gets %s", async (signal) => {
    const { bridge, file } = startBridge(minimalPlugin("0.103.0", "1", "lingering"), run(0, "hang"));
    const pid = Number(await waitForFile(file("pid")));
    bridge.kill(signal);
    await waitForExit(pid);
    expect([await bridge.exited, existsSync(file("outlived"))]).toEqual([signal === "SIGKILL" ? 137 : 1, false]);
  });

  test("may handle a signal and carry on", async () => {
    const code = `process.on("SIGTERM", () => console.log('{"Option":{"GcDisabled":true}}'));
      console.log(${JSON.stringify(`\x04json${JSON.stringify(hello("0.103.0"))}`)}); await Bun.stdin.bytes()`;
    const { bridge } = startBridge(execJavaScript(code));
    for await (const chunk of bridge.stdout) {
      if (Buffer.from(chunk).includes("Hello")) bridge.kill("SIGTERM");
      if (Buffer.from(chunk).includes("GcDisabled")) await bridge.stdin.end();
    }
    expect(await bridge.exited).toBe(0);
  });

  test("takes the bridge with it when it is killed", async () => {
    const { bridge, file } = startBridge(minimalPlugin("0.103.0", "1", "lingering"), run(0, "hang"));
    process.kill(Number(await waitForFile(file("pid"))), "SIGKILL");
    expect(await bridge.exited).toBe(1);
  });
});

describe.skipIf(IS_WINDOWS)("a plugin's local socket", () => {
  /** The names that Nushell gives its socket, with the shortest process id. */
  test.each(["nu.1.0123456789abcdef.sock", "nu.1.0123456789abcdef/plugin.sock"])(
    "has a path no longer than %s, which outlasts the engine's directory",
    async (name) => {
      const [base, folder] = [createTempDirectory(), createTempDirectory()];
      const own = join(base, "nu.1.0123456789abcdef");
      mkdirSync(own);
      const path = scriptPlugin("brief", 'printf %s "$2" >name; until [ -e name.read ]; do sleep 0.02; done', folder);
      const bridge = Bun.spawn([EVERGREEN, path, "--local-socket", join(base, name)]);
      const socket = await waitForFile(join(folder, "name"));
      rmSync(own, { recursive: true });
      expect([existsSync(socket), socket.length <= join(base, name).length]).toEqual([true, true]);
      await Bun.write(join(folder, "name.read"), "");
      await bridge.exited;
      expect(readdirSync(base)).toEqual([]);
    },
  );

  test("is used by a plugin that waits for the engine's Hello", async () => {
    const folder = createTempDirectory();
    const lines = `echo $1 >mode; ${pinnedDemo("0.103.0", "json", "waits", "socket")}`;
    const home = await new ConfigHome().bridge(nu, scriptPlugin("demo", lines, folder));
    expect(await home.run(nu, "2 | demo double")).toBe("4");
    expect(readFileSync(join(folder, "mode"), "utf8")).toBe("--local-socket\n");
  });
});
