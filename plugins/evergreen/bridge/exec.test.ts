import { describe, expect, test } from "bun:test";
import { ENGINES, EVERGREEN, FROM_NPM } from "../../../shared/testing/support/engines.ts";
import { quote } from "../../../shared/value/quote.ts";
import { ConfigHome, minimalPlugin, pinnedDemo, scriptPlugin } from "../testing/homes.ts";

const { nu: newest, release } = FROM_NPM.at(-1);

/** Whether the process that Nushell started is the plugin's own. */
async function isAside(home, nu, call = "bare 1", before = "") {
  const script = `${before}; let own = (${call}); $own == (plugin list | where pid != null | get 0.pid)`;
  return JSON.parse(await home.run(nu, script));
}

describe.if(process.platform !== "win32")("the bridge steps aside", () => {
  test.each(ENGINES)("for a plugin of $release, and not for another", async ({ nu, release }) => {
    const verdicts = [];
    for (const built of [release.replace(/\d+$/, "7"), "0.103.0"]) {
      verdicts.push(
        await isAside(await new ConfigHome().bridge(nu, scriptPlugin("bare", minimalPlugin(built, "1"))), nu),
      );
    }
    expect(verdicts).toEqual([true, false]);
  });

  test.each([
    ["socket", true],
    ["waits", false],
  ])("for one that is started with `%s`: %p", async (manner, expected) => {
    const home = await new ConfigHome().bridge(newest, scriptPlugin("demo", pinnedDemo(release, "msgpack", manner)));
    expect(await isAside(home, newest, "demo stay true")).toBe(expected);
  });

  test.each(["hide-env NU_VERSION", "$env.NU_VERSION = '0.103.0'", "$env.NU_VERSION = 'junk'"])(
    "not after `%s`, and the plugin works",
    async (before) => {
      const home = await new ConfigHome().bridge(newest, scriptPlugin("bare", minimalPlugin(release, "1")));
      expect(await isAside(home, newest, "bare 1", before)).toBe(false);
    },
  );

  test.each(ENGINES)("under $release only once the signatures are as every release reads them", async (engine) => {
    const { nu } = engine;
    const reader = (engine.minor < 114 ? FROM_NPM.at(-1) : FROM_NPM[0]).nu;
    const path = scriptPlugin("bare", minimalPlugin(engine.release, "1", "range"));
    const home = await new ConfigHome().bridge(nu, path);
    expect([await isAside(home, nu), await isAside(home, reader)]).toEqual([false, false]);

    await home.run(nu, `plugin add ${quote(EVERGREEN)}`);
    await home.runWithStderr(nu, "evergreen add");
    expect([await isAside(home, nu), await isAside(home, reader)]).toEqual([true, false]);

    // As a script does that adds every plugin again.
    const entry = `open ${quote(home.registry)} | get plugins.0`;
    await home.run(nu, `let entry = (${entry}); plugin add --shell $entry.shell $entry.filename`);
    expect(await isAside(home, reader)).toBe(false);
  });

  test.if(process.platform === "linux")("and leaves the plugin's process as Nushell would have", async () => {
    // By built-ins, since a shell blocks signals while it starts a program.
    const blocked = "while read -r line; do case $line in SigBlk*) echo $line;; esac; done </proc/$$/status";
    const report = `{ ${blocked}; ls /proc/$$/fd; pwd; env | sort; } >report`;
    const folder = new ConfigHome().folder;
    const path = scriptPlugin("bare", `${report}; ${minimalPlugin(release, "1")}`, folder);
    const home = await new ConfigHome().bridge(newest, path);
    const script = `bare 1 | ignore; open --raw ${quote(`${folder}/report`)}`;
    const bridged = await home.run(newest, script);
    await home.run(newest, `plugin add ${quote(path)}`);
    expect(bridged).toBe(await home.run(newest, script));
  });
});
