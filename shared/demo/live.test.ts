/** Streams that outlast the reply's timeout. Each case has its own Nushell, so that they can wait concurrently. */
import { describe, expect, spyOn, test } from "bun:test";
import { loadPlugin } from "../testing/index.ts";
import { nuCommand, runProgram } from "../testing/nu.ts";
import { DEMO, ENGINES, NEWEST } from "../testing/support/engines.ts";

const run = (nu, script) => runProgram([...nuCommand(nu, [DEMO]), "-c", script], { env: { DEMO_ENDINGS: "1" } });

describe.concurrent.each([...new Set([ENGINES[0], NEWEST])])("in Nushell $release", ({ nu }) => {
  test.each(["demo quiet", "demo quiet | demo even", "demo quiet | demo double"])(
    "`%s` blocks nothing else, and is cleaned up when the shell exits",
    async (source) => {
      const outcome = await run(nu, `${source} | interleave { [x] } | first 1 | to nuon`);
      expect(outcome).toEqual({ code: 0, stdout: "[x]\n", stderr: "ended quiet\n" });
    },
  );

  test("a `finally` that awaits is waited for, though the shell exits at once", async () => {
    expect((await run(nu, "demo quiet 500 | first 500 | length")).stderr).toBe("ended quiet\n");
  });
});

test("the test kit names a handler that outlives its call, and no other", async () => {
  using errorLog = spyOn(console, "error").mockImplementation(() => undefined);
  const plugin = await loadPlugin(DEMO, NEWEST);
  const pipeline = "[([1 2] | demo stuck | first 2) (demo quiet 500 | first 500 | last)]";
  expect(await plugin.evaluate(pipeline)).toEqual([[1, 2], 499]);
  expect(errorLog.mock.calls).toEqual([
    [expect.stringMatching(/warning: the handler of `demo stuck` is still .*signal/)],
  ]);
});
