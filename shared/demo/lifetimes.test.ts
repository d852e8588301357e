import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory, runScript } from "../testing/nu.ts";
import { DEMO, ENGINES, NEWEST } from "../testing/support/engines.ts";
import { openShell } from "../testing/support/terminal.ts";

describe.each(ENGINES)("in Nushell $release", ({ nu }) => {
  test.if(process.platform !== "win32")("a handle prevents the idle stop until it is dropped", async () => {
    const config = `$env.config.plugin_gc = {default: {enabled: true, stop_after: 50ms}}
      def running [] { plugin list | get 0.pid | $in != null }`;
    using shell = await openShell(nu, [DEMO], config);
    shell.type(
      "let price = (7 | demo money); " +
        "let count = (do { let it = (demo counter); demo stay false; sleep 500ms; ($it | demo bump).count }); " +
        "while (running) { sleep 20ms }; $'got=($count)/($price.cents)'\r",
    );
    expect(await shell.waitFor(/got=\d+\/\d+|Error/)).toContain("got=1/7");
  });

  test("a handle that Nushell still holds is dropped when the plugin stops", async () => {
    const DEMO_DROPS = join(createTempDirectory(), "drops");
    const script = `let it = (demo counter last); plugin stop demo
      while (try { open --raw $env.DEMO_DROPS | lines | is-empty } catch { true }) { sleep 10ms }`;
    await runScript(nu, [DEMO], script, { env: { DEMO_DROPS } });
    expect(readFileSync(DEMO_DROPS, "utf8")).toBe("last\n");
  });
});

test("a bug shows its stack and its cause on request", async () => {
  const fail = (NU_PLUGIN_BACKTRACE) =>
    runScript(NEWEST.nu, [DEMO], "try { demo caused } catch {|error| $error.debug }", { env: { NU_PLUGIN_BACKTRACE } });
  expect(await fail("1")).toMatch(/Error: outer.*streams\.ts:\d+.*caused by RangeError: inner.*streams\.ts:\d+/s);
  expect(await fail("0")).toMatch(/^(?!.*RangeError).*NU_PLUGIN_BACKTRACE/s);
});
