/** Runs the manual's recipe for renaming files. */
import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory, runScript } from "../../../shared/testing/nu.ts";
import { ENGINES, ROOT, STR_TOOLS } from "../../../shared/testing/support/engines.ts";

const [recipe] = /^let files = ls.*?(?=^```)/ms.exec(readFileSync(join(ROOT, "docs/str-tools.md"), "utf8"));

/** Returns the recipe's error, if any, and the name that each file has afterwards. */
async function rename(nu, names) {
  const cwd = createTempDirectory();
  for (const name of names) writeFileSync(join(cwd, name), name);
  const error = await runScript(nu, [STR_TOOLS], recipe, { cwd }).then(() => undefined, String);
  const renamed = new Map(readdirSync(cwd).map((file) => [readFileSync(join(cwd, file), "utf8"), file]));
  return { error, names: names.map((name) => renamed.get(name)) };
}

describe.each(ENGINES)("Nushell $release", ({ nu }) => {
  test("renaming keeps extensions and hidden files", async () => {
    expect(await rename(nu, ["Café Menu.tar.gz", "a[1].TXT", "-f.md", "done.md", ".Hidden"])).toEqual({
      error: undefined,
      names: ["cafe-menu.tar.gz", "a-1.txt", "f.md", "done.md", ".Hidden"],
    });
  });

  test.each(["A_B.txt", "!!.txt"])("nothing is renamed if %s would collide or lose its name", async (name) => {
    const names = ["A A.txt", "a-b.txt", name];
    expect(await rename(nu, names)).toEqual({ error: expect.stringContaining("Rename these by hand"), names });
  });
});
