/**
 * `make test-bridge`: runs real Rust plugins through the bridge on every engine. There are three groups: our sampler
 * (`sampler/`), which uses the whole protocol; published plugins (`published.ts`); and Nushell's official plugins
 * (`official.ts`). Where an engine is a plugin's own release, the same checks also run without the bridge.
 *
 * `RELEASES` names the releases to build the sampler for. `OWN_NU` lists more engines to run plugins on directly, such as
 * one that is too old for the bridge. `ROWS` selects rows by a regular expression.
 */
import { equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { ConfigHome } from "../../../plugins/evergreen/testing/homes.ts";
import { useInteractively } from "../../../plugins/evergreen/testing/interactive-session.ts";
import { describeEngine, EARLIEST, ENGINES, LATEST, type TestEngine } from "../../../shared/testing/support/engines.ts";
import { quote } from "../../../shared/value/quote.ts";
import { isWanted, printHeader, printRow } from "../bench/report.ts";
import { builtFor, published } from "./builds.ts";
import { compareOfficialPlugins } from "./official.ts";
import { PUBLISHED } from "./published.ts";
import { Results } from "./results.ts";

const RELEASES = (process.env.RELEASES || `0.93.0 0.96.1 0.98.0 0.101.0 0.103.0 0.109.1 ${LATEST.release}`).split(
  /[\s,]+/,
);
const CASES = join(import.meta.dir, "sampler.nu");

const OWN_ENGINES = (process.env.OWN_NU ?? "").split(delimiter).filter(Boolean).map(describeEngine);

type Check = (home: ConfigHome, engine: TestEngine) => Promise<unknown>;

const results = new Results();

/** Returns the cell of the table, such as `12/12`. */
async function runChecks(
  title: string,
  engine: TestEngine,
  home: ConfigHome,
  checks: Record<string, Check>,
): Promise<string> {
  let passed = 0;
  for (const [name, check] of Object.entries(checks)) {
    if (await results.check(`${title} on ${engine.release}: ${name}`, () => check(home, engine))) passed++;
  }
  return `${passed}/${Object.keys(checks).length}`;
}

async function row(
  title: string,
  plugin: string,
  env: Record<string, string>,
  checks: Record<string, Check>,
): Promise<void> {
  const cells: string[] = [];
  let direct = "";
  for (const engine of ENGINES) {
    // Each engine must be able to register the plugin, and to read a registry that a distant release wrote.
    const writer = engine.minor < 110 ? LATEST : EARLIEST;
    await new ConfigHome(env).bridge(engine.nu, plugin);
    cells.push(await runChecks(title, engine, await new ConfigHome(env).bridge(writer.nu, plugin), checks));
  }
  for (const engine of [...ENGINES, ...OWN_ENGINES]) {
    const home = new ConfigHome(env);
    const isOwnRelease = await home.run(engine.nu, `plugin add ${quote(plugin)}`).then(
      () => true,
      () => false,
    );
    if (isOwnRelease) direct = await runChecks(`${title}, directly,`, engine, home, checks);
  }
  printRow(title, direct, ...cells);
}

/** Types keys at a prompt, and waits after each step for the expected output. */
function atPrompt(name: string, ...steps: readonly (readonly [keys: string, shown: RegExp])[]): Check {
  return async (home, { nu }) => {
    const variables = Object.entries(home.env).filter(([key]) => key.startsWith("SAMPLER"));
    const settings = variables.map(([key, value]) => `$env.${key} = ${quote(String(value))}`);
    using shell = await home.openShell(nu, name, settings.join("\n"));
    for (const [keys, shown] of steps) {
      shell.type(keys);
      await shell.waitFor(shown);
      await Bun.sleep(200);
    }
  };
}

function samplerChecks(release: string): Record<string, Check> {
  const names = [...readFileSync(CASES, "utf8").matchAll(/^def "(case [^"]+)"/gm)].map(([, name]) => name as string);
  const scripted = names.map((name): [string, Check] => [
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
    // Older parsers reject this pipeline.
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
    // An older plugin gets no completion request, so the engine suggests file names.
    completion: (home, engine) =>
      atPrompt("sampler", [
        "sampler show $.a.0 $env.PWD? [(1..2)] \t",
        engine.minor >= 109 && isRecent ? /offer\d/ : /config\.nu/,
      ])(home, engine),
  };
}

function publishedChecks(crate: string): Record<string, Check> {
  const helpers = quote(join(import.meta.dir, "../../../shared/testing/support/checks.nu"));
  const checks = Object.entries(PUBLISHED[crate] ?? {}).map(([pipeline, value]): [string, Check] => [
    pipeline,
    (home, { nu }) => home.run(nu, `use ${helpers} *; ${pipeline} | is ${value}`),
  ]);
  if (crate.startsWith("nu_plugin_skim")) {
    const command = { pipeline: "[apple pear] | sk", screen: /> apple/, keys: "\r", result: "apple" };
    checks.push([
      "picking with a filter",
      atPrompt(
        "skim",
        ["let picked = ([apple pear] | sk); $'got=($picked)!'\r", /> apple/],
        ["pea", /a/],
        ["\r", /got=pear!/],
      ),
    ]);
    checks.push([
      "repeated calls, with Ctrl-C, Ctrl-Z and a resize",
      async (home, { nu }) => {
        using shell = await home.openShell(nu, "skim");
        await useInteractively(shell, command);
      },
    ]);
  }
  return Object.fromEntries(checks);
}

printHeader("Plugin", "Direct", ...ENGINES.map(({ release }) => release));
for (const release of RELEASES) {
  for (const [title, more] of [
    [`sampler ${release}`, {}],
    [`sampler ${release}, JSON`, { SAMPLER_JSON: "1" }],
  ] as const) {
    if (!isWanted(title)) continue;
    const plugin = builtFor(join(import.meta.dir, "sampler"), release);
    await row(title, plugin, { BUILT_FOR: release, ...more }, samplerChecks(release));
  }
}
for (const crate of Object.keys(PUBLISHED).filter(isWanted))
  await row(crate, published(crate), {}, publishedChecks(crate));

await compareOfficialPlugins(results);

const { passed, failures } = results;
console.log(["", ...failures, `${passed} passed, ${failures.length} failed`].join("\n"));
process.exit(failures.length > 0 || passed === 0 ? 1 : 0);
