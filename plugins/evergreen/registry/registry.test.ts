import { describe, expect, test } from "bun:test";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { createTempDirectory, nuCommand, runProgram } from "../../../shared/testing/nu.ts";
import { EVERGREEN, LEN, NPM_ENGINES, OLDEST_AND_NEWEST, ROOT } from "../../../shared/testing/support/engines.ts";
import { unusedPid } from "../../../shared/testing/support/processes.ts";
import { quote } from "../../../shared/value/quote.ts";
import { ConfigHome, IS_WINDOWS, minimalPlugin, scriptPlugin } from "../testing/homes.ts";
import { editFile } from "./file.ts";
import { readEntries } from "./format.ts";

const [oldest] = NPM_ENGINES;
const newest = NPM_ENGINES.at(-1);
const namesIn = (home) => readEntries(fs.readFileSync(home.registry)).map(({ name }) => name);
const old = (name) => quote(scriptPlugin(name, minimalPlugin("0.103.0", name)));

async function setUp({ nu }) {
  const home = new ConfigHome();
  await home.run(nu, `plugin add ${quote(EVERGREEN)}`);
  return home;
}

function install(nu, home, ...names) {
  const args = [
    join(ROOT, "scripts/install.nu"),
    "--from",
    dirname(EVERGREEN),
    "--dir",
    createTempDirectory(),
    ...names,
  ];
  return runProgram([nu, ...args], { env: home.env });
}

describe("the registry", () => {
  test.each(OLDEST_AND_NEWEST)(
    "keeps what several shells and installers write at once, under $release",
    async (engine) => {
      const home = await setUp(engine);
      const installs = ["len", "ulid"].map((name) => install(engine.nu, home, name));
      const adds = [..."abcd"].map((shell) =>
        home.runWithStderr(engine.nu, [1, 2, 3].map((n) => `evergreen add ${old(shell + n)} | ignore`).join("\n")),
      );
      await Promise.all(adds);
      expect(await Promise.all(installs)).toMatchObject(Array(2).fill({ code: 0, stderr: "" }));
      expect(namesIn(home).join(" ")).toBe("a1 a2 a3 b1 b2 b3 c1 c2 c3 d1 d2 d3 evergreen len ulid");
      expect(fs.readdirSync(dirname(home.registry))).toEqual(["plugin.msgpackz"]);
    },
  );

  describe.each([
    ["evergreen", newest, (home, { nu }) => home.runWithStderr(nu, `evergreen add ${old("len")}`)],
    ...OLDEST_AND_NEWEST.map((engine) => [
      `the installer on ${engine.release}`,
      engine,
      (home, { nu }) => install(nu, home, "len"),
    ]),
  ])("as %s writes it,", (_, engine, write) => {
    test("ignores the lock file of a writer that was killed", async () => {
      const home = await setUp(engine);
      const [dead, reused] = [unusedPid(), process.pid].map((pid) => `${home.registry}.turn-${pid}`);
      for (const lock of [dead, reused]) fs.writeFileSync(lock, "half a draft");
      fs.utimesSync(reused, 1e9, 1e9);
      await write(home, engine);
      expect([namesIn(home), fs.readdirSync(dirname(home.registry))]).toEqual([
        ["evergreen", "len"],
        ["plugin.msgpackz"],
      ]);
    });

    test("waits for a writer that is running", async () => {
      const home = await setUp(engine);
      const lock = `${home.registry}.turn-${process.pid}`;
      fs.writeFileSync(lock, "");
      const tried = Promise.withResolvers();
      let events = 0;
      // A lock file that appears and disappears several times shows a writer that is retrying.
      const watcher = fs.watch(dirname(lock), (_, name) => name.includes(".turn-") && ++events > 6 && tried.resolve());
      const writing = write(home, engine);
      await Promise.race([tried.promise, writing]);
      watcher.close();
      expect(namesIn(home)).toEqual(["evergreen"]);
      fs.rmSync(lock);
      await writing;
      expect(namesIn(home)).toEqual(["evergreen", "len"]);
    });
  });

  test.skipIf(IS_WINDOWS)("keeps its mode, a link to it, and an entry that this release cannot read", async () => {
    const home = await setUp(oldest);
    await home.run(oldest.nu, `plugin add ${quote(scriptPlugin("odd", minimalPlugin(oldest.release, "1", "range")))}`);
    const real = join(createTempDirectory(), "kept");
    fs.renameSync(home.registry, real);
    fs.symlinkSync(real, home.registry);
    fs.chmodSync(real, 0o600);
    const before = readEntries(fs.readFileSync(real));
    await home.runWithStderr(newest.nu, `evergreen add ${old("zed")}`);
    expect(readEntries(fs.readFileSync(real))).toEqual([...before, expect.objectContaining({ name: "zed" })]);
    expect([fs.lstatSync(home.registry).isSymbolicLink(), fs.statSync(real).mode & 0o777]).toEqual([true, 0o600]);
  });

  test("keeps a change that `plugin add` makes during an edit", async () => {
    const file = join(createTempDirectory(), "registry");
    fs.writeFileSync(file, "old");
    const edit = (contents) => {
      if (String(contents) === "old") fs.writeFileSync(file, "old, theirs");
      return Buffer.from(`${contents}, ours`);
    };
    await editFile(file, edit, new AbortController().signal);
    expect(fs.readFileSync(file, "utf8")).toBe("old, theirs, ours");
  });

  test.if(IS_WINDOWS)("is replaced as soon as another program has closed it", async () => {
    const file = join(createTempDirectory(), "registry");
    const descriptor = fs.openSync(file, "w");
    let attempts = 0;
    const edit = () => {
      if (++attempts === 3) fs.closeSync(descriptor);
      return Buffer.from("new");
    };
    await editFile(file, edit, new AbortController().signal);
    expect([attempts, fs.readFileSync(file, "utf8")]).toEqual([3, "new"]);
  });

  test.if(process.getuid?.() === 0)("keeps its owner when root edits it", async () => {
    const home = await setUp(newest);
    fs.chownSync(home.registry, 1234, 5678);
    await home.runWithStderr(newest.nu, `evergreen add ${old("a")}`);
    expect([namesIn(home), fs.statSync(home.registry)]).toMatchObject([["a", "evergreen"], { uid: 1234, gid: 5678 }]);
  });

  test("is reported by name if it is read-only", async () => {
    // Root may write to any file, so under root the shell runs as `nobody`, with files that anybody can reach.
    const directory = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), "nu-evergreen-")));
    using _ = { [Symbol.dispose]: () => fs.rmSync(directory, { recursive: true, maxRetries: 10 }) };
    fs.chmodSync(directory, 0o777);
    const [nu, evergreen, len, registry] = [newest.nu, EVERGREEN, LEN, "plugin.msgpackz"].map((path) =>
      join(directory, basename(path)),
    );
    for (const [from, to] of [
      [newest.nu, nu],
      [EVERGREEN, evergreen],
      [LEN, len],
    ])
      fs.copyFileSync(from, to);
    fs.writeFileSync(registry, "", { mode: 0o444 });
    const script = `try { evergreen add --plugin-config ${quote(registry)} ${quote(len)} } catch {|error| $error.msg }`;
    const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
    const env = { HOME: directory, PWD: directory };
    const shell = Bun.spawn([...nuCommand(nu, [evergreen]), "-c", script], {
      ...user,
      env,
      cwd: directory,
      stderr: "pipe",
    });
    // Windows cannot delete a running program. The plugin shares the shell's stderr, which ends when both have exited.
    const [stdout] = await Promise.all([shell.stdout.text(), shell.stderr.text(), shell.exited]);
    fs.chmodSync(registry, 0o644);
    expect(stdout).toBe(`The plugin registry ${registry} is read-only\n`);
  });

  test("is left alone if it is damaged", async () => {
    const home = await setUp(newest);
    fs.writeFileSync(join(home.folder, "junk"), "junk");
    await expect(home.run(newest.nu, `evergreen add --plugin-config junk ${old("a")}`)).rejects.toThrow("bad_registry");
    expect(fs.readFileSync(join(home.folder, "junk"), "utf8")).toBe("junk");
  });
});
