/**
 * `make bench-growth`: measures how the CPU time and memory of every command grow with its input. The commands are
 * listed by the plugins themselves, and `growth-cases.ts` gives their arguments. `limits.ts` prints the last tables.
 *
 * `ROWS=PATTERN` selects rows by titles such as `str wrap --reflow: short lines`. `TEXT=FILE` adds a text of your own,
 * and `DIST=DIR` measures another build.
 */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../bundled-plugins.ts";
import { colouredLog, phrases, prose, shortLines } from "./corpus.ts";
import { CASES, type GrowthCase, type Peer } from "./growth-cases.ts";
import { printInterruptTable, printLimitTable, printMemoryTable } from "./limits.ts";
import { type Cost, cwd, evaluate, executables, measureProgram, measureRuns, type Run } from "./measure.ts";
import { peerPath } from "./peers.ts";
import { isWanted, printHeader, printRow } from "./report.ts";

/** Returns the Markdown files of our dependencies, which no command has been tuned to. */
function realMarkdown(): string {
  const files = [...new Bun.Glob("node_modules/**/*.md").scanSync({ cwd: ROOT, absolute: true })].sort();
  return files.map((file) => readFileSync(file, "utf8")).join("\n");
}

const sixScripts = prose(2e6, "mixed");

/** Each is repeated or cut to the size of a run. */
const TEXTS: Readonly<Record<string, string>> = {
  "six scripts": sixScripts,
  "coloured log": colouredLog(2e6),
  "short lines": shortLines(7e5),
  "one line": sixScripts.replaceAll("\n", "\t"),
  "real Markdown": realMarkdown(),
  "stacked marks": `a${"\u0301\u0323".repeat(25_000)} b\n`,
  ...(process.env.TEXT && { "your text": readFileSync(process.env.TEXT, "utf8") }),
};

/** The small, usual and large size of each kind of input, and how many calls are timed at each. */
const TEXT_BYTES = [200, 2e6, 2e7];
const ROW_COUNTS = [10, 1e4, 1e5];
const CALLS = [100, 1, 1];

const STREAMED_ITEMS = 100_000;

/** The memory that a command may use on a text, in MiB, for a size of its input and output in MiB. */
const memoryBound = (data: number): number => 100 + 10 * data;

interface Input {
  readonly title: string;
  /** The key in `TEXTS`. Without one, the input is made of rows. */
  readonly text?: string;
  /** How the input reaches the command, if not as one string or one list. */
  readonly form?: "file" | "column" | "stream";
}

function inputsFor({ takes }: GrowthCase): Input[] {
  if (takes === "nothing") return [{ title: "no input" }];
  const texts = Object.keys(TEXTS).map((text): Input => ({ title: text, text }));
  return [
    ...(takes === "ids" ? [] : [...texts, { title: "a file", text: "six scripts", form: "file" } as const]),
    { title: "a list" },
    { title: "a column", form: "column" },
    { title: "a stream", form: "stream" },
  ];
}

/** Returns a file with the input. Preparing it in the measured plugin would add to that plugin's peak memory. */
async function saveInput({ text }: Input, size: number, { takes, prepare = "collect" }: GrowthCase): Promise<string> {
  const file = `${Bun.hash([text, size, takes, prepare].join())}.${text ? "bin" : "msgpack"}`;
  if (existsSync(join(cwd, file))) return file;
  let source = `open --raw phrases.txt | lines | first ${size}`;
  if (takes) source = takes === "ids" ? `ulid stream ${size}` : String(size);
  if (text) {
    // A streaming decoder leaves out a character that the cut has split.
    writeFileSync(join(cwd, "text.txt"), new TextDecoder().decode(Buffer.alloc(size, TEXTS[text]), { stream: true }));
    source = "open --raw text.txt | decode utf-8";
  }
  await evaluate(`${source} | ${prepare} | save ${file}; null`);
  return file;
}

function toRun({ text, form }: Input, file: string, code: string, calls: number): Run {
  const input = text ? `open --raw ${file} | collect` : `open ${file}`;
  if (form === "file") return { input, code: `open --raw ${file} | ${code}`, calls };
  if (form === "stream") return { input, code: `every 1 | ${code}`, calls };
  if (form === "column") return { input: `${input} | enumerate | insert size 1kb`, code: `${code} item`, calls };
  return { input, code, calls };
}

async function measurePeer(peer: Peer, input: Input, file: string, suffix: string): Promise<Cost | undefined> {
  if ("program" in peer) return input.text ? measureProgram(peer.program, file) : undefined;
  const plugin = peer.plugin && peerPath(peer.plugin);
  // The Rust plugins take one value in each call, so they are timed on a list only, with `each`.
  const needsLoop = plugin && !input.text;
  if (plugin && (!existsSync(plugin) || (needsLoop && input.form))) return undefined;
  const code = needsLoop ? `each { ${peer.code} }` : peer.code + suffix;
  // A peer that cannot take this input has no figure.
  const results = await measureRuns([toRun(input, file, code, 1)], plugin).catch(() => []);
  return results[0];
}

function describePeer(peer: Peer): string {
  return "program" in peer ? `\`^${peer.program.join(" ")}\`` : `${peer.plugin ? "Rust" : `\`${peer.code}\``}`;
}

function formatTime(milliseconds: number): string {
  return milliseconds.toFixed(milliseconds < 1 ? 2 : 0);
}

/** Prints one row. Returns false if the command used more memory than it may. */
async function printGrowth(command: string, plugin: string, growthCase: GrowthCase, input: Input): Promise<boolean> {
  const { streams, share = 1, peer } = growthCase;
  const suffix = streams && input.text ? ` | first ${STREAMED_ITEMS}` : "";
  const files: string[] = [];
  for (const [index, size] of (input.text ? TEXT_BYTES : ROW_COUNTS).entries()) {
    files.push(await saveInput(input, index === 0 ? size : size * share, growthCase));
  }
  const runs = files.map((file, index) => toRun(input, file, command + suffix, CALLS[index] as number));
  const results = await measureRuns(runs, plugin);
  const isWithinBound = !input.text || results.every(({ peak, data }) => peak <= memoryBound(data));
  const theirs = peer && (await measurePeer(peer, input, files[1] as string, suffix));
  printRow(
    `\`${command}\`: ${input.title}${share === 1 ? "" : ` (${share} of it)`}`,
    ...results.map(({ cpu, isRefused }) => formatTime(cpu) + (isRefused ? ", refused" : "")),
    ...results.slice(1).map(({ peak }) => peak.toFixed(0)),
    input.text ? memoryBound(results.at(-1)?.data ?? 0).toFixed(0) + (isWithinBound ? "" : ", **over**") : "",
    ...(theirs ? [describePeer(peer), formatTime(theirs.cpu), theirs.peak.toFixed(0)] : ["", "", ""]),
  );
  return isWithinBound;
}

writeFileSync(join(cwd, "phrases.txt"), phrases(1e5).join("\n"));
console.log("Small, usual and large are 200 B, 2 MB and 20 MB of text, or 10, 10,000 and 100,000 rows.");
console.log("Times are ms of CPU in Nushell and the plugin together, and memory is the plugin's peak in MiB.");
console.log(`A peer gets the usual size. Of a streamed result, the first ${STREAMED_ITEMS} items are read.`);
printHeader("Work", "Small", "Usual", "Large", "MiB, usual", "MiB, large", "Bound", "Peer", "Its time", "Its MiB");
for (const plugin of executables) {
  for (const name of await evaluate<string[]>("scope commands | where type == plugin | get name", [plugin])) {
    for (const growthCase of CASES[name] ?? [{}]) {
      const command = `${name} ${growthCase.args ?? ""}`.trim();
      for (const input of inputsFor(growthCase).filter(({ title }) => isWanted(`${command}: ${title}`))) {
        if (!(await printGrowth(command, plugin, growthCase, input))) process.exitCode = 1;
      }
    }
  }
}
await printMemoryTable();
await printLimitTable();
await printInterruptTable();
