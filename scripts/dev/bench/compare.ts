/**
 * `make bench`: times our plugins against Rust plugins and built-in commands, in the same Nushell.
 *
 * `rows.ts` lists the comparisons, `corpus.ts` generates their input, and `peers.ts` builds the Rust plugins. The
 * subdirectories are baseline programs: `yardstick` (`len` in Rust), `noop` (a plugin that does no work), `passthrough`
 * (a bridge that translates nothing) and `empty` (Bun's start-up time).
 */
import { copyFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { compile } from "../../../shared/build/compile.ts";
import { defaultNu, runProgram, scratchFolder } from "../../../shared/testing/nu.ts";
import { bundledPlugins, ROOT } from "../../bundled-plugins.ts";
import { builtFor } from "../bridge/builds.ts";
import { names, phrases, prose } from "./corpus.ts";
import { buildRustPeers } from "./peers.ts";
import { isWanted, median, milliseconds, PEAK, printHeader, printRow } from "./report.ts";
import { type Contender, OLDER_RELEASES, ROWS, type Row } from "./rows.ts";

const directory = scratchFolder();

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
}

/** Builds and registers every contender, and writes the input files. Returns the Rust plugins that are available. */
async function prepare(): Promise<Map<string, string>> {
  const peers = buildRustPeers();
  for (const [name, executable] of peers) await register(executable, `rust_${name}`);
  await register((await compile(join(import.meta.dir, "noop"), scratchFolder())).executable, "noop");
  await compile(join(import.meta.dir, "empty"), directory);
  for (const plugin of bundledPlugins()) {
    const { executable } = await compile(plugin, scratchFolder(), { jit: true });
    const name = basename(executable).replace("nu_plugin_", "");
    await register(executable, `jit_${name}`);
    await register(join(ROOT, "dist", basename(executable)), name);
  }
  for (const jit of [false, true]) {
    const { executable } = await compile(join(ROOT, "shared/demo"), scratchFolder(), { jit });
    await register(executable, jit ? "jit_demo" : "demo");
  }
  const yardstick = peers.get("yardstick");
  if (yardstick) {
    await compile(join(import.meta.dir, "passthrough"), directory);
    await register(yardstick, "copied", "--shell ./nu_plugin_passthrough");
    const builds = Object.entries(OLDER_RELEASES).map(([name, release]) => ({
      name,
      executable: builtFor(join(import.meta.dir, "yardstick"), release, "release"),
    }));
    for (const { name, executable } of [{ name: "same", executable: yardstick }, ...builds]) {
      for (const build of ["", "jit_"]) {
        await register(executable, `${build}bridged_${name}`, `--shell ./nu_plugin_${build}evergreen`);
      }
    }
  }
  writeFileSync(join(directory, "names.txt"), names(100_000).join("\n"));
  writeFileSync(join(directory, "phrases.txt"), phrases(100_000).join("\n"));
  writeFileSync(join(directory, "prose.txt"), prose(1e6, "latin"));
  writeFileSync(join(directory, "large.txt"), prose(1e6, "mixed").repeat(64));
  return peers;
}

interface Timing {
  readonly time: number;
  readonly peak: number | null;
}

/**
 * Runs each contender once to warm it up and to compare its result. The timed rounds then alternate between the
 * contenders, so that changes in the machine's load affect them equally.
 */
async function measure(row: Row, contenders: readonly Contender[]): Promise<Timing[]> {
  const inOwnScope = ({ plugin }: Contender, code: string): string =>
    `(do { ${plugin ? `plugin use --plugin-config registry.msgpackz ${plugin};` : ""} ${code.replaceAll("{plugin}", plugin ?? "")} })`;
  const forEachContender = (code: (contender: Contender) => string): string =>
    `[${contenders.map((each) => inOwnScope(each, code(each))).join("\n")}]`;
  const stop = ({ plugin }: Contender): string =>
    row.cold ? `${plugin ? `plugin stop ${plugin};` : ""} sleep 30ms;` : "";
  const pipe = row.input ? "$input |" : "";
  const report = JSON.parse(
    await runNu(`${PEAK}
      $env.config.plugin_gc.default.enabled = false
      let input = (${row.input ?? "null"})
      let results = ${forEachContender(({ plugin, code }) => `${pipe} ${code} | ${(plugin !== "noop" && row.compare) || "collect"} | to msgpack | hash md5`)}
      let rounds = (1..${row.rounds ?? 7} | each {|_| ${forEachContender((each) => `${stop(each)} ${pipe} timeit { ${each.code} | collect } | into int`)} })
      {results: $results, rounds: $rounds, peaks: ${forEachContender(({ plugin }) => `peak '${plugin ?? ""}'`)}} | to json`),
  ) as { results: string[]; rounds: number[][]; peaks: (number | null)[] };

  return contenders.map(({ label, plugin }, index) => {
    if (plugin !== "noop" && report.results[index] !== report.results[0]) {
      throw new Error(`${row.title}: ${label} returned a different result from our plugin`);
    }
    return { time: median(report.rounds.map((round) => round[index] as number)), peak: report.peaks[index] ?? null };
  });
}

const peers = await prepare();
console.log(
  `Nushell ${(await runNu("(version).version")).trim()}. Medians in ms; a ratio is our time divided by theirs.`,
);
if (peers.size === 0)
  console.log("Cargo is not installed, so there are no Rust peers: only the built-ins are compared.");

printHeader("Work", "Ours", "JIT build", "Peak MiB (JIT)", "Against", "Theirs", "Ratio", "Target");
for (const row of ROWS.filter(({ title }) => isWanted(title))) {
  if (row.plugin.startsWith("bridged") && peers.size === 0) continue;
  const others = row.others.filter(({ plugin }) => peers.size > 0 || !plugin?.startsWith("rust_"));
  const builds = [row.plugin, `jit_${row.plugin}`].map((plugin) => ({ label: plugin, plugin, code: row.code }));
  const [ours, jit, ...timings] = (await measure(row, [...builds, ...others])) as [Timing, Timing, ...Timing[]];
  const peak = ({ peak }: Timing): string => peak?.toFixed(0) ?? "?";
  const ourCells = [row.title, milliseconds(ours.time), milliseconds(jit.time), `${peak(ours)} (${peak(jit)})`];
  if (others.length === 0) printRow(...ourCells, "", "", "", "");
  for (const [index, { label, target, extraMs }] of others.entries()) {
    const { time } = timings[index] as Timing;
    const ratio = ours.time / time;
    const extra = (ours.time - time) / 1e6;
    const formatVerdict = (goal: string, isMet: boolean): string => `${goal}, ${isMet ? "met" : "**missed**"}`;
    let verdict = target === undefined ? "" : formatVerdict(String(target), ratio <= target);
    if (extraMs !== undefined)
      verdict = formatVerdict(`${extra.toFixed(0)} ms extra, limit ${extraMs}`, extra <= extraMs);
    printRow(
      ...ourCells.map((cell) => (index === 0 ? cell : "")),
      label,
      milliseconds(time),
      ratio.toFixed(2),
      verdict,
    );
  }
}

printHeader("Executable", "MB", "JIT build");
for (const file of readdirSync(join(ROOT, "dist")).filter((name) => name.startsWith("nu_plugin_"))) {
  const size = (name: string): string => (statSync(join(directory, name)).size / 1e6).toFixed(1);
  printRow(`\`${file}\``, size(file), size(file.replace("nu_plugin_", "nu_plugin_jit_")));
}
