/**
 * Runs every help example of Nushell's official plugins, polars included, directly and after `evergreen add --all`. On
 * the plugins' own release the results must agree. On another, each difference must have a cause in the engine.
 */
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ConfigHome } from "../../../plugins/evergreen/testing/homes.ts";
import { createTempDirectory, runProgram } from "../../../shared/testing/nu.ts";
import { describeEngine, ENGINES, EVERGREEN, type TestEngine } from "../../../shared/testing/support/engines.ts";
import { quote } from "../../../shared/value/quote.ts";
import { ROOT } from "../../bundled-plugins.ts";
import { isWanted, printHeader, printRow } from "../bench/report.ts";
import { isEngineDifference } from "./engine-differences.ts";
import type { Results } from "./results.ts";

/** The conda-forge packages of these releases include the official plugins, so no Rust build is needed. */
const RELEASES = ["0.110.0", "0.111.0"];

/** These examples use the network, or wait for the user. */
const EXCLUDED = /\w:\/\/|\bhttp get\b|example ctrlc/;

const OPERATORS = [
  ...["> 2", "== 2", "!= 2", "<= 2", "+ 1", "* 2", "/ 2", "mod 2"].map((operation) => `(polars col a) ${operation}`),
  "((polars col a) > 1) and ((polars col a) < 3)",
  "((polars col a) < 2) or ((polars col a) > 2)",
].map(
  (expression) => `[[a]; [1] [2] [3]] | polars into-df | polars select (${expression} | polars as b) | polars collect`,
);

/** The bridge widens the declared type of these results, which must not change what an operator makes of them. */
const ORDINARY_OPERATORS = [
  "('1.2.3' | inc --minor) + '!'",
  "('1.2.3' | inc --minor) starts-with '1.3'",
  "(example seq 1 3 | example sum) * 2 > 11",
  "(example seq 1 3) ++ [4]",
  "2 in (example seq 1 3)",
  "([[a]; [1] [2]] | polars into-df | polars columns) == [a]",
];

const CUSTOM_VALUES = [
  "(custom-value generate) ++ (custom-value generate)",
  "(custom-value generate) == (custom-value generate)",
  "[(custom-value generate | custom-value update) (custom-value generate)] | sort",
  "(custom-value generate).cool",
];

function install(release: string): string {
  const prefix = join(ROOT, ".cache/conda", release);
  if (!existsSync(join(prefix, "bin/nu"))) {
    const command = ["micromamba", "create", "-qy", "-p", prefix, "-c", "conda-forge", `nushell=${release}`];
    const { success } = Bun.spawnSync(command, { stdio: ["ignore", "ignore", "inherit"] });
    if (!success) throw new Error(`micromamba could not install Nushell ${release}`);
  }
  return join(prefix, "bin");
}

/**
 * Returns the result of each pipeline as text. All run in one shell, so that every command is also called repeatedly.
 * One that does not parse would fail the whole script, so those are found first.
 */
async function runAll(home: ConfigHome, { nu }: TestEngine, pipelines: readonly string[]): Promise<string[]> {
  const cwd = createTempDirectory();
  async function runScript(script: string): Promise<string[]> {
    const file = join(home.folder, "script.nu");
    writeFileSync(file, `[\n${script}\n] | to json | save --force ${quote(join(home.folder, "results.json"))}`);
    const { code, stderr } = await runProgram([nu, file], { cwd, env: home.env });
    if (code !== 0) throw new Error(`${nu} failed: ${stderr.slice(-2000)}`);
    return Bun.file(join(home.folder, "results.json")).json();
  }
  const check = (pipeline: string): string =>
    `(try { ${quote(pipeline)} | nu-check --debug; '' } catch {|error| $'parse error: ($error.debug)' })`;
  const parseErrors = await runScript(pipelines.map(check).join("\n"));
  const run = (pipeline: string, index: number): string =>
    parseErrors[index]
      ? quote(parseErrors[index])
      : `(try { do {||\n${pipeline}\n} | to json --raw } catch {|error| $'error: ($error.debug)' })`;
  return (await runScript(pipelines.map(run).join("\n"))).map((result) => result.replaceAll(cwd, "CWD"));
}

/**
 * Removes what varies between correct runs: polars gives each value a random id and returns groups in any order, and
 * `to json` writes dates differently by release. The wording of errors varies too, so only their kind is compared.
 */
function normalize(result: string): string {
  if (/^(?:parse )?error: /.test(result)) return result.slice(0, result.indexOf(":"));
  const stable = result
    .replace(/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g, "ID")
    .replace(/(\d{4}-\d\d-\d\d) ([\d:.]+) (?=[+-]\d\d:\d\d")/g, "$1T$2")
    .replace(/"index":\d+,/g, "");
  return stable.startsWith("[{") ? stable.slice(2, -2).split("},{").sort().join("\n") : stable;
}

async function compareRelease(release: string, results: Results): Promise<void> {
  const bin = install(release);
  const own = describeEngine(join(bin, "nu"));
  // `stress_internals` breaks the protocol on purpose, to test Nushell, and has no examples.
  const plugins = readdirSync(bin).filter((name) => /^nu_plugin_(?!stress_internals)/.test(name));
  const home = await new ConfigHome().add(own.nu, ...plugins.map((name) => join(bin, name)));
  const listExamples = "scope commands | where type == plugin | get examples | flatten | get example | uniq | to json";
  const examples: string[] = JSON.parse(await home.run(own.nu, listExamples));
  const plain = [
    ...examples.filter((example) => !EXCLUDED.test(example)),
    ...OPERATORS,
    ...ORDINARY_OPERATORS,
    ...CUSTOM_VALUES,
  ];
  // From 0.114, `let` checks a result against the command's declared output type.
  const assigned = plain.filter((each) => !/\blet\b|\n|#/.test(each)).map((each) => `let result = (${each}); $result`);
  const pipelines = [...plain, ...assigned];
  const direct = await runAll(home, own, pipelines);
  const again = await runAll(home, own, pipelines);

  await home.add(own.nu, EVERGREEN);
  await home.runWithStderr(own.nu, "evergreen add --all");
  const others = RELEASES.filter((other) => other !== release).map((other) =>
    describeEngine(join(install(other), "nu")),
  );
  for (const engine of [own, ...others, ...ENGINES]) {
    const title = `official plugins ${release} on ${engine.release}`;
    const counts = { same: 0, engine: 0, unexplained: 0 };
    await results.check(`${title}: evergreen list`, async () => {
      const script = "evergreen list | where name != evergreen | where status != bridged or note != null | to nuon";
      const problems = await home.run(engine.nu, script);
      if (problems !== "[]") throw new Error(problems);
    });
    for (const [index, bridged] of (await runAll(home, engine, pipelines)).entries()) {
      const [pipeline = "", expected = "", repeated = ""] = [pipelines, direct, again].map((list) => list[index]);
      // A result that changes between two direct runs, such as a random sample or the time, need only be a success.
      const isRandom = normalize(expected) !== normalize(repeated) || /\b(?:sample|shuffle|now)\b/.test(pipeline);
      const isSame = isRandom ? !bridged.includes("error: ") : normalize(bridged) === normalize(expected);
      const isExplained = engine !== own && isEngineDifference(pipeline, bridged, engine.minor);
      const kind = isSame ? "same" : isExplained ? "engine" : "unexplained";
      counts[kind]++;
      await results.check(`${title}: ${pipeline}`, () => {
        if (kind === "unexplained") throw new Error(`direct:  ${expected}\nbridged: ${bridged}`);
      });
    }
    const failingDirectly = direct.filter((result) => /^(?:parse )?error: /.test(result)).length;
    printRow(release, engine.release, String(failingDirectly), ...Object.values(counts).map(String));
  }
}

export async function compareOfficialPlugins(results: Results): Promise<void> {
  const releases = RELEASES.filter((release) => isWanted(`official ${release}`));
  if (releases.length === 0) return;
  if (!Bun.which("micromamba")) {
    console.log("\nSkipped the official plugins, because micromamba is not on PATH.");
    return;
  }
  printHeader("Official plugins", "Nushell", "Fail directly", "Same result", "Engine differs", "Unexplained");
  for (const release of releases) await compareRelease(release, results);
}
