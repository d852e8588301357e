import { describe, expect, test } from "bun:test";
import { copyFileSync, existsSync, linkSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { runProgram, scratchFolder } from "../shared/testing/nu.ts";
import { ENGINES, NEWEST, ROOT, SHIPPED } from "../shared/testing/support/engines.ts";

const AWKWARD = `it's a "b" [c] * $(d)`;

/** An unpacked archive and an empty home, both with awkward names. */
function setUp(nu, folder = AWKWARD) {
  const archive = join(scratchFolder(), AWKWARD);
  const home = join(scratchFolder(), folder);
  mkdirSync(archive);
  mkdirSync(home);
  for (const file of [...SHIPPED, join(ROOT, "scripts/install.nu")]) copyFileSync(file, join(archive, basename(file)));
  const env = { HOME: home, XDG_CONFIG_HOME: undefined, XDG_DATA_HOME: undefined };
  return {
    env,
    installed: join(
      home,
      process.platform === "darwin" ? "Library/Application Support" : ".local/share",
      "nu-evergreen",
    ),
    install: (...args) => runProgram([nu, "install.nu", ...args], { cwd: archive, env }),
    shell: async (script) => (await runProgram([nu, "-c", script], { env })).stdout.trim(),
  };
}

const REGISTERED = "plugin list | get name | sort | str join ' '";
const ok = { code: 0, stderr: "" };

// Windows finds a user's folders without the environment, so there is no scratch home there.
describe.skipIf(process.platform === "win32")("the installer", () => {
  test.each(ENGINES)("installs, replaces a running plugin and uninstalls under $release", async ({ nu }) => {
    const { install, shell, installed } = setUp(nu);
    expect(await install("len")).toMatchObject(ok);
    expect(await shell(REGISTERED)).toBe("len");

    const running = Bun.spawn([join(installed, "nu_plugin_len"), "--stdio"], { stdin: "pipe" });
    expect(await install()).toMatchObject(ok);
    await running.stdin.end();
    expect(await running.exited).toBe(0);
    expect(await shell("random ulid | str pad 30 | len")).toBe("30");
    expect(readdirSync(installed)).toHaveLength(3);

    expect(await install("--uninstall", "str-tools")).toMatchObject(ok);
    expect(await shell(REGISTERED)).toBe("len ulid");
    for (const _ of ["once", "again"]) expect(await install("--uninstall")).toMatchObject(ok);
    expect([await shell(REGISTERED), existsSync(installed)]).toEqual(["", false]);
  });

  test("refuses an unknown plugin before it changes anything", async () => {
    const { install, installed } = setUp(NEWEST.nu);
    expect(await install("len", "nope")).toMatchObject({ code: 1, stderr: expect.stringContaining("str_tools") });
    expect(existsSync(installed)).toBe(false);
  });

  test("leaves alone what it did not install", async () => {
    const { install, shell, installed } = setUp(NEWEST.nu, "home");
    const [shared, other] = [scratchFolder(), join(scratchFolder(), "nu_plugin_len")];
    writeFileSync(join(shared, "nu_plugin_theirs"), "");
    expect(await install("len", "--dir", shared)).toMatchObject(ok);
    linkSync(join(shared, "nu_plugin_len"), other);
    await shell(`plugin add '${other}'`);
    expect(await install("--uninstall", "--dir", shared)).toMatchObject(ok);
    expect([await shell(REGISTERED), readdirSync(shared), existsSync(installed)]).toEqual([
      "len",
      ["nu_plugin_theirs"],
      false,
    ]);
  });

  test("is what `make install` runs", async () => {
    const { env, shell } = setUp(NEWEST.nu);
    expect(await runProgram(["make", "install"], { cwd: ROOT, env: { ...env, NU: NEWEST.nu } })).toMatchObject({
      code: 0,
    });
    expect(await shell("'four' | len")).toBe("4");
  });
});
