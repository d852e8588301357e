/** Backpressure, deadlocks, memory use and floods of calls, under real Nushell releases. */
import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { createTempDirectory, nuCommand, runProgram, runScript } from "../testing/nu.ts";
import { DEMO, ENGINES, LEN, NEWEST, STR_TOOLS } from "../testing/support/engines.ts";
import { openShell } from "../testing/support/terminal.ts";

const IS_UNIX = process.platform !== "win32";

const HANDLES_AND_LARGE_VALUES = `let large = ('' | fill -w 2000 | str replace --all ' ' ('' | fill -w 1000))
  1..6 | par-each --threads 6 {|n|
    if $n mod 2 == 0 { 4000 | demo counter | demo bump | length } else { 1..4 | each { $large | demo echo | str length } | math sum }
  } | sort | to nuon`;

describe.each(ENGINES)("under Nushell $release", ({ nu }) => {
  test("thousands of handles are dropped while results are still being sent", async () => {
    expect((await runScript(nu, [DEMO], "5000 | demo counter | demo bump | length")).trim()).toBe("5000");
  });

  test.if(IS_UNIX)("Ctrl-C stops a loop that calls a plugin for each row, and the plugin still works", async () => {
    using shell = await openShell(nu, [LEN]);
    // Repeated, since Ctrl-C may arrive during a call or between two.
    for (let attempt = 0; attempt < 5; attempt++) {
      shell.type(`1.. | each {|n| if $n == 500 { print $'row ($n)' }; 'four' | len } | length\r`);
      await shell.waitFor(/row 500/);
      shell.type("\x03");
      await shell.ready();
      shell.type(`$"length ('four' | len)"\r`);
      await shell.waitFor(/length 4/);
      await shell.ready();
    }
  });
});

test("thousands of handles are dropped in several threads while large values are sent", async () => {
  expect((await runScript(NEWEST.nu, [DEMO], HANDLES_AND_LARGE_VALUES)).trim()).toBe(
    "[4000, 4000, 4000, 8000000, 8000000, 8000000]",
  );
});

test.if(process.platform === "linux")(
  "large items after small ones, to a slow reader, take under 200 MiB",
  async () => {
    const script = `let large = ('' | fill -w 250 | str replace --all ' ' ('' | fill -w 1000 -c A))
    1..3600 | each {|n| if $n <= 2500 { 'a' } else { $large } } | str casefold
      | each {|text| if $text != a { sleep 2ms }; 1 } | length | print
    open --raw $'/proc/(plugin list | get 0.pid)/status' | parse --regex 'VmHWM:\\s+(?<size>\\d+)' | get 0.size`;
    const [count, kibibytes] = (await runScript(NEWEST.nu, [STR_TOOLS], script)).trim().split("\n").map(Number);
    expect(count).toBe(3600);
    expect(kibibytes).toBeLessThan(200 * 1024);
  },
);

test.if(process.platform === "linux")("200 MB written and read back in a line format take under 150 MiB", async () => {
  const script = `let row = {text: ('' | fill -w 50 | str replace --all ' ' ('' | fill -w 1000 -c A))}
    1..4000 | each { $row } | to demo-lines | from demo-lines | get text | str length | math sum | print
    open --raw $'/proc/(plugin list | get 0.pid)/status' | parse --regex 'VmHWM:\\s+(?<size>\\d+)' | get 0.size`;
  const [size, kibibytes] = (await runScript(NEWEST.nu, [DEMO], script)).trim().split("\n").map(Number);
  expect(size).toBe(200e6);
  expect(kibibytes).toBeLessThan(150 * 1024);
});

test.if(IS_UNIX)("a plugin starts though stderr is a named pipe that nobody reads", async () => {
  const shell = 'mkfifo pipe; exec 3<>pipe 2>pipe 3<&-; exec "$@"';
  const command = ["sh", "-c", shell, "sh", ...nuCommand(NEWEST.nu, [LEN]), "-c", "'four' | len"];
  expect((await runProgram(command, { cwd: createTempDirectory() })).stdout.trim()).toBe("4");
});

test.if(IS_UNIX)("a plugin exits if its stdin is a named pipe that has no writer", async () => {
  const pipe = join(createTempDirectory(), "pipe");
  const shell = 'mkfifo "$1"; exec 3<>"$1" <"$1" 3<&-; exec "$0" --stdio';
  expect(await runProgram(["sh", "-c", shell, LEN, pipe])).toEqual({ code: 0, stdout: "\x07msgpack", stderr: "" });
});
