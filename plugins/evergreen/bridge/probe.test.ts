import { describe, expect, test } from "bun:test";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory } from "../../../shared/testing/nu.ts";
import { EVERGREEN, NEWEST } from "../../../shared/testing/support/engines.ts";
import { hello } from "../../../shared/testing/support/messages.ts";
import { waitForExit } from "../../../shared/testing/support/processes.ts";
import { ConfigHome, execJavaScript, IS_WINDOWS, minimalPlugin, printBytes, scriptPlugin } from "../testing/homes.ts";
import { waitForFile } from "../testing/wait-for-file.ts";
import { interpreterOf, probe } from "./index.ts";

const ENGINE = { version: "0.115.1", release: "0.115.1" };

async function probeAt(path, options = {}) {
  // Starting a plugin changes this process's directory.
  const cwd = process.cwd();
  try {
    return await probe({ path, env: process.env, signal: new AbortController().signal, ...options }, ENGINE);
  } finally {
    process.chdir(cwd);
  }
}

describe("a probe", () => {
  test("returns only after the plugin has saved its state", async () => {
    const folder = createTempDirectory();
    const { kind } = await probeAt(scriptPlugin("bare", minimalPlugin("0.103.0", "1", "saves"), folder));
    expect([kind, readFileSync(join(folder, "events"), "utf8")]).toEqual(["working", "started saved "]);
  });

  test("tells a plugin that is too old from one that failed", async () => {
    const path = scriptPlugin("old", printBytes(`\x04json${JSON.stringify(hello("0.92.2"))}`));
    expect(await probeAt(path)).toMatchObject({ kind: "unsupported", release: "0.92.2" });
    expect(await probeAt(`${path}2`)).toEqual({ kind: "failed", message: `${path}2 is missing` });
  });

  test.each([
    ['"\\x1b[31mno\\x1b[0m\\r\\n libssl.so.1\\x07\\n"', /It printed: no libssl\.so\.1$/],
    ['"noise ".repeat(1e6) + "the cause"', /It printed: ….{900,1000}the cause$/],
    ['""', /during the handshake$/],
  ])("reports a failure with the stderr %s", async (text, message) => {
    const path = scriptPlugin("broken", execJavaScript(`fs.writeSync(2, ${text}); process.exit(127)`));
    expect(await probeAt(path)).toEqual({ kind: "failed", message: expect.stringMatching(message) });
  });

  test("that is aborted kills a program that has not answered", async () => {
    const [folder, controller] = [createTempDirectory(), new AbortController()];
    const code = 'fs.writeFileSync("pid", String(process.pid)); await Bun.sleep(600_000)';
    const result = probeAt(scriptPlugin("silent", execJavaScript(code), folder), { signal: controller.signal });
    const pid = Number(await waitForFile(join(folder, "pid")));
    controller.abort(new Error("Ctrl-C"));
    await expect(result).rejects.toThrow("Ctrl-C");
    await waitForExit(pid);
  });

  test("that is aborted lets a plugin that has answered finish", async () => {
    const [folder, controller] = [createTempDirectory(), new AbortController()];
    const code = `fs.writeSync(1, ${JSON.stringify(`\x04json${JSON.stringify(hello())}\n`)});
      for await (const line of console) if (line.includes("Call")) fs.writeFileSync("called", "yes");
      await Bun.sleep(200); fs.writeSync(2, "saving"); fs.writeFileSync("state", "saved")`;
    const result = probeAt(scriptPlugin("slow", execJavaScript(code), folder), { signal: controller.signal });
    await waitForFile(join(folder, "called"));
    controller.abort(new Error("Ctrl-C"));
    await expect(result).rejects.toThrow("Ctrl-C");
    expect(await waitForFile(join(folder, "state"))).toBe("saved");
  });
});

test.skipIf(IS_WINDOWS)("a .py plugin runs with `python`, or else with `python3`", async () => {
  const folder = createTempDirectory();
  const [path, env] = [join(folder, "nu_plugin_bare.py"), { PATH: folder }];
  const interpreter = scriptPlugin("interpreter", minimalPlugin(ENGINE.release, "1"));
  writeFileSync(path, "");
  expect([interpreterOf(path, env), interpreterOf(interpreter, env)]).toEqual([undefined, undefined]);
  expect((await probeAt(path, { env })).message).toContain("interpreter");

  symlinkSync(interpreter, join(folder, "python3"));
  expect(interpreterOf(path, env)).toBe(join(folder, "python3"));
  expect(await probeAt(path, { env })).toMatchObject({ isCompatible: false, missingInterpreter: "python" });
  const home = await new ConfigHome(env).bridge(NEWEST.nu, path);
  expect(await home.run(NEWEST.nu, "bare 1 | describe")).toBe("int");

  symlinkSync(interpreter, join(folder, "python"));
  expect(interpreterOf(path, env)).toBe(join(folder, "python"));
  expect(await probeAt(path, { env })).toMatchObject({ isCompatible: true, missingInterpreter: undefined });
});

test("a plugin that shuffles the columns of its types is not reported as changed", async () => {
  const home = await new ConfigHome().add(
    NEWEST.nu,
    EVERGREEN,
    scriptPlugin("direct", minimalPlugin(NEWEST.release, "1", "shuffled")),
  );
  await home.bridge(NEWEST.nu, scriptPlugin("bridged", minimalPlugin("0.103.0", "2", "shuffled")));
  expect(await home.run(NEWEST.nu, "evergreen list | get note | to json")).not.toContain("changed");
});
