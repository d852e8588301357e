/**
 * Runs each plugin's help examples and every `*.test.nu` file. Bun's file filter cannot select those, so `make test`
 * always runs this file, which applies `ONLY` itself.
 */
import { describe, expect, test } from "bun:test";
import { join, relative } from "node:path";
import { loadPlugin } from "./index.ts";
import { nuCommand } from "./nu.ts";
import { BUNDLED_FOLDERS, ENGINES, executableOf, ROOT } from "./support/engines.ts";
import { listNuTests, runNuTests } from "./support/nu-tests.ts";

const ONLY = process.env.ONLY?.replace(/^\.\//, "") ?? "";
const matches = (path) => path.replaceAll("\\", "/").includes(ONLY);
const isSelected = (path) => matches(path) || matches(relative(ROOT, import.meta.path));
const find = (pattern) => [...new Bun.Glob(`{plugins,scripts,shared}/**/${pattern}`).scanSync(ROOT)].sort();

const FOLDERS = [...BUNDLED_FOLDERS, "shared/demo"];

test("ONLY selects at least one test file", () => {
  expect([...find("*.test.{ts,nu}"), ...FOLDERS].filter(matches)).not.toBeEmpty();
});

describe.each(ENGINES)("Nushell $release", ({ nu }) => {
  for (const folder of FOLDERS.filter((it) => isSelected(`${it}/`))) {
    test(`the examples of ${folder} return their declared results`, async () => {
      await (await loadPlugin(executableOf(folder), { nu })).checkExamples();
    });
  }

  for (const file of find("*.test.nu").filter(isSelected)) {
    describe(file, () => {
      const path = join(ROOT, file);
      let outputs: ReturnType<typeof runNuTests> | undefined;
      test.each(listNuTests(path))("%s", async (name) => {
        outputs ??= runNuTests(nuCommand(nu, FOLDERS.map(executableOf)), path);
        const output = (await outputs).get(name);
        if (output !== "") throw new Error(output);
      });
    });
  }
});
