/** Tests the published package as a plugin author uses it: installed into an empty project, outside this checkout. */
import { Database } from "bun:sqlite";
import { beforeAll, describe, expect, test } from "bun:test";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { devDependencies } from "#package";
import { createTempDirectory, runProgram, runScript } from "../../shared/testing/nu.ts";
import { ENGINES, NEWEST, ROOT } from "../../shared/testing/support/engines.ts";
import { waitForCpuTime, waitForExit } from "../../shared/testing/support/processes.ts";
import { openShell } from "../../shared/testing/support/terminal.ts";
import { listTemplates, templatePackages } from "../kit/new-plugin.ts";
import { hostTarget } from "../release/targets.ts";

const suffix = process.platform === "win32" ? ".exe" : "";

// Bun is removed from PATH, because a new author may not have it.
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules") && !folder.includes("bun-node"))
  .join(delimiter);

const PNPM_VERSION = "12.30.1";

const GUIDE = readFileSync(join(ROOT, "docs/writing-a-plugin.md"), "utf8");

const OLDEST_AND_NEWEST = [...new Set([ENGINES[0], NEWEST])];

const queryPlugin = (imports, result) => `${imports}
import { command, serve } from "nu-evergreen";
const run = { "string -> string": async (sql: string) => String(${result}) };
serve({ name: "any", version: "2.5.0", commands: [command({ name: "ask", description: "Query", run })] });
`;

/**
 * Plugins on third-party libraries. Each is created by `new`, with its `template` if it has one, and overwritten with its
 * `files`. Its executable must then print `expected` for `pipeline` after the project has been moved away.
 */
const SAMPLE_PLUGINS = [
  {
    name: "five",
    packages: { json5: "2.2.3" },
    files: {
      "main.ts": `import JSON5 from "json5";
import { formatCommands, serve } from "nu-evergreen";
const commands = formatCommands({ name: "json5", contentType: "application/json5", parse: JSON5.parse, stringify: JSON5.stringify });
serve({ name: "five", version: "1.0.0", commands });
`,
    },
    pipeline: "{price: 2.0, '2024': 1, '2023': 2} | to json5 | from json5 | to json5",
    expected: "{price:2,'2024':1,'2023':2}",
  },
  {
    name: "builtin",
    files: { "main.ts": queryPlugin('import { Database } from "bun:sqlite";', "new Database().query(sql).values()") },
    pipeline: "'select 6 * 7' | ask",
    expected: "42",
  },
  {
    name: "wasm",
    packages: { "sql.js": "1.17.0", "@types/sql.js": "1.16.1" },
    files: {
      "main.ts": queryPlugin('import init from "sql.js";', "new (await init()).Database().exec(sql)[0]?.values"),
      "build.json": '{"assets": ["../node_modules/sql.js/dist/sql-wasm.wasm"]}',
    },
    pipeline: "'select 6 * 7' | ask",
    expected: "42",
  },
];

async function succeedWith(env, cwd, program, ...args) {
  const command = [Bun.which(program, { PATH }), ...args];
  const { code, stdout, stderr } = await runProgram(command, { cwd, env: { PATH, ...env } });
  expect(code === 0 || stdout + stderr).toBe(true);
  return stdout + stderr;
}

const succeed = (...args) => succeedWith({}, ...args);

/** Expects no errors from the author's tsc, with the settings that `tsc --init` writes. */
async function expectCleanTypes(cwd, folder) {
  const tsc = (...args) => succeed(cwd, "npx", "--no", "--", "tsc", ...args);
  await succeed(cwd, "npm", "pkg", "set", "type=module");
  await tsc("--init");
  const config = { extends: "./tsconfig.json", include: [folder] };
  writeFileSync(join(cwd, "tsconfig.one.json"), JSON.stringify(config));
  const files = await tsc("--project", "tsconfig.one.json", "--noEmit", "--listFiles");
  expect(files.match(/(?<=node_modules\/nu-evergreen\/)(?!node_modules).*/g).sort()).toEqual([
    "types/index.d.ts",
    "types/testing.d.ts",
  ]);
}

/** Writes each block of the guide whose first line is a comment with a path in `folder`. */
function writeGuideExample(cwd, folder) {
  mkdirSync(join(cwd, folder), { recursive: true });
  for (const [, path, code] of GUIDE.matchAll(/^```ts\n\/\/ (\S+)\n(.*?)^```/gms)) {
    if (path.startsWith(`${folder}/`)) writeFileSync(join(cwd, path), code);
  }
}

async function install(source, ...flags) {
  const cwd = createTempDirectory();
  await succeed(cwd, "npm", "init", "--yes");
  await succeed(
    cwd,
    "npm",
    "install",
    "--prefer-offline",
    ...flags,
    source,
    `typescript@${devDependencies.typescript}`,
  );
  return { cwd, cli: (...args) => succeed(cwd, "npx", "--no", "--", "nu-evergreen", ...args) };
}

describe.if(Bun.which("npm", { PATH }) !== null)("the package, installed with npm in an empty folder", () => {
  let tarball: string;
  let cwd: string;
  let cli: (...args: string[]) => Promise<string>;

  // The tests of the tarball share one install.
  beforeAll(async () => {
    const packed = createTempDirectory();
    await succeed(ROOT, "npm", "pack", "--pack-destination", packed);
    const packages = [...SAMPLE_PLUGINS.map((it) => it.packages ?? {}), ...listTemplates().map(templatePackages)]
      .flatMap(Object.entries)
      .map((it) => it.join("@"));
    tarball = join(packed, readdirSync(packed)[0]);
    ({ cwd, cli } = await install(tarball, `pnpm@${PNPM_VERSION}`, ...packages));
  });

  async function write(folder, { template = "text", files = {} }) {
    await cli("new", folder, "--template", template);
    for (const [file, text] of Object.entries(files)) writeFileSync(join(cwd, folder, file), text);
  }

  async function withProjectMoved(work) {
    renameSync(cwd, `${cwd}-gone`);
    try {
      await work();
    } finally {
      renameSync(`${cwd}-gone`, cwd);
    }
  }

  test("contains no tests or development scripts", () => {
    const files = [...new Bun.Glob("{plugins,scripts,shared}/**").scanSync(join(cwd, "node_modules/nu-evergreen"))];
    expect(files).toContain(join("scripts", "install.nu"));
    expect(files.filter((file) => /^scripts.dev|\.test\./.test(file))).toEqual([]);
  });

  test("from a tarball, every step of the guide works", async () => {
    await cli("new", "hello");
    expect(await cli("run", "hello", "'you' | hello")).toContain("Hello, you!");
    expect(await cli("test", "hello")).toMatch(/2 pass\s+0 fail/);
    await cli("build", "hello", "--outdir", "bin");
    expect(await runScript(NEWEST.nu, [join(cwd, `bin/nu_plugin_hello${suffix}`)], "'you' | hello")).toContain(
      "Hello, you!",
    );
    await expect(cli("new", "hello")).rejects.toThrow("already exists");

    writeGuideExample(cwd, "hello");
    expect(await cli("test", "hello")).toMatch(/3 pass\s+0 fail/);

    const main = join(cwd, "hello/main.ts");
    writeFileSync(main, readFileSync(main, "utf8").replace("{ window }", "{ widow: window }"));
    await expect(cli("build", "hello", "--outdir", "broken")).rejects.toThrow("widow");
    expect(existsSync(join(cwd, `broken/nu_plugin_hello${suffix}`))).toBe(false);
  });

  async function buildGuideExample(folder) {
    writeGuideExample(cwd, folder);
    expect(await cli("build", folder, "--outdir", "bin")).not.toContain("warning:");
    return join(cwd, `bin/nu_plugin_${folder}${suffix}`);
  }

  test("the guide's database plugin streams every row, and fails on a bad query", async () => {
    const plugin = await buildGuideExample("db");
    const directory = createTempDirectory();
    using shop = new Database(join(directory, "shop.db"));
    shop.run("create table orders as with n(id) as (select 1 union select id + 1 from n limit 2500) select id from n");
    const [, usage] = /^```nu\n(\$env.config.plugins.*?)^```/ms.exec(GUIDE);
    for (const { nu } of OLDEST_AND_NEWEST) {
      const evaluate = async (script) => (await runScript(nu, [plugin], script, { cwd: directory })).trim();
      expect(await evaluate(`${usage.trim()} | to nuon`)).toBe("[[id]; [1], [2], [3]]");
      expect(await evaluate(`${usage}($shop | db rows orders | get id) == (seq 1 2500)`)).toBe("true");
      await expect(evaluate(`${usage}$shop | db rows absent | length`)).rejects.toThrow("failed: no such table");
      await expect(evaluate("db connect")).rejects.toThrow("No database URL");
    }
  });

  test("the guide's synchronous query runs in a child process, which Ctrl-C kills", async () => {
    const plugin = await buildGuideExample("lite");
    const answer = "'select 6 * 7 as n' | lite query | $'n=($in.0.n)'";
    expect(await cli("run", "lite", answer)).toContain("n=42");
    expect(await runScript(NEWEST.nu, [plugin], answer)).toContain("n=42");
    await expect(runScript(NEWEST.nu, [plugin], "'selec' | lite query")).rejects.toThrow("syntax error");
    if (process.platform === "win32") return;

    using shell = await openShell(NEWEST.nu, [plugin]);
    shell.type("'with n(i) as (select 1 union all select i from n) select count(*) from n' | lite query\r");
    const findChild = `ps --long | where command =~ ('--' + 'child') and command starts-with $env.PLUGIN | get pid | to json`;
    let pid: number | undefined;
    while (!pid) [pid] = JSON.parse(await runScript(NEWEST.nu, [], findChild, { env: { PLUGIN: plugin } }));
    await waitForCpuTime(pid, 200);
    shell.type("\x03");
    await waitForExit(pid);
    await shell.waitFor(/nterrupted/);
    await shell.ready();
    shell.type(`${answer}\r`);
    await shell.waitFor(/n=42/);
  });

  test.each(listTemplates())(
    "the template %s passes its tests on the oldest and the newest Nushell",
    async (template) => {
      await write(`my_${template}`, { template });
      for (const { nu } of OLDEST_AND_NEWEST) {
        const args = ["--no", "--", "nu-evergreen", "test", `my_${template}`];
        expect(await succeedWith({ NU: nu }, cwd, "npx", ...args)).toMatch(/^(?!.*warning:).*[1-9]\d* pass\s+0 fail/s);
      }
    },
  );

  test.each(SAMPLE_PLUGINS)("the plugin $name builds with no warning, and runs without its project", async (sample) => {
    const out = createTempDirectory();
    await write(sample.name, sample);
    expect(await cli("build", sample.name, "--outdir", out)).not.toContain("warning:");
    await withProjectMoved(async () => {
      for (const { nu } of OLDEST_AND_NEWEST) {
        const printed = await runScript(nu, [join(out, `nu_plugin_${sample.name}${suffix}`)], sample.pipeline);
        expect(printed.trim()).toBe(sample.expected);
      }
    });
  });

  test("a plugin that needs a file on the build machine is not released", async () => {
    await write("tied", { files: { "main.ts": SAMPLE_PLUGINS.find(({ name }) => name === "wasm").files["main.ts"] } });
    await expect(cli("release", "tied", "--outdir", "refused")).rejects.toThrow(
      /may read .*sql-wasm.wasm.*assets.{1,2}: \[.{1,2}\.\.\/node_modules\/sql.js\/dist\/sql-wasm.wasm.*was not released/s,
    );
    expect(existsSync(join(cwd, "refused"))).toBe(false);
  });

  test.if(process.platform !== "win32" && Bun.which("xz") !== null)("a release installs from its archive", async () => {
    await write("shipped", {});
    writeFileSync(join(cwd, "LICENSE"), "The author's terms");
    await succeed(cwd, "npm", "pkg", "set", "repository.url=git+https://example.com/owner/name.git");
    await cli("release", "shipped");
    const output = join(cwd, "dist/release");
    const name = `nu_plugin_shipped-0.1.0-${hostTarget()}`;
    const archives = [`${name}.tar.gz`, `${name}.tar.xz`];
    const sums = archives.map((it) => `${Bun.SHA256.hash(readFileSync(join(output, it)), "hex")}  ${it}\n`);
    expect(readFileSync(join(output, "SHA256SUMS"), "utf8")).toBe(sums.join(""));
    expect(await cli("release", "shipped", "--index")).toContain("SHA256SUMS");

    const home = createTempDirectory();
    await succeed(home, "tar", "-xJf", join(output, archives[1]));
    expect(readFileSync(join(home, name, "LICENSE"), "utf8")).toBe("The author's terms");
    expect(readFileSync(join(home, name, "THIRD-PARTY-NOTICES.md"), "utf8")).toMatch(/### @msgpack.*### nu-evergreen/s);
    const nu = (...args) => succeedWith({ XDG_CONFIG_HOME: home, XDG_DATA_HOME: home }, home, NEWEST.nu, ...args);
    await withProjectMoved(async () => {
      await nu(join(name, "install.nu"));
      expect(await nu("--commands", "'you' | shipped")).toContain("Hello, you!");
      expect(await nu(join(name, "install.nu"), "--uninstall")).toContain("Unregistered shipped");
    });
  });

  test.each([
    ["with the documented flag, `pnpm add` succeeds", ["--allow-build=bun"], 0],
    ["without it, `pnpm add` exits with 1", [], 1],
  ])("%s, and `new` then installs a template's packages", async (_, flags, exitCode) => {
    const project = createTempDirectory();
    writeFileSync(join(project, "package.json"), "{}");
    const env = { PATH: [join(cwd, "node_modules/.bin"), PATH].join(delimiter) };
    const pnpm = (...args) => runProgram([Bun.which("pnpm", env), ...args], { cwd: project, env });
    expect((await pnpm("add", ...flags, tarball)).code).toBe(exitCode);
    expect(await pnpm("exec", "nu-evergreen", "new", "conf", "--template", "format")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("Running: pnpm add"),
    });
    expect(await pnpm("exec", "nu-evergreen", "test", "conf")).toMatchObject({ code: 0 });
  });

  test("from a tarball, type-checks in a project made by `tsc --init`", async () => {
    await write("typed", {});
    await expectCleanTypes(cwd, "typed");
  });

  test.if(Bun.which("git") !== null)(
    "from a git URL and without install scripts, builds the bundled plugins and has its types",
    async () => {
      // The working tree is copied into a new repository, so that uncommitted changes are tested too.
      const repository = createTempDirectory();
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

      expect(await cli("build", "--outdir", "out")).not.toContain("warning:");
      const built = readdirSync(join(cwd, "out")).map((file) => join(cwd, "out", file));
      const script =
        "[(random ulid | len) ('€' | str inspect).0.names.0 ('a b' | str wrap -w 1 | str width)] | to nuon";
      expect((await runScript(NEWEST.nu, built, script)).trim()).toBe('[26, "EURO SIGN", 1]');

      await cli("new", "typed");
      await expectCleanTypes(cwd, "typed");
    },
  );
});
