import { expect, spyOn, test } from "bun:test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runCli, writeFiles } from "../../shared/testing/support/folders.ts";
import { addPackages } from "./workspace.ts";

const workflowIn = (cwd) => readFileSync(join(cwd, ".github/workflows/nu_plugin_my_tool.yml"), "utf8");

test("the workflow is written to the project, quotes the directory, and uses the project's package manager", async () => {
  const cwd = writeFiles({ "package.json": "{}", "bun.lock": "", "a #b $&/keep": "" });
  expect((await runCli(join(cwd, "a #b $&"), ["new", "my-tool"])).code).toBe(0);
  expect(Bun.YAML.parse(workflowIn(cwd)).env.PLUGIN).toBe("./a #b $&/my-tool");
  expect(workflowIn(cwd)).toContain("run: npx --yes bun install --frozen-lockfile\n");
  expect(workflowIn(cwd)).not.toMatch(/<[A-Z]+>/);
});

test("an existing workflow is not overwritten", async () => {
  const cwd = writeFiles({ "package.json": "{}", ".github/workflows/nu_plugin_my_tool.yml": "mine" });
  expect((await runCli(cwd, ["new", "my-tool"])).stdout).toContain("was not changed");
  expect([workflowIn(cwd), readdirSync(join(cwd, "my-tool")).sort()]).toEqual([
    "mine",
    ["main.test.ts", "main.ts", "tsconfig.json"],
  ]);
});

test.each([
  [["new", "a", "--template", "common"], 'unknown template "common"; expected one of'],
  [["new", "a", "--watch"], "new has no flag --watch"],
  [["new", "package.json"], "is not a valid plugin name"],
  [["run", "a"], "a is not a plugin"],
  [["test", "a", "--watch"], "a is not a plugin"],
  [["release", "a"], "a is not a plugin"],
  [["release", "a", "--target", "amiga"], "unknown target amiga"],
])("%j is rejected, and writes nothing", async (args, message) => {
  const cwd = writeFiles({ "package.json": "{}" });
  expect(await runCli(cwd, args)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  expect(readdirSync(cwd)).toEqual(["package.json"]);
});

test("a template's missing packages are installed, or listed with --no-install", () => {
  const tiny = writeFiles({ "package.json": '{"name": "tiny", "version": "1.0.0"}' });
  const cwd = writeFiles({ "package.json": '{"dependencies": {}}', "plugin/main.ts": "" });
  const add = (install) => addPackages(join(cwd, "plugin"), { tiny: `file:${tiny}` }, install);
  const installed = () => existsSync(join(cwd, "node_modules/tiny/package.json"));
  using log = spyOn(console, "log").mockImplementation(() => undefined);

  expect([add(false), installed()]).toEqual([true, false]);
  expect(log.mock.lastCall[0]).toMatch(/To install them, run: (npm install|bun add) tiny@file:/);
  expect([add(true), installed(), add(true)]).toEqual([true, true, true]);
  expect(log).toHaveBeenCalledTimes(2);
});
