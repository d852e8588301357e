/**
 * `make test-bridge`: real Rust plugins on every engine, through the bridge. Where we have a plugin's own release, it
 * also runs there directly, against the same expectations. `RELEASES` names those to build the sampler for, and
 * `OWN_NU` more engines to run plugins on directly, such as one that is too old for the bridge.
 */
import { equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { ConfigHome } from "../../../plugins/evergreen/testing/homes.ts";
import { ENGINES, FROM_NPM, identify, type TestEngine } from "../../../shared/testing/support/engines.ts";
import { openShell } from "../../../shared/testing/support/terminal.ts";
import { quote } from "../../../shared/value/quote.ts";
import { isWanted, printHeader, printRow } from "../bench/report.ts";
import { builtFor, published } from "./builds.ts";
import { PUBLISHED } from "./published.ts";

const RELEASES = (
  process.env.RELEASES || `0.93.0 0.96.1 0.98.0 0.101.0 0.103.0 0.109.1 ${FROM_NPM.at(-1)?.release}`
).split(/[\s,]+/);
const CASES = join(import.meta.dir, "sampler.nu");

const OWN_ENGINES = (process.env.OWN_NU ?? "").split(delimiter).filter(Boolean).map(identify);

type Trial = (home: ConfigHome, engine: TestEngine) => Promise<unknown>;

const faults: string[] = [];
let passed = 0;

/** Gives the table's cell. */
async function attempt(
  title: string,
  engine: TestEngine,
  home: ConfigHome,
  trials: Record<string, Trial>,
): Promise<string> {
  const before = passed;
  for (const [name, trial] of Object.entries(trials)) {
    try {
      await trial(home, engine);
      passed++;
    } catch (error) {
      faults.push(`${title} on ${engine.release}: ${name}\n${(error as Error).message}`);
    }
  }
  return `${passed - before}/${Object.keys(trials).length}`;
}

async function row(
  title: string,
  plugin: string,
  env: Record<string, string>,
  trials: Record<string, Trial>,
): Promise<void> {
  const cells: string[] = [];
  let direct = "";
  for (const engine of ENGINES) {
    // Written by the oldest or the newest, the registry must be read by each.
    const writer = (engine.minor < 110 ? FROM_NPM.at(-1) : FROM_NPM[0]) as TestEngine;
    await new ConfigHome(env).bridge(engine.nu, plugin);
    cells.push(await attempt(title, engine, await new ConfigHome(env).bridge(writer.nu, plugin), trials));
  }
  for (const engine of [...ENGINES, ...OWN_ENGINES]) {
    const home = new ConfigHome(env);
    const fits = await home.run(engine.nu, `plugin add ${quote(plugin)}`).then(
      () => true,
      () => false,
    );
    if (fits) direct = await attempt(`${title}, directly,`, engine, home, trials);
  }
  printRow(title, direct, ...cells);
}

/** Types lines at a prompt, and waits after each for what it should show. */
function atPrompt(name: string, ...steps: readonly (readonly [keys: string, shown: RegExp])[]): Trial {
  return async (home, { nu }) => {
    const variables = Object.entries(home.env).filter(([key]) => key.startsWith("SAMPLER"));
    const settings = variables.map(([key, value]) => `$env.${key} = ${quote(String(value))}`);
    using shell = await openShell(
      nu,
      [],
      [...settings, `plugin use --plugin-config ${quote(home.registry)} ${name}`].join("\n"),
    );
    for (const [keys, shown] of steps) {
      shell.type(keys);
      await shell.waitFor(shown);
      await Bun.sleep(200);
    }
  };
}

function samplerTrials(release: string): Record<string, Trial> {
  const names = [...readFileSync(CASES, "utf8").matchAll(/^def "(case [^"]+)"/gm)].map(([, name]) => name as string);
  const scripted = names.map((name): [string, Trial] => [
    name,
    (home, { nu }) => home.run(nu, `source ${quote(CASES)}; ${name}`),
  ]);
  const isRecent = Number(release.split(".")[1]) >= 109;
  return {
    ...Object.fromEntries(scripted),
    async "the other streams of a program"(home, { nu, minor }) {
      if (!release.startsWith("0.93.")) return;
      const { stdout, stderr } = await home.runWithStderr(nu, "sampler program 3 | print --no-newline; sleep 500ms");
      equal(stdout, "out\n".repeat(200).trim());
      equal(stderr.replace(/.*exit code 3\n/, ""), "err\n".repeat(200));
      equal(stderr.includes("exit code 3"), minor > 93);
    },
    // Older parsers refuse this pipeline.
    async "own metadata"(home, { nu, minor }) {
      if (minor < 109 || !isRecent) return;
      const script = "1 | metadata set {|| merge {own: 1..2} } | sampler echo | metadata | get own | to nuon";
      equal(await home.run(nu, script), "1..2");
    },
    "Ctrl-C and the foreground": atPrompt(
      "sampler",
      ["sampler wait\r", /waiting/],
      ["\x03", /Stopped.*PROMPT/s],
      ["sampler ask foreground; $'count=([a b] | sampler count)'\r", /count=2/],
    ),
    // An older plugin is not asked, and the engine goes on to offer files.
    completion: (home, engine) =>
      atPrompt("sampler", [
        "sampler show $.a.0 $env.PWD? [(1..2)] \t",
        engine.minor >= 109 && isRecent ? /offer\d/ : /config\.nu/,
      ])(home, engine),
  };
}

function publishedTrials(crate: string): Record<string, Trial> {
  const checks = quote(join(import.meta.dir, "../../../shared/testing/support/checks.nu"));
  const trials = Object.entries(PUBLISHED[crate] ?? {}).map(([pipeline, value]): [string, Trial] => [
    pipeline,
    (home, { nu }) => home.run(nu, `use ${checks} *; ${pipeline} | is ${value}`),
  ]);
  if (crate.startsWith("nu_plugin_skim")) {
    const keys = "$'got=([apple pear] | sk)!'\r";
    trials.push(["picking at the terminal", atPrompt("skim", [keys, /> apple/], ["pea", /a/], ["\r", /got=pear!/])]);
  }
  return Object.fromEntries(trials);
}

printHeader("Plugin", "Direct", ...ENGINES.map(({ release }) => release));
for (const release of RELEASES) {
  for (const [title, more] of [
    [`sampler ${release}`, {}],
    [`sampler ${release}, JSON`, { SAMPLER_JSON: "1" }],
  ] as const) {
    if (!isWanted(title)) continue;
    const plugin = builtFor(join(import.meta.dir, "sampler"), release);
    await row(title, plugin, { BUILT_FOR: release, ...more }, samplerTrials(release));
  }
}
for (const crate of Object.keys(PUBLISHED).filter(isWanted))
  await row(crate, published(crate), {}, publishedTrials(crate));

console.log(["", ...faults, `${passed} passed, ${faults.length} failed`].join("\n"));
process.exit(faults.length > 0 || passed === 0 ? 1 : 0);
