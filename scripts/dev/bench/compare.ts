/**
 * `make bench`: times our plugins against Rust plugins and built-in commands, in the same Nushell.
 *
 * `ROWS=PATTERN` selects rows. `BASELINE=DIR` adds another build of our plugins to every row, such as the `dist`
 * directory of the last release. `ROUNDS=N` sets the number of rounds, for a closer look at a noisy row.
 *
 * `rows.ts` lists the comparisons, `corpus.ts` generates their input, and `peers.ts` builds the Rust plugins. The
 * subdirectories are reference programs: `yardstick` (`len` in Rust), `bare` (a plugin without our core), `noop` (a
 * plugin on our core that does no work) and `passthrough` (a bridge that translates nothing).
 */
import { copyFileSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { compile } from "../../../shared/build/compile.ts";
import { createTempDirectory, defaultNu, runProgram } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../bundled-plugins.ts";
import { builtFor } from "../bridge/builds.ts";
import { names, phrases, prose } from "./corpus.ts";
import { buildRustPeers } from "./peers.ts";
import { formatSpread, isWanted, median, milliseconds, PEAK, printHeader, printRow } from "./report.ts";
import { type Contender, OLDER_RELEASES, ROWS, type Row } from "./rows.ts";

const directory = createTempDirectory();
const baseline = process.env.BASELINE ? resolve(process.env.BASELINE) : undefined;

/** The names of the plugins that `register` has added. */
const registered = new Set<string>();

async function runNu(script: string): Promise<string> {
  const { code, stdout, stderr } = await runProgram([defaultNu(), "--no-config-file", "-c", script], {
    cwd: directory,
  });
  if (code !== 0) throw new Error(stderr);
  return stdout;
}

/**
 * Contenders share command names, so each is registered under a unique plugin name and loaded only in its own scope.
 */
async function register(executable: string, name: string, flags = ""): Promise<void> {
  copyFileSync(executable, join(directory, `nu_plugin_${name}`));
  await runNu(`plugin add --plugin-config registry.msgpackz ${flags} ./nu_plugin_${name}`);
  registered.add(name);
}

/** Uses Bun directly, with the settings of a plugin, because `compile` would add our core to the program. */
async function buildBareProgram(outfile: string): Promise<void> {
  const options: object = { outfile, aot: true, trim: true };
  rmSync(outfile);
  await Bun.build({
    entrypoints: [join(import.meta.dir, "bare/main.ts")],
    compile: options as Bun.CompileBuildOptions,
  });
}

function executablesIn(dist: string): string[] {
  return readdirSync(dist).filter((file) => file.startsWith("nu_plugin_"));
}

/** Registers one build of our plugins, and the Rust plugins in `bridged` on its bridge. Each name gets the prefix. */
async function registerBuild(dist: string, prefix: string, bridged: ReadonlyMap<string, string>): Promise<void> {
  for (const file of executablesIn(dist)) await register(join(dist, file), file.replace("nu_plugin_", prefix));
  for (const [name, executable] of bridged) {
    await register(executable, `${prefix}bridged_${name}`, `--shell ./nu_plugin_${prefix}evergreen`);
  }
}

/** Builds and registers every contender. */
async function registerContenders(): Promise<void> {
  const peers = buildRustPeers();
  for (const [name, executable] of peers) await register(executable, `rust_${name}`);
  await register((await compile(join(ROOT, "shared/demo"), createTempDirectory())).executable, "demo");

  const noop = await compile(join(import.meta.dir, "noop"), createTempDirectory());
  await register(noop.executable, "noop");
  // The bare program cannot send signatures, so it replaces a copy of `noop` that is already registered.
  await register(noop.executable, "bare");
  await buildBareProgram(join(directory, "nu_plugin_bare"));

  const bridged = new Map<string, string>();
  const yardstick = peers.get("yardstick");
  if (yardstick && ROWS.some(({ title, plugin }) => plugin.startsWith("bridged") && isWanted(title))) {
    await compile(join(import.meta.dir, "passthrough"), directory);
    await register(yardstick, "copied", "--shell ./nu_plugin_passthrough");
    bridged.set("same", yardstick);
    for (const [name, release] of Object.entries(OLDER_RELEASES)) {
      bridged.set(name, builtFor(join(import.meta.dir, "yardstick"), release, "release"));
    }
  }

  await registerBuild(join(ROOT, "dist"), "", bridged);
  if (!baseline) return;
  await registerBuild(baseline, "baseline_", bridged);
  // The demo plugin is not shipped. `make test` builds it next to `dist`.
  const demo = join(baseline, "../.cache/nu_plugin_demo");
  if (existsSync(demo)) await register(demo, "baseline_demo");
}

function writeInputFiles(): void {
  const allNames = names(100_000);
  writeFileSync(join(directory, "names.txt"), allNames.join("\n"));
  writeFileSync(join(directory, "fewer-names.txt"), allNames.slice(0, 20_000).join("\n"));
  writeFileSync(join(directory, "phrases.txt"), phrases(100_000).join("\n"));
  writeFileSync(join(directory, "prose.txt"), prose(1e6, "latin"));
  writeFileSync(join(directory, "large.txt"), prose(1e6, "mixed").repeat(16));
}

interface Measurement {
  readonly contender: Contender;
  /** The time of each round, in nanoseconds. */
  readonly times: readonly number[];
  readonly peak: number | null;
}

/**
 * Runs each contender once to warm it up and to compare its result. The timed rounds then run the contenders in a
 * random order, so that changes in the machine's load affect them equally.
 */
async function measure(row: Row, contenders: readonly Contender[]): Promise<Measurement[]> {
  const closureFor = ({ plugin }: Contender, code: string): string =>
    `{|| ${plugin ? `plugin use --plugin-config registry.msgpackz ${plugin};` : ""} ${code.replaceAll("{plugin}", plugin ?? "")} }`;
  const forEachContender = (code: (contender: Contender) => string): string =>
    `([${contenders.map((each) => closureFor(each, code(each))).join("\n")}]
      | enumerate | shuffle | update item {|it| do $it.item } | sort-by index | get item)`;
  const stop = ({ plugin }: Contender): string => (row.cold ? `plugin stop ${plugin}; sleep 20ms;` : "");
  const pipe = row.input ? "$input |" : "null |";
  const report = JSON.parse(
    await runNu(`${PEAK}
      $env.config.plugin_gc.default.enabled = false
      let input = (${row.input ?? "null"})
      let results = ${forEachContender(({ isFloor, code }) => `${pipe} ${code} | ${(!isFloor && row.compare) || "collect"} | to msgpack | hash md5`)}
      let rounds = (1..${Number(process.env.ROUNDS) || (row.rounds ?? 7)} | each {|_| ${forEachContender((each) => `${stop(each)} ${pipe} timeit { ${each.code} | collect } | into int`)} })
      {results: $results, rounds: $rounds, peaks: ${forEachContender(({ plugin }) => `peak '${plugin ?? ""}'`)}} | to json`),
  ) as { results: string[]; rounds: number[][]; peaks: (number | null)[] };

  return contenders.map((contender, index) => {
    if (!contender.isFloor && report.results[index] !== report.results[0]) {
      throw new Error(`${row.title}: ${contender.label} returned a different result from our plugin`);
    }
    const times = report.rounds.map((round) => round[index] as number);
    return { contender, times, peak: report.peaks[index] ?? null };
  });
}

function formatVerdict(goal: string, isMet: boolean): string {
  return `${goal}, ${isMet ? "met" : "**missed**"}`;
}

/** Returns the cells that compare our times with a contender's. Only times of the same round are compared. */
function formatComparison(ours: Measurement, { contender, times }: Measurement): string[] {
  const { label, target, extraMs } = contender;
  const ratios = times.map((time, round) => (ours.times[round] as number) / time);
  const extra = median(times.map((time, round) => (ours.times[round] as number) - time)) / 1e6;
  let verdict = "";
  if (target !== undefined) verdict = formatVerdict(String(target), median(ratios) <= target);
  if (extraMs !== undefined)
    verdict = formatVerdict(`${extra.toFixed(0)} ms extra, limit ${extraMs}`, extra <= extraMs);
  return [label, milliseconds(median(times)), formatSpread(ratios, (ratio) => ratio.toFixed(2)), verdict];
}

async function printComparisons(row: Row): Promise<void> {
  const { title, plugin, code } = row;
  const contenders = [
    { label: "ours", plugin, code },
    ...row.others,
    { label: "baseline", plugin: `baseline_${plugin}`, code },
  ].filter((contender) => !contender.plugin || registered.has(contender.plugin));
  const [ours, ...others] = (await measure(row, contenders)) as [Measurement, ...Measurement[]];
  const ourCells = [title, formatSpread(ours.times, milliseconds), ours.peak?.toFixed(0) ?? "?"];
  if (others.length === 0) printRow(...ourCells, "", "", "", "");
  for (const [index, other] of others.entries()) {
    printRow(...ourCells.map((cell) => (index === 0 ? cell : "")), ...formatComparison(ours, other));
  }
}

await registerContenders();
writeInputFiles();
console.log(
  `Nushell ${(await runNu("(version).version")).trim()}. Times are in ms; a ratio is ours divided by theirs.`,
);
console.log("Each figure is the median of the rounds. In brackets is the range of the middle half of the rounds.");
if (!registered.has("rust_yardstick"))
  console.log("Cargo is not installed, so there are no Rust plugins to compare with.");

printHeader("Work", "Ours", "Peak MiB", "Against", "Theirs", "Ratio", "Target");
for (const row of ROWS) if (isWanted(row.title) && registered.has(row.plugin)) await printComparisons(row);

const builds = [join(ROOT, "dist"), ...(baseline ? [baseline] : [])];
printHeader("Executable", "MB", ...(baseline ? ["Baseline"] : []));
for (const file of executablesIn(join(ROOT, "dist"))) {
  const sizes = builds.map((dist) => statSync(join(dist, file), { throwIfNoEntry: false })?.size);
  printRow(`\`${file}\``, ...sizes.map((size) => (size === undefined ? "" : (size / 1e6).toFixed(1))));
}
