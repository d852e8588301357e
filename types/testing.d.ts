// Written by `make types` from the source's own types and comments.
/// <reference types="bun" />
/// <reference lib="esnext" />
/** Text to wait for on the screen, and the keys to type then. */
type Answer = readonly [shown: string, keys: string];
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
  evaluate(pipeline: string, options?: {
    readonly answers?: readonly Answer[];
  }): Promise<unknown>;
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
/**
 * Prepares a plugin to run under a real Nushell. `path` is its executable or its directory. A directory is compiled
 * first, except under `nu-evergreen test --watch`, which runs the source. `nu` defaults to the `NU` environment
 * variable, or else to the Nushell installed with this package.
 *
 * @example
 * const plugin = await loadPlugin(import.meta.dir);
 * test("it greets", async () => expect(await plugin.evaluate("'Ann' | hello")).toBe("Hello, Ann!"));
 */
export declare function loadPlugin(path: string, { nu }?: {
  nu?: string;
}): Promise<LoadedPlugin>;
export {};
export {};
