import { expect, test } from "bun:test";
import { runScript } from "../../testing/nu.ts";
import { DEMO, ENGINES } from "../../testing/support/engines.ts";

test.each(ENGINES)("on $release, `spawn` searches the current PATH and not the inherited one", async ({ nu }) => {
  // On Windows, Nushell lists an inherited `PATH` beside its own `Path`. Their order is random, so the call is repeated.
  const script = `$env.PATH = [($nu.current-exe | path dirname)]
    1..12 | each {|_| demo start ($nu.current-exe | path basename) '--version' | decode | str trim } | uniq
    | $in == [(version).version]`;
  const env = { Path: undefined, PATH: process.env.PATH };
  expect((await runScript(nu, [DEMO], script, { env })).trim()).toBe("true");
});
