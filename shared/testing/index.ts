/**
 * The test kit, `nu-evergreen/testing`, which runs a plugin under a real Nushell from any test runner on Bun. `nu.ts`
 * starts Nushell, `source.ts` runs a plugin uncompiled, and `prompts.ts` drives a pseudo-terminal. `support/` is for
 * this project's own tests, and is not published.
 */
import { statSync } from "node:fs";
import { compile } from "../build/compile.ts";
import { pluginFolder } from "../build/folder.ts";
import { printWarnings } from "../build/warnings.ts";
import { createTempDirectory, defaultNu, nuCommand, runNuCommand } from "./nu.ts";
import { type Answer, evaluateOnTerminal } from "./prompts.ts";
import { authorEnvironment, FROM_SOURCE_VARIABLE, nuCommandForSource } from "./source.ts";

/**
 * A plugin that is ready to test. Each method call starts a new Nushell, so calls share no state.
 *
 * @example
 * const greet = (plugin: LoadedPlugin, who: string) => plugin.evaluate(`${JSON.stringify(who)} | hello`);
 */
export interface LoadedPlugin {
  /**
   * Runs a pipeline and returns its value, converted through JSON. An int that a number would round is returned
   * as a bigint. Rejects with Nushell's message if the pipeline fails. With `answers`, the pipeline runs on a
   * pseudo-terminal, and each answer's keys are typed once its text appears.
   *
   * @example
   * expect(await plugin.evaluate("[Ann] | hello")).toEqual(["Hello, Ann!"]);
   * await expect(plugin.evaluate("1 | hello")).rejects.toThrow("string");
   * await plugin.evaluate("[red blue] | pick", { answers: [["Which one?", "\r"]] });
   */
  evaluate(pipeline: string, options?: { readonly answers?: readonly Answer[] }): Promise<unknown>;
  /**
   * Runs every command's examples. Rejects with a list of those that fail or do not return their declared result.
   *
   * @example
   * test("the examples return their declared results", () => plugin.checkExamples());
   */
  checkExamples(): Promise<void>;
}

interface Serialized {
  readonly nuon: string | null;
  readonly json: string | null;
}

/**
 * Nushell code that serializes its input as both NUON and JSON. NUON distinguishes every type but cannot represent a
 * custom value, so JSON is the fallback. A `to` command may either raise its error or return it as a value.
 */
const SERIALIZE = `collect {|value|
  let attempt = {|write| try { if (do $write | describe) == string { do $write } } catch { null } }
  let nuon = (do $attempt {|| $value | to nuon })
  let json = {|| $value | to json --raw }
  {nuon: $nuon, json: (if $nuon == null { do $json } else { do $attempt $json })}
}`;

/** Like `JSON.parse`, but an int that a number would round becomes a bigint. Nushell writes floats with `.` or `e`. */
function parseJsonExactly(json: string): unknown {
  return JSON.parse(json, (_, value: unknown, { source = "" }: { source?: string } = {}) =>
    /^-?\d+$/.test(source) && BigInt(source) !== BigInt(value as number) ? BigInt(source) : value,
  );
}

async function nuCommandFor(path: string, nu: string): Promise<string[]> {
  if (!statSync(path).isDirectory()) return nuCommand(nu, [path]);
  if (process.env[FROM_SOURCE_VARIABLE]) return nuCommandForSource(nu, path);
  const { executable, warnings } = await compile(path, createTempDirectory());
  printWarnings(warnings);
  return nuCommand(nu, [executable]);
}

/**
 * Prepares a plugin to run under a real Nushell. `path` is its executable or its directory. A directory is compiled
 * first, except under `nu-evergreen test --watch`, which runs the source. `nu` defaults to the `NU` environment
 * variable, or else to the Nushell installed with this package.
 *
 * @example
 * const plugin = await loadPlugin(import.meta.dir);
 * test("it greets", async () => expect(await plugin.evaluate("'Ann' | hello")).toBe("Hello, Ann!"));
 */
export async function loadPlugin(path: string, { nu = defaultNu() }: { nu?: string } = {}): Promise<LoadedPlugin> {
  const command = await nuCommandFor(pluginFolder(path), nu);

  const evaluate: LoadedPlugin["evaluate"] = async (pipeline, { answers } = {}) => {
    const json = `(do {||\n${pipeline}\n} | to json --raw)`;
    const env = authorEnvironment();
    return parseJsonExactly(
      await (answers
        ? evaluateOnTerminal(command, json, answers, env)
        : runNuCommand(command, `print ${json}`, { env })),
    );
  };

  async function checkExamples(): Promise<void> {
    const examples = (await evaluate(`
      scope commands | where type == plugin | get examples | flatten
      | each {|it| {source: $it.example, expected: (if $it.result? == null { null } else { $it.result | ${SERIALIZE} })} }
    `)) as { source: string; expected: Serialized | null }[];
    if (examples.length === 0) throw new Error(`${path} has no examples`);

    const attempts = examples.map(({ source, expected }) => {
      const serialize = expected === null ? "collect {|| null }" : SERIALIZE;
      return `(try { {actual: (do {||\n${source}\n} | ${serialize})} } catch {|error| {error: $error.msg} })`;
    });
    const outcomes = (await evaluate(`[${attempts.join("\n")}]`)) as { actual?: Serialized | null; error?: string }[];
    const failures = examples.flatMap(({ source, expected }, index) => {
      const { actual, error } = outcomes[index] ?? {};
      if (error !== undefined) return `${source}\n  failed: ${error}`;
      const format = actual?.nuon === null ? "json" : "nuon";
      return actual?.[format] === expected?.[format]
        ? []
        : `${source}\n  returned ${actual?.[format]}\n  expected ${expected?.[format]}`;
    });
    if (failures.length > 0)
      throw new Error(`${failures.length} of ${examples.length} examples failed:\n${failures.join("\n")}`);
  }

  return { evaluate, checkExamples };
}
