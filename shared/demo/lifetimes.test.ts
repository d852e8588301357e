import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runScript, scratchFolder } from "../testing/nu.ts";
import { DEMO, ENGINES, NEWEST } from "../testing/support/engines.ts";
import { openShell } from "../testing/support/terminal.ts";

describe.each(ENGINES)("in Nushell $release", ({ nu }) => {
  test.if(process.platform !== "win32")("a handle holds off the idle stop until it is dropped", async () => {
    const config = `$env.config.plugin_gc = {default: {enabled: true, stop_after: 50ms}}
      def running [] { plugin list | get 0.pid | $in != null }`;
    using shell = await openShell(nu, [DEMO], config);
    shell.type(
      "let price = (7 | demo money); " +
        "let count = (do { let it = (demo counter); demo stay false; sleep 500ms; ($it | demo bump).count }); " +
        "while (running) { sleep 20ms }; $'got=($count)/($price.cents)'\r",
    );
    expect(await shell.sees(/got=\d+\/\d+|Error/)).toContain("got=1/7");
  });

  test("a handle that is still out is dropped when the plugin stops", async () => {
    const DEMO_DROPS = join(scratchFolder(), "drops");
    await runScript(nu, [DEMO], "let it = (demo counter last); plugin stop demo; sleep 100ms", { env: { DEMO_DROPS } });
    for (let tries = 0; tries < 500 && !existsSync(DEMO_DROPS); tries++) await Bun.sleep(20);
    expect(readFileSync(DEMO_DROPS, "utf8")).toBe("last\n");
  });
});

test("a bug shows its stack and its cause on request", async () => {
  const fail = (NU_PLUGIN_BACKTRACE) =>
    runScript(NEWEST.nu, [DEMO], "try { demo caused } catch {|error| $error.debug }", { env: { NU_PLUGIN_BACKTRACE } });
  expect(await fail("1")).toMatch(/Error: outer.*streams\.ts:\d+.*caused by RangeError: inner.*streams\.ts:\d+/s);
  expect(await fail("0")).toMatch(/^(?!.*RangeError).*NU_PLUGIN_BACKTRACE/s);
});
