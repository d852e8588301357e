/** The tables of `make bench-growth` on endless streams, on oversized input, and on how quickly Ctrl-C takes effect. */
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants } from "node:zlib";
import { defaultNu, nuCommand } from "../../../shared/testing/nu.ts";
import { prose } from "./corpus.ts";
import { cwd, evaluate, executables } from "./measure.ts";
import { isWanted, milliseconds, printHeader, printRow } from "./report.ts";

const megabyte = prose(1e6, "mixed");

export async function printMemoryTable(): Promise<void> {
  const source = "1..COUNT | each {|n| $'東京 é ($n)' }";
  printHeader("Peak MiB", "A tenth", "All", "Ratio");
  for (const [title, plugin, pipeline] of [
    ["A million items through `len`", "len", `${source} | len | math sum`],
    ["A million items through `str pad`", "str_tools", `${source} | str pad 20 | length`],
    ["A million ids through `parse ulid`", "ulid", "ulid stream COUNT | parse ulid | length"],
    [
      "A million ids to a slow reader",
      "ulid",
      "ulid stream | chunks 1000 | each {|_| sleep 10ms; 1 } | first (COUNT // 1000) | length",
    ],
    [
      "A 100 MB byte stream through `len -g`",
      "len",
      "1..(COUNT // 10000) | each { open --raw 1.txt | into binary } | bytes collect | len -g",
    ],
  ] as const) {
    if (!isWanted(`memory: ${title}`)) continue;
    writeFileSync(join(cwd, "1.txt"), megabyte);
    const peak = (count: number): Promise<number> =>
      evaluate(`${pipeline.replace("COUNT", String(count))} | collect | ignore; peak ${plugin}`);
    const [tenth, all] = [await peak(1e5), await peak(1e6)];
    printRow(title, tenth.toFixed(0), all.toFixed(0), (all / tenth).toFixed(2));
  }
}

function writeHugeFiles(): void {
  if (existsSync(join(cwd, "huge.txt"))) return;
  const huge = Buffer.alloc(3e8, "a");
  writeFileSync(join(cwd, "huge.txt"), huge);
  writeFileSync(join(cwd, "huge.br"), brotliCompressSync(huge, { params: { [constants.BROTLI_PARAM_QUALITY]: 3 } }));
}

export async function printLimitTable(): Promise<void> {
  printHeader("Over a limit", "ms", "Peak MiB", "Error");
  for (const [title, plugin, input, code] of [
    ["A 300 MB string", "len", "open --raw huge.txt | decode utf-8", "len"],
    ["A 300 MB file, collected", "str_tools", "null", "open --raw huge.txt | str dedent"],
    ["Nesting of 1,000", "len", "{a: x, b: (1..1000 | reduce -f 0 {|_, inner| [$inner] })}", "len a"],
    ["A width of 10^10", "str_tools", "'a'", "str pad 10000000000"],
    ["A result of 100 GB", "str_tools", '1..100000 | each {|_| "a\\n" } | str join', "str pad 1000000"],
    ["20 million matches in a cell", "str_tools", "[''] | fill -w 20000000 -c a", "str locate a"],
    ["A million clusters in a cell", "str_tools", "[''] | fill -w 1000000 -c a", "str inspect"],
    ["300 MB, compressed", "str_tools", "open --raw huge.br | into binary", "str decompress"],
    ["A distance of 10^12 pairs", "str_tools", "random chars --length 1000000", "str similarity $input"],
  ] as const) {
    if (!isWanted(`limit: ${title}`)) continue;
    writeHugeFiles();
    const { time, peak, message } = await evaluate<{ time: number; peak: number; message: string }>(`
      let input = (${input}); let start = (date now)
      let message = (try { $input | ${code}; 'none' } catch {|error| $error.msg })
      {time: ((date now) - $start | into int), peak: (peak ${plugin}), message: $message}`);
    printRow(title, milliseconds(time), peak.toFixed(0), message);
  }
}

export async function printInterruptTable(): Promise<void> {
  printHeader("Ctrl-C", "ms until the shell exits");
  for (const [title, input, code] of [
    ["An endless output stream", "null", "ulid stream | length"],
    ["Waiting on input", "null", "1.. | each { sleep 1hr } | str align x"],
    [
      "One list of a million",
      "open --raw 1.txt | lines | first 1000 | each {|it| 1..1000 | each {|_| $it | str substring -g ..20 } } | flatten",
      "len -g --unicode-10",
    ],
    ["One string of 100 MB", "open --raw long.txt | decode utf-8", "str wrap --optimal-fit"],
    ["A distance of 10^9 pairs", "random chars --length 31000", "str similarity ($input | str reverse) --all"],
    ["Brotli at its best quality", "random chars --length 100000000", "str compress --quality 11 | bytes length"],
  ] as const) {
    if (!isWanted(`Ctrl-C: ${title}`)) continue;
    writeFileSync(join(cwd, "1.txt"), megabyte.repeat(2));
    if (input.includes("long.txt")) writeFileSync(join(cwd, "long.txt"), megabyte.repeat(100));
    const script = `let input = (${input}); print started; $input | ${code}`;
    const shell = Bun.spawn([...nuCommand(defaultNu(), executables), "-c", script], {
      cwd,
      env: { PWD: cwd },
      stderr: "ignore",
    });
    await shell.stdout.getReader().read();
    await Bun.sleep(2000);
    const start = Bun.nanoseconds();
    const hasFinished = shell.exitCode !== null;
    shell.kill("SIGINT");
    await shell.exited;
    printRow(title, hasFinished ? "finished before Ctrl-C" : milliseconds(Bun.nanoseconds() - start));
  }
}
