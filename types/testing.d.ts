// Written by `make types` from the source's own types and comments.
/// <reference types="bun" />
/// <reference lib="esnext" />
/** Text to wait for on the screen, and the keys to type then. */
type Answer = readonly [shown: string, keys: string];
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
  evaluate(pipeline: string, options?: {
    readonly answers?: readonly Answer[];
  }): Promise<unknown>;
  /**
   * Runs every command's examples, and rejects with those that fail or give another result than they declare.
   *
   * @example
   * test("the examples give their results", () => plugin.checkExamples());
   */
  checkExamples(): Promise<void>;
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
export declare function loadPlugin(path: string, { nu }?: {
  nu?: string;
}): Promise<LoadedPlugin>;
export {};
export {};
