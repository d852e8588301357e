/**
 * `make bench-growth`: measures how time and memory grow with the input, how quickly oversized input is rejected, and
 * how quickly Ctrl-C takes effect.
 */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants } from "node:zlib";
import { createTempDirectory, defaultNu, nuCommand, runScript } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../bundled-plugins.ts";
import { prose } from "./corpus.ts";
import { isWanted, milliseconds, PEAK, printHeader, printRow } from "./report.ts";

const cwd = createTempDirectory();
const executables = ["len", "ulid", "str_tools"].map((name) => join(ROOT, `dist/nu_plugin_${name}`));

async function evaluate<T>(script: string): Promise<T> {
  return JSON.parse(await runScript(defaultNu(), executables, `${PEAK}\n${script} | to json`, { cwd }));
}

const megabyte = prose(1e6, "mixed");
const INPUT_SHAPES: Readonly<Record<string, (scale: number) => string>> = {
  "10 MB of lines": (scale) => megabyte.repeat(scale),
  "One 10 MB line": (scale) => megabyte.replaceAll("\n", "\t").repeat(scale),
  "100,000 marks": (scale) => `a${"\u0301\u0323".repeat(5000 * scale)} b`,
  "100,000 escapes": (scale) => Array.from({ length: 10_000 * scale }, (_, n) => `\x1b[38;5;${n % 256}ma `).join(""),
};

const TEXT_COMMANDS = [
  ...["len", "len -c", "len -g", "len -w", "len -g --unicode-10", "str width", "str pad 2000 -a center"],
  ...["str truncate 80 -p middle", "str truncate 50000 -u bytes", "str slice 5..-5", "str wrap", "str wrap -o"],
  ...["str wrap -o -w 100000", "str align ,", "str expand-tabs", "str indent x", "str dedent", "str graphemes"],
  ...["str words", "str locate a", "str inspect", "str reveal", "str normalize", "str casefold", "str unaccent"],
  ...["str deunicode", "str slug", "str slug --unicode", "str clean", "str clean --redraws"],
  ...["str wrap --hang --refill", "str truncate 80 --words", "str unaccent --all"],
  ...["str after , --last", "str before ,", "str between , .", "str common-prefix $text", "$in + '1' | str increment"],
  ...["str similarity kitten --all", "str similarity $text -a jaro", "str shl-split", "str shl-quote", "str unescape"],
  ...["str unescape --html", "str compress | str decompress", "str align -s ,", "str truncate -w 80 --pad"],
  ...["str wrap --reflow", "str escape", "str escape --html", "str unescape --bytes", "str align -s , -a numbers"],
  "str compress -g | str decompress -g",
];

/**
 * Commands that get only a fraction of a long input. The first two would exceed the size limit, and the last is slow.
 */
const INPUT_FRACTIONS: Readonly<Record<string, number>> = {
  "str inspect": 0.05,
  "str graphemes": 0.5,
  "len -g --unicode-10": 0.1,
};

const ULID_COMMANDS = [
  ...["parse ulid", "ulid validate", "ulid normalize", "ulid inspect", "ulid to-uuid | ulid from-uuid"],
  ...["ulid to-bytes | ulid from-bytes", "parse ulid | random ulid -m"],
];

const bestOfTwo = (code: string): string => `(1..2 | each {|_| ${code} | into int } | math min)`;

function formatGrowth([small, large]: readonly [number, number]): string {
  return `${milliseconds(large)} (×${(large / small).toFixed(1)})`;
}

async function printTimeTable(): Promise<void> {
  printHeader("ms (× a tenth of the input)", ...Object.keys(INPUT_SHAPES));
  for (const command of TEXT_COMMANDS.filter(isWanted)) {
    const cells: string[] = [];
    for (const make of Object.values(INPUT_SHAPES)) {
      for (const scale of [1, 10]) {
        const text = make(scale);
        const fraction = text.length > 5e4 * scale ? (INPUT_FRACTIONS[command] ?? 1) : 1;
        writeFileSync(join(cwd, `${scale}.txt`), text.slice(0, text.length * fraction));
      }
      const time = bestOfTwo(`$text | timeit { ${command} }`);
      cells.push(
        formatGrowth(
          await evaluate(`[1 10] | each {|n| let text = (open --raw $'($n).txt' | decode utf-8); ${time} }`),
        ),
      );
    }
    printRow(`\`${command}\``, ...cells);
  }
  printHeader("ms (× a tenth of the input)", "200,000 ids");
  for (const command of ULID_COMMANDS.filter(isWanted)) {
    const time = bestOfTwo(`$ids | timeit { ${command} }`);
    printRow(
      `\`${command}\``,
      formatGrowth(await evaluate(`[20000 200000] | each {|n| let ids = (ulid stream $n); ${time} }`)),
    );
  }
}

async function printMemoryTable(): Promise<void> {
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

async function printLimitTable(): Promise<void> {
  printHeader("Over a limit", "ms", "Peak MiB", "Error");
  for (const [title, plugin, input, code] of [
    ["A 300 MB string", "len", "open --raw huge.txt | decode utf-8", "len"],
    ["A 300 MB file, collected", "str_tools", "null", "open --raw huge.txt | str dedent"],
    ["Nesting of 1,000", "len", "{a: x, b: (1..1000 | reduce -f 0 {|_, inner| [$inner] })}", "len a"],
    ["A width of 10^10", "str_tools", "'a'", "str pad 10000000000"],
    ["A result of 100 GB", "str_tools", '1..100000 | each {|_| "a\\n" } | str join', "str pad 1000000"],
    ["300 MB, compressed", "str_tools", "open --raw huge.br | into binary", "str decompress"],
    ["A distance of 10^12 pairs", "str_tools", "random chars --length 1000000", "str similarity $input"],
  ] as const) {
    if (!isWanted(`limit: ${title}`)) continue;
    const { time, peak, message } = await evaluate<{ time: number; peak: number; message: string }>(`
      let input = (${input}); let start = (date now)
      let message = (try { $input | ${code}; 'none' } catch {|error| $error.msg })
      {time: ((date now) - $start | into int), peak: (peak ${plugin}), message: $message}`);
    printRow(title, milliseconds(time), peak.toFixed(0), message);
  }
}

async function printInterruptTable(): Promise<void> {
  writeFileSync(join(cwd, "long.txt"), megabyte.repeat(100));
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

const huge = Buffer.alloc(3e8, "a");
writeFileSync(join(cwd, "huge.txt"), huge);
writeFileSync(join(cwd, "huge.br"), brotliCompressSync(huge, { params: { [constants.BROTLI_PARAM_QUALITY]: 3 } }));
await printTimeTable();
await printMemoryTable();
await printLimitTable();
await printInterruptTable();
