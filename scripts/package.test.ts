import { describe, expect, test } from "bun:test";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { runProgram, runScript, scratchFolder } from "../shared/testing/nu.ts";
import { NEWEST, ROOT } from "../shared/testing/support/engines.ts";

const suffix = process.platform === "win32" ? ".exe" : "";

// As for an outsider, no Bun is on PATH.
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules") && !folder.includes("bun-node"))
  .join(delimiter);

async function succeed(cwd, program, ...args) {
  const { code, stdout, stderr } = await runProgram([Bun.which(program, { PATH }), ...args], { cwd, env: { PATH } });
  expect(code === 0 || stdout + stderr).toBe(true);
  return stdout + stderr;
}

async function install(source, ...flags) {
  const cwd = scratchFolder();
  await succeed(cwd, "npm", "init", "--yes");
  await succeed(cwd, "npm", "install", "--prefer-offline", ...flags, source);
  return { cwd, cli: (...args) => succeed(cwd, "npx", "--no", "--", "nu-evergreen", ...args) };
}

describe.if(Bun.which("npm", { PATH }) !== null)("the package, installed with npm in an empty folder", () => {
  test("from a tarball, takes an author through the guide", async () => {
    const packed = scratchFolder();
    await succeed(ROOT, "npm", "pack", "--pack-destination", packed);
    const { cwd, cli } = await install(join(packed, readdirSync(packed)[0]));

    await cli("new", "hello");
    expect(await cli("test", "hello")).toMatch(/2 pass\s+0 fail/);
    await cli("build", "hello", "--outdir", "bin");
    expect(await runScript(NEWEST.nu, [join(cwd, `bin/nu_plugin_hello${suffix}`)], "'you' | hello")).toContain(
      "Hello, you!",
    );
    await expect(cli("new", "hello")).rejects.toThrow("already exists");

    const guide = readFileSync(join(ROOT, "docs/writing-a-plugin.md"), "utf8");
    for (const [, path, code] of guide.matchAll(/^```ts\n\/\/ (\S+)\n(.*?)^```/gms))
      writeFileSync(join(cwd, path), code);
    expect(await cli("test", "hello")).toMatch(/3 pass\s+0 fail/);

    const main = join(cwd, "hello/main.ts");
    writeFileSync(main, readFileSync(main, "utf8").replace("{ window }", "{ widow: window }"));
    await expect(cli("build", "hello", "--outdir", "broken")).rejects.toThrow("widow");
    expect(existsSync(join(cwd, `broken/nu_plugin_hello${suffix}`))).toBe(false);
  });

  test.if(Bun.which("git") !== null)(
    "from a git URL and without install scripts, builds the bundled plugins",
    async () => {
      // A repository of the working tree, so that what is not yet committed is tested too.
      const repository = scratchFolder();
      for (const entry of readdirSync(ROOT).filter((name) => !/^(\.git|\.cache|dist|node_modules)$/.test(name))) {
        cpSync(join(ROOT, entry), join(repository, entry), { recursive: true });
      }
      await succeed(repository, "git", "init");
      await succeed(repository, "git", "add", ".");
      await succeed(
        repository,
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=",
        "-c",
        "commit.gpgsign=false",
        "commit",
        "-m",
        "Test",
      );
      const { cwd, cli } = await install(`git+${pathToFileURL(repository)}`, "--ignore-scripts");

      await cli("build", "--outdir", "out");
      const built = readdirSync(join(cwd, "out")).map((file) => join(cwd, "out", file));
      const script =
        "[(random ulid | len) ('€' | str inspect).0.names.0 ('a b' | str wrap -w 1 | str width)] | to nuon";
      expect((await runScript(NEWEST.nu, built, script)).trim()).toBe('[26, "EURO SIGN", 1]');
    },
  );
});
