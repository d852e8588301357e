/** Tests `release --npm` end to end, from an author's folder to a user's Nushell. */
import { beforeAll, describe, expect, test } from "bun:test";
import { existsSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { createTempDirectory, runProgram, runScript } from "../../shared/testing/nu.ts";
import { ENGINES, NEWEST } from "../../shared/testing/support/engines.ts";
import { createProject, runCli, writeFiles } from "../../shared/testing/support/folders.ts";

const plugin = (version, preamble, result) => `import { command, serve } from "nu-evergreen";
${preamble}
const run = { "nothing -> any": async () => ${result} };
if (import.meta.main) serve({ name: "any", version: "${version}", commands: [command({ name: "ask", description: "Ask", run })] });`;

const FILES = {
  "package.json": '{"name": "@owner/project", "license": "MIT"}',
  LICENSE: "The author's terms",
  "node_modules/words/package.json": '{"name": "words", "version": "1.0.0"}',
  "node_modules/words/LICENSE": "The library's terms",
  "node_modules/words/a b.txt": "from a package",
  "node_modules/words/index.d.ts": "export const word: string;",
  "node_modules/words/index.js": 'exports.word = require("fs").readFileSync(__dirname + "/a b.txt", "utf8");',
  "rich/own.txt": "from a worker",
  "rich/deep/worker.ts": 'postMessage(await Bun.file(new URL("../own.txt", import.meta.url)).text()); export {};',
  "rich/build.json": '{"assets": ["own.txt", "../node_modules/words/a b.txt"], "entrypoints": ["deep/worker.ts"]}',
  "rich/main.ts": plugin(
    "2.0.0-rc.1",
    `import { word } from "words";
    const work = () => new Promise<string>((resolve) => {
      new Worker(new URL("./deep/worker.ts", import.meta.url)).onmessage = ({ data }) => resolve(data);
    });`,
    "[word, await work()]",
  ),
};

describe.if(Bun.which("npm") !== null && process.platform !== "win32")(
  "a package installed by npm, after its project is deleted",
  () => {
    const [output, prefix, tools] = [createTempDirectory(), createTempDirectory(), createTempDirectory()];
    const bin = (name) => join(prefix, `bin/nu_plugin_${name}`);
    const installed = (path) => readFileSync(join(prefix, "lib/node_modules/@owner", path), "utf8");
    const env = { PATH: [tools, dirname(bin("hello")), process.env.PATH].join(delimiter), npm_config_prefix: prefix };
    const tarballs = ["nu_plugin_hello-0.1.0.tgz", "nu_plugin_rich-2.0.0-rc.1.tgz"].map((name) => join(output, name));

    beforeAll(async () => {
      const cwd = createProject(FILES);
      symlinkSync(process.execPath, join(tools, "bun"));
      await runCli(cwd, ["new", "hello"]);
      writeFiles({ "rich/tsconfig.json": readFileSync(join(cwd, "hello/tsconfig.json")) }, cwd);
      for (const name of ["hello", "rich"]) {
        expect(await runCli(cwd, ["release", name, "--npm", "--outdir", output])).toMatchObject({
          code: 0,
          stderr: "",
        });
      }
      rmSync(cwd, { recursive: true });
      expect((await runProgram(["npm", "install", "--global", "--offline", ...tarballs], { env })).code).toBe(0);
    });

    test("the text template is at most 200 kB", () => {
      expect(statSync(tarballs[0]).size).toBeLessThan(200_000);
    });

    test.each(ENGINES)("the plugin runs under $release, and finds its assets and workers", async ({ nu }) => {
      const printed = await runScript(nu, [bin("hello"), bin("rich")], "[('you' | hello) ...(ask)] | to json", { env });
      expect(JSON.parse(printed)).toEqual(["Hello, you!", "from a package", "from a worker"]);
    });

    test("the package has the licences of its contents, and no path from the author's machine", () => {
      expect(installed("nu_plugin_rich/LICENSE")).toBe("The author's terms");
      expect(installed("nu_plugin_rich/THIRD-PARTY-NOTICES.md")).toMatch(
        /^(?!.*WebKit)(?=.*library's terms).*### nu-evergreen/s,
      );
      expect(installed("nu_plugin_rich/plugin.js")).not.toContain(dirname(output));
    });

    test("each `plugin add` command in the README and the help works", async () => {
      const help = (await runProgram([bin("hello"), "--help"], { env })).stdout;
      const commands = `${installed("nu_plugin_hello/README.md")}${help}`.match(/^ *plugin add .*/gm);
      expect(commands).toHaveLength(3);
      for (const command of commands) {
        const registry = ["--plugin-config", join(createTempDirectory(), "plugin.msgpackz")];
        await runProgram([NEWEST.nu, ...registry, "-c", command], { env });
        expect((await runProgram([NEWEST.nu, ...registry, "-c", "'you' | hello"], { env })).stdout).toBe(
          "Hello, you!\n",
        );
      }
    });

    test("the launcher reports a missing or outdated Bun", async () => {
      const requirement = `nu_plugin_hello needs Bun ${Bun.version} or later`;
      const missing = runScript(NEWEST.nu, [bin("hello")], "1", { env: { PATH: createTempDirectory() } });
      await expect(missing).rejects.toThrow(`${requirement}, and there is no bun on PATH`);
      const launcher = installed("nu_plugin_hello/nu_plugin_hello.js").replaceAll(Bun.version, "99.0.0");
      const { code, stderr } = await runProgram([process.execPath, join(writeFiles({ "a.js": launcher }), "a.js")]);
      expect([code, stderr]).toEqual([
        1,
        expect.stringContaining(`99.0.0 or later, but was started by Bun ${Bun.version}`),
      ]);
    });
  },
);

test.each([
  ["a version that is invalid for npm", plugin("1.0", "", "1"), [], "a version such as 1.2.3"],
  ["a file that is not embedded", plugin("1.0.0", "", 'Bun.file(import.meta.dir + "/own.txt").text()'), [], '"assets"'],
  ["a type error", plugin("1.0.0", "const n: number = '';", "n"), [], "does not compile"],
  ["a native addon", plugin("1.0.0", "", 'require("./own.node")'), [], "loads a native addon"],
  ["--target", plugin("1.0.0", "", "1"), ["--target", "all"], "every platform"],
])("%s is rejected, and nothing is written", async (_, source, flags, message) => {
  const cwd = createProject({
    "p/main.ts": source,
    "p/own.txt": "",
    "p/own.node": "",
    "p/tsconfig.json": '{"compilerOptions": {"types": ["bun"]}}',
  });
  const { code, stderr } = await runCli(cwd, ["release", "p", "--npm", ...flags]);
  expect([code, stderr, existsSync(join(cwd, "dist"))]).toEqual([1, expect.stringContaining(message), false]);
});
