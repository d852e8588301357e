import { expect, test } from "bun:test";
import { NEWEST, STR_TOOLS } from "../../shared/testing/support/engines.ts";
import { openShell } from "../../shared/testing/support/terminal.ts";

// Left alone, each would take many seconds and then print its total.
test.skipIf(process.platform === "win32").each([
  ["random chars --length 31000", "str similarity ($text | str reverse) --all | length", 500],
  ["random chars --length 100000000", "str compress --quality 11 | bytes length", 3000],
])("Ctrl-C ends `%s | %s`, and the next command works", async (source, work, wait) => {
  using shell = await openShell(NEWEST.nu, [STR_TOOLS]);
  shell.type(`let text = (${source}); print ('be' + 'gun'); $text | ${work} | $'total=($in)'\r`);
  await shell.sees(/begun/);
  await Bun.sleep(wait);
  shell.type("\x03");
  expect(await shell.sees(/interrupted/i)).not.toMatch(/total=[^(]/);
  await shell.ready();
  shell.type("$'is=(\"v1\" | str increment)'\r");
  await shell.sees(/is=v2/);
});
