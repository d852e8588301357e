import { describe, expect, test } from "bun:test";
import { EARLIEST, ENGINES, EVERGREEN, LATEST } from "../../../shared/testing/support/engines.ts";
import { quote } from "../../../shared/value/quote.ts";
import { ConfigHome, minimalPlugin, pinnedDemo, scriptPlugin } from "../testing/homes.ts";

const { nu: newest, release } = LATEST;

/** Whether the process that Nushell started is now the plugin itself. `call` must return the plugin's process id. */
async function didExec(home, nu, call = "bare 1", before = "") {
  const script = `${before}; let own = (${call}); $own == (plugin list | where pid != null | get 0.pid)`;
  return JSON.parse(await home.run(nu, script));
}

describe.if(process.platform !== "win32")("the bridge", () => {
  test.each(ENGINES)("execs a plugin of exactly $release, and relays any other", async ({ nu, release }) => {
    const results = [];
    for (const built of [release, release.replace(/\d+$/, "7"), "0.103.0"]) {
      const home = await new ConfigHome().bridge(nu, scriptPlugin("bare", minimalPlugin(built, "1")));
      results.push(await didExec(home, nu));
    }
    expect(results).toEqual([true, false, false]);
  });

  test.each([
    ["execs a plugin that uses the local socket", "socket", true],
    ["relays a plugin that waits for the engine's Hello", "waits", false],
  ])("%s", async (_, option, expected) => {
    const home = await new ConfigHome().bridge(newest, scriptPlugin("demo", pinnedDemo(release, "msgpack", option)));
    expect(await didExec(home, newest, "demo stay true")).toBe(expected);
  });

  test.each(["hide-env NU_VERSION", "$env.NU_VERSION = '0.103.0'", "$env.NU_VERSION = 'junk'"])(
    "relays after `%s`",
    async (before) => {
      const home = await new ConfigHome().bridge(newest, scriptPlugin("bare", minimalPlugin(release, "1")));
      expect(await didExec(home, newest, "bare 1", before)).toBe(false);
    },
  );

  test.each(ENGINES)("execs under $release only once the registry has portable signatures", async (engine) => {
    const { nu } = engine;
    const other = (engine.minor < 114 ? LATEST : EARLIEST).nu;
    const path = scriptPlugin("bare", minimalPlugin(engine.release, "1", "range"));
    const home = await new ConfigHome().bridge(nu, path);
    expect([await didExec(home, nu), await didExec(home, other)]).toEqual([false, false]);

    await home.add(nu, EVERGREEN);
    await home.runWithStderr(nu, "evergreen add");
    expect([await didExec(home, nu), await didExec(home, other)]).toEqual([true, false]);

    // A user's script may register every plugin again, passing the marked path to `plugin add`.
    const entry = `open ${quote(home.registry)} | get plugins.0`;
    await home.run(nu, `let entry = (${entry}); plugin add --shell $entry.shell $entry.filename`);
    expect(await didExec(home, other)).toBe(false);
  });
});
