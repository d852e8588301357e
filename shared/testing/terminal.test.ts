import { describe, expect, test } from "bun:test";
import { BUNDLED_EXECUTABLES, DEMO, ENGINES } from "./support/engines.ts";
import { waitForCpuTime } from "./support/processes.ts";
import { openShell } from "./support/terminal.ts";

const ALL = [...BUNDLED_EXECUTABLES, DEMO];

describe.skipIf(process.platform === "win32").each(ENGINES)("at the prompt of Nushell $release", ({ nu, minor }) => {
  test("Ctrl-C interrupts each kind of running command, and the next command works", async () => {
    using shell = await openShell(nu, ALL);
    shell.type("demo stay true | $'pid=($in).'\r");
    const pid = Number(/pid=(\d+)\./.exec(await shell.waitFor(/pid=\d+\./))[1]);
    await shell.ready();
    for (const [pipeline, startMarker] of [
      ["ulid stream | enumerate | each {|it| if $it.index == 0 { print ('be' + 'gun') } } | ignore", /begun/],
      [
        "1..2 | each {|n| if $n == 2 { print ('be' + 'gun'); sleep 1hr }; 'a' } | str align x | $'total=($in)'",
        /begun/,
      ],
      [
        "1.. | each {|n| if $n == 2 { print ('be' + 'gun') }; sleep 5ms; 'a' } | to text | len | $'total=($in)'",
        /begun/,
      ],
      ["demo hang wait", /hanging/],
      ["demo hang spin", /hanging/],
      ["demo hang late", /hanging/],
      ["demo spin | math sum", /spinning/],
      ["1..4 | par-each --threads 4 {|_| demo hang spin }", /hanging/],
    ]) {
      shell.type(`${pipeline}\r`);
      await shell.waitFor(startMarker);
      // The first call prints its marker and then blocks the event loop. Wait so that the other calls can arrive.
      if (pipeline.includes("par-each")) await waitForCpuTime(pid, 300);
      shell.type("\x03");
      expect(await shell.waitFor(/PROMPT/)).not.toMatch(/total=[^(]/);
      shell.type("$'is=(21 | demo double)/(ulid stream 1 | len | first)'\r");
      await shell.waitFor(/is=42\/26/);
      await shell.ready();
    }
  });

  test.if(minor >= 108)("Tab completes a flag's fixed choices", async () => {
    using shell = await openShell(nu, ALL);
    shell.type("'a' | str pad 3 --alignment ce\t");
    expect(await shell.waitFor(/center/)).toContain("center");
  });

  test.if(minor >= 109)("Tab requests completions from the plugin", async () => {
    using shell = await openShell(nu, ALL);
    shell.type("demo env DEMO_T\t");
    expect(await shell.waitFor(/DEMO_TWO/)).toContain("DEMO_TWO");
    shell.type("\x03");
    await shell.ready();
    shell.type("demo env DEMO_\t");
    expect(await shell.waitFor(/Half a dozen/)).toContain("DEMO_SIX");
  });
});
