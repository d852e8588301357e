/** What only Windows has, mostly forms of path. The temporary directory is usually on another drive than the executables. */
import { describe, expect, test } from "bun:test";
import { copyFileSync, existsSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { DEMO, EVERGREEN, NEWEST } from "../../shared/testing/support/engines.ts";
import { quote } from "../../shared/value/quote.ts";
import { ConfigHome, execProgram, IS_WINDOWS, minimalPlugin, mirror, scriptPlugin } from "./testing/homes.ts";

const { nu } = NEWEST;

async function setUp() {
  const home = await new ConfigHome().add(nu, EVERGREEN);
  const drive = parse(home.folder).root.slice(0, 2);
  return { home, drive, withoutDrive: home.folder.slice(2) };
}

describe.if(IS_WINDOWS)("on Windows", () => {
  test("a path argument without a drive, or with only a drive, starts from the shell's directory", async () => {
    const { home, drive, withoutDrive } = await setUp();
    const plugin = quote(scriptPlugin("old", minimalPlugin("0.103.0", "1")));
    for (const path of [`${withoutDrive}\\rooted.msgpackz`, `${drive}relative.msgpackz`]) {
      await home.runWithStderr(nu, `evergreen add --plugin-config ${quote(path)} ${plugin}`);
    }
    expect(["rooted", "relative"].map((name) => existsSync(join(home.folder, `${name}.msgpackz`)))).toEqual([
      true,
      true,
    ]);
  });

  test("the bridge completes both forms for an old plugin", async () => {
    const { home, drive } = await setUp();
    await home.bridge(nu, mirror("0.105.0"));
    const paths = JSON.parse(await home.run(nu, `mirror paths \\a ${drive}b | to json`));
    expect(paths).toEqual([`${drive}\\a`, join(home.folder, "b")]);
  });

  test("a glob on a missing drive matches nothing", async () => {
    const { home } = await setUp();
    const missing = [..."QRSTUVW"].find((letter) => !existsSync(`${letter}:\\`));
    await expect(home.run(nu, `evergreen add ${missing}:\\plugins\\nu_plugin_*`)).rejects.toThrow("matches no");
  });

  test.each(["demo", "nu_plugin_demo", ".\\nu_plugin_demo"])("`evergreen add %s` finds the .exe", async (name) => {
    const { home } = await setUp();
    const path = join(home.folder, "nu_plugin_demo.exe");
    copyFileSync(DEMO, path);
    // npm installs a script for `sh` under the bare name.
    writeFileSync(join(home.folder, "nu_plugin_demo"), "#!/bin/sh\n");
    expect((await home.runWithStderr(nu, `evergreen add ${name} | get filename.0`)).stdout).toBe(path);
  });

  // `make test-windows` builds Nushell's own `inc` plugin, and sets this variable.
  const inc = process.env.RUST_INC_PLUGIN;
  test.if(inc !== undefined)("a Rust plugin keeps its local socket when `--all` bridges it", async () => {
    const { home } = await setUp();
    await home.add(nu, scriptPlugin("inc", `echo %1 >mode\n${execProgram(inc)}`, home.folder));
    expect((await home.runWithStderr(nu, "evergreen add --all | get status.0")).stdout).toBe("bridged");
    const script =
      "1..5 | each { plugin stop inc; '1.2.3' | inc --minor } | uniq | append (open --raw mode | str trim)";
    expect(JSON.parse(await home.run(nu, `${script} | to json`))).toEqual(["1.3.0", "--local-socket"]);
  });

  test("a path in another case names the registered plugin", async () => {
    const { home } = await setUp();
    const path = scriptPlugin("old", minimalPlugin("0.103.0", "1"), home.folder);
    await home.bridge(nu, path);
    const other = join(home.folder.toUpperCase(), "nu_plugin_OLD.CMD");
    await home.runWithStderr(nu, `evergreen add ${quote(path)} ${quote(other)}`);
    await home.runWithStderr(nu, `evergreen add ${quote(other)}`);
    expect(await home.run(nu, "plugin list | get name | to nuon")).toBe("[evergreen, old]");
  });
});
