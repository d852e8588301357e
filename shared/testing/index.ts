/**
 * The test kit, `nu-evergreen/testing`, which runs a plugin under a real Nushell from any test runner on Bun. `nu.ts`
 * starts Nushell, `source.ts` runs a plugin uncompiled, and `prompts.ts` drives a pseudo-terminal. `support/` is for
 * this project's own tests, and is not published.
 */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../build/compile.ts";
import { pluginFolder } from "../build/folder.ts";
import { printWarnings } from "../build/warnings.ts";
import { createTempDirectory, defaultNu, nuCommand, runNuCommand } from "./nu.ts";
import { type Answer, runOnTerminal } from "./prompts.ts";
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
   * as a bigint, but 1.0 is returned as 1: use `check` to compare types too. Rejects with Nushell's message if the pipeline fails. With `answers`, the pipeline runs on a
   * pseudo-terminal, and each answer's keys are typed once its text appears.
   *
   * @example
   * expect(await plugin.evaluate("[Ann] | hello")).toEqual(["Hello, Ann!"]);
   * await expect(plugin.evaluate("1 | hello")).rejects.toThrow("string");
   * await plugin.evaluate("[red blue] | pick", { answers: [["Which one?", "\r"]] });
   */
  evaluate(pipeline: string, options?: { readonly answers?: readonly Answer[] }): Promise<unknown>;
  /**
   * Rejects unless a pipeline returns `expected`, which is also Nushell code. Types and the order of columns must match.
   *
   * @example
   * await plugin.check("[1 3] | running average", "[1.0 2.0]");
   */
  check(pipeline: string, expected: string): Promise<void>;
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

/** Describes how two serialized values differ, if they do. */
function difference(actual: Serialized | null | undefined, expected: Serialized | null): string | undefined {
  const format = actual?.nuon === null ? "json" : "nuon";
  if (actual?.[format] === expected?.[format]) return undefined;
  return `returned ${actual?.[format]}\n  expected ${expected?.[format]}`;
}

/** Wraps code in a closure, on lines of its own, since it may end in a comment. */
function block(code: string): string {
  return `do {||\n${code}\n}`;
}

/** Like `JSON.parse`, but an int that a number would round becomes a bigint. Nushell writes floats with `.` or `e`. */
function parseJsonExactly(json: string): unknown {
  // Nushell leaves some control characters in a string unescaped.
  const valid = json.replace(/[^ -\uffff]/g, (control) => JSON.stringify(control).slice(1, -1));
  return JSON.parse(valid, (_, value: unknown, { source = "" }: { source?: string } = {}) =>
    /^-?\d+$/.test(source) && BigInt(source) !== BigInt(value as number) ? BigInt(source) : value,
  );
}

async function nuCommandFor(path: string, nu: string): Promise<string[]> {
  if (!statSync(path).isDirectory()) return nuCommand(nu, [path]);
  if (process.env[FROM_SOURCE_VARIABLE]) return nuCommandForSource(nu, path);
  const { executable, warnings } = await compile(path, createTempDirectory(), { checksStart: true });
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
  // The default style wraps a long message, so a test could not search for it.
  const command = [...(await nuCommandFor(pluginFolder(path), nu)), "--error-style", "plain"];

  const evaluate: LoadedPlugin["evaluate"] = async (pipeline, { answers } = {}) => {
    // The result goes to a file, because the pipeline may print.
    const script = `(${block(pipeline)} | to json --raw) | save --raw $env.RESULT_FILE`;
    const env = { ...authorEnvironment(), RESULT_FILE: join(createTempDirectory(), "result.json") };
    if (answers) await runOnTerminal(command, script, answers, env);
    else process.stdout.write(await runNuCommand(command, script, { env }));
    return parseJsonExactly(readFileSync(env.RESULT_FILE, "utf8"));
  };

  async function check(pipeline: string, expected: string): Promise<void> {
    const both = [pipeline, expected].map((code) => `(${block(code)} | ${SERIALIZE})`);
    const problem = difference(...((await evaluate(`[${both.join("\n")}]`)) as [Serialized, Serialized]));
    if (problem) throw new Error(`${pipeline}\n  ${problem}`);
  }

  async function checkExamples(): Promise<void> {
    const examples = (await evaluate(`
      scope commands | where type == plugin | get examples | flatten
      | each {|it| {source: $it.example, expected: (if $it.result? == null { null } else { $it.result | ${SERIALIZE} })} }
    `)) as { source: string; expected: Serialized | null }[];
    if (examples.length === 0) throw new Error(`${path} has no examples`);

    const attempts = examples.map(({ source, expected }) => {
      const serialize = expected === null ? "collect {|| null }" : SERIALIZE;
      return `(try { {actual: (${block(source)} | ${serialize})} } catch {|error| {error: $error.msg} })`;
    });
    const outcomes = (await evaluate(`[${attempts.join("\n")}]`)) as { actual?: Serialized | null; error?: string }[];
    const failures = examples.flatMap(({ source, expected }, index) => {
      const { actual, error } = outcomes[index] ?? {};
      const problem = error === undefined ? difference(actual, expected) : `failed: ${error}`;
      return problem ? `${source}\n  ${problem}` : [];
    });
    if (failures.length > 0)
      throw new Error(`${failures.length} of ${examples.length} examples failed:\n${failures.join("\n")}`);
  }

  return { evaluate, check, checkExamples };
}
