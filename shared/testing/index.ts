/** The test kit: runs a plugin under a real Nushell. It works with any test runner that runs on Bun. */
import { statSync } from "node:fs";
import { compile } from "../build/compile.ts";
import { showWarnings } from "../build/warnings.ts";
import { defaultNu, nuCommand, printedBy, scratchFolder } from "./nu.ts";
import { authorEnvironment, FROM_SOURCE, sourceCommand } from "./source.ts";

/**
 * What `loadPlugin` gives. Each call starts a Nushell of its own, so no state passes from one to the next.
 *
 * @example
 * const greet = (plugin: LoadedPlugin, who: string) => plugin.evaluate(`${JSON.stringify(who)} | hello`);
 */
export interface LoadedPlugin {
  /**
   * The value of a pipeline, by way of JSON. It rejects with Nushell's message if the pipeline fails.
   *
   * @example
   * expect(await plugin.evaluate("[Ann] | hello")).toEqual(["Hello, Ann!"]);
   * await expect(plugin.evaluate("1 | hello")).rejects.toThrow("string");
   */
  evaluate(pipeline: string): Promise<unknown>;
  /**
   * Runs every command's examples, and rejects with those that fail or give another result than they declare.
   *
   * @example
   * test("the examples give their results", () => plugin.checkExamples());
   */
  checkExamples(): Promise<void>;
}

async function commandFor(path: string, nu: string): Promise<string[]> {
  if (!statSync(path).isDirectory()) return nuCommand(nu, [path]);
  if (process.env[FROM_SOURCE]) return sourceCommand(nu, path);
  const { executable, warnings } = await compile(path, scratchFolder());
  showWarnings(warnings);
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
  const command = await commandFor(path, nu);

  async function evaluate(pipeline: string): Promise<unknown> {
    const script = `print (do {||\n${pipeline}\n} | to json --raw)`;
    return JSON.parse(await printedBy(command, script, { env: authorEnvironment() }));
  }

  async function checkExamples(): Promise<void> {
    const examples = (await evaluate(`
      scope commands | where type == plugin | get examples | flatten
      | each {|it| {source: $it.example, want: (if $it.result? == null { null } else { $it.result | to nuon })} }
    `)) as { source: string; want: string | null }[];
    if (examples.length === 0) throw new Error(`${path} has no examples`);

    const trials = examples.map(({ source, want }) => {
      const show = want === null ? "collect {|| null }" : "to nuon";
      return `(try { {got: (do {||\n${source}\n} | ${show})} } catch {|error| {error: $error.msg} })`;
    });
    const outcomes = (await evaluate(`[${trials.join("\n")}]`)) as { got?: string | null; error?: string }[];
    const faults = examples.flatMap(({ source, want }, index) => {
      const { got, error } = outcomes[index] ?? {};
      if (error !== undefined) return `${source}\n  failed: ${error}`;
      return got === want ? [] : `${source}\n  gave     ${got}\n  expected ${want}`;
    });
    if (faults.length > 0)
      throw new Error(`${faults.length} of ${examples.length} examples are wrong:\n${faults.join("\n")}`);
  }

  return { evaluate, checkExamples };
}
