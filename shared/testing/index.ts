/** The test kit: runs a compiled plugin under a real Nushell. It works with any test runner that runs on Bun. */
import { statSync } from "node:fs";
import { compile } from "../build/compile.ts";
import { defaultNu, runScript, scratchFolder } from "./nu.ts";

export interface LoadedPlugin {
  /** The value of a pipeline, by way of JSON. It rejects with Nushell's message if the pipeline fails. */
  evaluate(pipeline: string): Promise<unknown>;
  /** Runs every command's examples, and rejects with those that fail or give another result than they declare. */
  checkExamples(): Promise<void>;
}

/**
 * `path` is a plugin's folder, which is compiled first, or its executable.
 * `nu` defaults to the `NU` environment variable, or else the Nushell that comes with this package.
 */
export async function loadPlugin(path: string, { nu = defaultNu() }: { nu?: string } = {}): Promise<LoadedPlugin> {
  const executable = statSync(path).isDirectory() ? (await compile(path, scratchFolder())).executable : path;

  async function evaluate(pipeline: string): Promise<unknown> {
    const printed = await runScript(nu, [executable], `print (do {||\n${pipeline}\n} | to json --raw)`);
    return JSON.parse(printed);
  }

  async function checkExamples(): Promise<void> {
    const examples = (await evaluate(`
      scope commands | where type == plugin | get examples | flatten
      | each {|it| {source: $it.example, want: (if $it.result? == null { null } else { $it.result | to nuon })} }
    `)) as { source: string; want: string | null }[];
    if (examples.length === 0) throw new Error(`${executable} has no examples`);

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
