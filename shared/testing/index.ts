/** The test kit: runs a plugin under a real Nushell. It works with any test runner that runs on Bun. */
import { statSync } from "node:fs";
import { compile } from "../build/compile.ts";
import { pluginFolder } from "../build/folder.ts";
import { printWarnings } from "../build/warnings.ts";
import { defaultNu, nuCommand, outputOf, scratchFolder } from "./nu.ts";
import { type Answer, evaluateOnTerminal } from "./prompts.ts";
import { authorEnvironment, FROM_SOURCE_VARIABLE, nuCommandForSource } from "./source.ts";

/**
 * What `loadPlugin` gives. Each call starts a Nushell of its own, so no state passes from one to the next.
 *
 * @example
 * const greet = (plugin: LoadedPlugin, who: string) => plugin.evaluate(`${JSON.stringify(who)} | hello`);
 */
export interface LoadedPlugin {
  /**
   * The value of a pipeline, by way of JSON. It rejects with Nushell's message if the pipeline fails. With
   * `answers` it runs on a terminal, and types each one's keys once its text is shown.
   *
   * @example
   * expect(await plugin.evaluate("[Ann] | hello")).toEqual(["Hello, Ann!"]);
   * await expect(plugin.evaluate("1 | hello")).rejects.toThrow("string");
   * await plugin.evaluate("[red blue] | pick", { answers: [["Which one?", "\r"]] });
   */
  evaluate(pipeline: string, options?: { readonly answers?: readonly Answer[] }): Promise<unknown>;
  /**
   * Runs every command's examples, and rejects with those that fail or give another result than they declare.
   *
   * @example
   * test("the examples give their results", () => plugin.checkExamples());
   */
  checkExamples(): Promise<void>;
}

interface Written {
  readonly nuon: string | null;
  readonly json: string | null;
}

/** NUON tells every type apart, but cannot hold a custom value. `to` may give its error as a value, or raise it. */
const BOTH_WAYS = `collect {|value|
  let written = {|write| try { if (do $write | describe) == string { do $write } } catch { null } }
  let nuon = (do $written {|| $value | to nuon })
  let json = {|| $value | to json --raw }
  {nuon: $nuon, json: (if $nuon == null { do $json } else { do $written $json })}
}`;

async function commandFor(path: string, nu: string): Promise<string[]> {
  if (!statSync(path).isDirectory()) return nuCommand(nu, [path]);
  if (process.env[FROM_SOURCE_VARIABLE]) return nuCommandForSource(nu, path);
  const { executable, warnings } = await compile(path, scratchFolder());
  printWarnings(warnings);
  return nuCommand(nu, [executable]);
}

/**
 * Makes a plugin ready to run under a real Nushell. `path` is its executable, or its folder, which is compiled first;
 * under `nu-evergreen test --watch` the source runs instead. `nu` defaults to the `NU` environment variable, or else
 * the Nushell that comes with this package.
 *
 * @example
 * const plugin = await loadPlugin(import.meta.dir);
 * test("it greets", async () => expect(await plugin.evaluate("'Ann' | hello")).toBe("Hello, Ann!"));
 */
export async function loadPlugin(path: string, { nu = defaultNu() }: { nu?: string } = {}): Promise<LoadedPlugin> {
  const command = await commandFor(pluginFolder(path), nu);

  const evaluate: LoadedPlugin["evaluate"] = async (pipeline, { answers } = {}) => {
    const json = `(do {||\n${pipeline}\n} | to json --raw)`;
    const env = authorEnvironment();
    return JSON.parse(
      await (answers ? evaluateOnTerminal(command, json, answers, env) : outputOf(command, `print ${json}`, { env })),
    );
  };

  async function checkExamples(): Promise<void> {
    const examples = (await evaluate(`
      scope commands | where type == plugin | get examples | flatten
      | each {|it| {source: $it.example, want: (if $it.result? == null { null } else { $it.result | ${BOTH_WAYS} })} }
    `)) as { source: string; want: Written | null }[];
    if (examples.length === 0) throw new Error(`${path} has no examples`);

    const trials = examples.map(({ source, want }) => {
      const show = want === null ? "collect {|| null }" : BOTH_WAYS;
      return `(try { {got: (do {||\n${source}\n} | ${show})} } catch {|error| {error: $error.msg} })`;
    });
    const outcomes = (await evaluate(`[${trials.join("\n")}]`)) as { got?: Written | null; error?: string }[];
    const faults = examples.flatMap(({ source, want }, index) => {
      const { got, error } = outcomes[index] ?? {};
      if (error !== undefined) return `${source}\n  failed: ${error}`;
      const form = got?.nuon === null ? "json" : "nuon";
      return got?.[form] === want?.[form] ? [] : `${source}\n  gave     ${got?.[form]}\n  expected ${want?.[form]}`;
    });
    if (faults.length > 0)
      throw new Error(`${faults.length} of ${examples.length} examples are wrong:\n${faults.join("\n")}`);
  }

  return { evaluate, checkExamples };
}
