import { describe, expect, test } from "bun:test";
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { runProgram, scratchFolder } from "../../shared/testing/nu.ts";
import { ENGINES, EVERGREEN, FROM_NPM, ROOT } from "../../shared/testing/support/engines.ts";
import { Home, pinned, scriptPlugin } from "../../shared/testing/support/homes.ts";
import { hello } from "../../shared/testing/support/messages.ts";
import { quote } from "../../shared/value/quote.ts";

const ROWS = "each {|it| $'($it.name) ($it.built_for) ($it.status)' } | str join ', '";
const newest = FROM_NPM.at(-1);

function awkwardFolder() {
  const folder = join(scratchFolder(), `it's a "b" [c] * $(d)`);
  mkdirSync(folder);
  return folder;
}

/** Registered while they fitted, and then left behind as by an upgrade. */
async function setUp({ nu, release }, later) {
  const home = new Home();
  const folder = awkwardFolder();
  const paths = Object.keys(later).map((name) => scriptPlugin(name, pinned(release, "msgpack"), folder));
  await home.run(nu, [EVERGREEN, ...paths].map((path) => `plugin add ${quote(path)}`).join("\n"));
  for (const [name, lines] of Object.entries(later)) {
    if (lines) scriptPlugin(name, lines, folder);
    else rmSync(join(folder, `nu_plugin_${name}`));
  }
  return { home, folder, paths, list: () => home.run(nu, `evergreen list | where name != evergreen | ${ROWS}`) };
}

describe.skipIf(process.platform === "win32")("evergreen", () => {
  test.each(ENGINES)("lists, adds and removes under $release", async (engine) => {
    const { nu, release } = engine;
    const { home, folder, paths, list } = await setUp(engine, {
      ancient: `printf '\\4json${JSON.stringify(hello("0.93.0"))}'`,
      demo: pinned("0.103.0", "msgpack"),
      gone: null,
    });
    expect(await list()).toBe("ancient 0.93.0 unsupported, demo 0.103.0 stale, gone  missing");
    expect(await home.run(nu, `evergreen add | ${ROWS}`)).toBe("demo 0.103.0 bridged");
    await home.run(nu, "plugin rm ancient; plugin rm gone");
    expect(await home.run(nu, "[(2 | demo double) (evergreen add) (evergreen list).1.status] | to nuon")).toBe(
      "[4, [], current]",
    );

    // Rebuilt for this release, it keeps working, and can go back to being direct.
    scriptPlugin("demo", pinned(release, "msgpack"), folder);
    expect(await home.run(nu, "2 | demo double")).toBe("4");
    await home.run(nu, "evergreen rm demo");
    expect(await list()).toBe(`demo ${release} current`);

    scriptPlugin("demo", pinned("0.140.0", "json"), folder);
    expect(await home.run(nu, `evergreen add ${quote(paths[1])} | get filename.0`)).toBe(paths[1]);
    await home.run(nu, "evergreen rm demo");
    expect([await list(), existsSync(paths[1])]).toEqual(["", true]);
  });

  test("one that fails is reported and stays as it was, and the others are added", async () => {
    const { home, paths, list } = await setUp(newest, { bad: "echo junk", good: pinned("0.98.0", "msgpack") });
    const before = readFileSync(home.registry);
    await expect(
      home.run(newest.nu, `evergreen add ${quote(paths[0])} /no/nu_plugin_x ${quote(EVERGREEN)}`),
    ).rejects.toThrow(/not_added.*junk.*missing.*itself/s);
    await expect(home.run(newest.nu, "evergreen rm good")).rejects.toThrow("not_bridged");
    expect(readFileSync(home.registry)).toEqual(before);
    await expect(home.run(newest.nu, `evergreen add ${paths.map(quote).join(" ")}`)).rejects.toThrow(/added:\s+good/);
    expect(await list()).toBe("bad  unsupported, good 0.98.0 bridged");
  });

  test("leaves a plugin under the shell that it was registered with", async () => {
    const { home, folder, list } = await setUp(newest, {});
    const path = join(folder, "nu_plugin_own");
    writeFileSync(path, pinned(newest.release, "json"));
    await home.run(newest.nu, `plugin add --shell /bin/sh ${quote(path)}`);
    expect(await list()).toBe(`own ${newest.release} current`);
    writeFileSync(path, pinned("0.98.0", "json"));
    expect(await home.run(newest.nu, "evergreen add | length")).toBe("0");
    await expect(home.run(newest.nu, `evergreen add ${quote(path)}`)).rejects.toThrow(/no\s+(\|\s+)?room/);
    expect(await list()).toBe("own 0.98.0 unsupported");
  });

  test.each([FROM_NPM[0], newest])(
    "is uninstalled under $release with no entry left pointing at it",
    async (engine) => {
      const home = new Home();
      const install = (flags) => {
        const args = [
          join(ROOT, "scripts/install.nu"),
          "--from",
          dirname(EVERGREEN),
          "--dir",
          join(home.folder, "bin"),
        ];
        return runProgram([engine.nu, ...args, "evergreen", ...flags], { env: home.env });
      };
      const plugins = [
        scriptPlugin("fits", pinned(engine.release, "json")),
        scriptPlugin("old", pinned("0.103.0", "json")),
      ];
      await install([]);
      await home.run(engine.nu, `evergreen add ${plugins.map(quote).join(" ")}`);
      expect(await install(["--uninstall"])).toMatchObject({
        code: 0,
        stdout: expect.stringContaining(plugins[1]),
        stderr: "",
      });
      const left = await home.run(engine.nu, "[(plugin list | select name shell) (2 | demo double)] | to json");
      expect([JSON.parse(left), existsSync(plugins[1])]).toEqual([[[{ name: "fits", shell: null }], 4], true]);
    },
  );

  test("mends an entry whose bridge has gone", async () => {
    const { home, paths, list } = await setUp(newest, { demo: pinned("0.98.0", "msgpack") });
    const old = join(scratchFolder(), "nu_plugin_evergreen");
    copyFileSync(EVERGREEN, old);
    await home.run(newest.nu, `plugin add --shell ${quote(old)} ${quote(paths[0])}`);
    rmSync(old);
    expect(await list()).toBe("demo 0.98.0 stale");
    await home.run(newest.nu, "evergreen add");
    expect(await home.run(newest.nu, "2 | demo double")).toBe("4");
  });

  test.each([FROM_NPM[0], newest])("takes another registry under $release", async (engine) => {
    const { home, list } = await setUp(engine, {});
    const script = `evergreen add --plugin-config other.msgpackz ${quote(scriptPlugin("demo", pinned("0.103.0", "json")))}
      evergreen list --plugin-config other.msgpackz | ${ROWS}`;
    expect([await home.run(engine.nu, script), await list()]).toEqual([
      expect.stringMatching(/demo 0.103.0 bridged$/),
      "",
    ]);
  });
});
