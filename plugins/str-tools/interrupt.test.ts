import { expect, test } from "bun:test";
import { NEWEST, STR_TOOLS } from "../../shared/testing/support/engines.ts";
import { waitForCpuTime } from "../../shared/testing/support/processes.ts";
import { openShell } from "../../shared/testing/support/terminal.ts";

// Without an interrupt, each pipeline would run for many seconds and then print its total.
test.skipIf(process.platform === "win32").each([
  ["random chars --length 31000", "str similarity ($text | str reverse) --all | length", 100],
  ["random chars --length 100000000", "str compress --quality 11 | bytes length", 1500],
])("Ctrl-C ends `%s | %s`, and the next command works", async (source, work, milliseconds) => {
  using shell = await openShell(NEWEST.nu, [STR_TOOLS]);
  shell.type(
    `let text = (${source}); 'a' | str width; print $'pid=(plugin list | get 0.pid).'; $text | ${work} | $'total=($in)'\r`,
  );
  const [, pid] = /pid=(\d+)\./.exec(await shell.waitFor(/pid=\d+\./));
  await waitForCpuTime(Number(pid), milliseconds);
  shell.type("\x03");
  expect(await shell.waitFor(/interrupted/i)).not.toMatch(/total=[^(]/);
  await shell.ready();
  shell.type("$'is=(\"v1\" | str increment)'\r");
  await shell.waitFor(/is=v2/);
});
