import { describe, expect, test } from "bun:test";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { createTempDirectory, nuCommand, runProgram } from "../../../shared/testing/nu.ts";
import { EARLIEST, EVERGREEN, LATEST, LEN, OLDEST_AND_NEWEST } from "../../../shared/testing/support/engines.ts";
import { unusedPid } from "../../../shared/testing/support/processes.ts";
import { quote } from "../../../shared/value/quote.ts";
import { ConfigHome, IS_WINDOWS, minimalPlugin, scriptPlugin } from "../testing/homes.ts";
import { editFile } from "./file.ts";
import { readEntries } from "./format.ts";

const oldest = EARLIEST;
const newest = LATEST;
const namesIn = (home) => readEntries(fs.readFileSync(home.registry)).map(({ name }) => name);
const old = (name) => quote(scriptPlugin(name, minimalPlugin("0.103.0", name)));

async function setUp({ nu }) {
  return new ConfigHome({ TMPDIR: createTempDirectory() }).add(nu, EVERGREEN);
}

function start(home, script) {
  const env = { ...process.env, ...home.env, PWD: home.folder };
  return Bun.spawn([newest.nu, "-c", script], { cwd: home.folder, env, stderr: "pipe" });
}

/** A lock file that appears and disappears several times shows a writer that is retrying. */
async function waitForRetries(home) {
  let events = 0;
  for await (const { filename } of fs.promises.watch(dirname(home.registry))) {
    if (filename.includes(".turn-") && ++events > 6) return;
  }
}

/** Takes the lock, starts a script, and waits until that wants the lock. */
async function startBehindLock(home, script) {
  const lock = `${home.registry}.turn-${process.pid}`;
  fs.writeFileSync(lock, "");
  const shell = start(home, script);
  await waitForRetries(home);
  return { shell, release: () => fs.rmSync(lock) };
}

describe("the registry", () => {
  test.each(OLDEST_AND_NEWEST)("keeps what several shells write at once, under $release", async (engine) => {
    const home = await setUp(engine);
    const script = (shell) => [1, 2, 3].map((n) => `evergreen add ${old(shell + n)} | ignore`).join("\n");
    await Promise.all([..."abcd"].map((shell) => home.runWithStderr(engine.nu, script(shell))));
    expect(namesIn(home).join(" ")).toBe("a1 a2 a3 b1 b2 b3 c1 c2 c3 d1 d2 d3 evergreen");
    expect(fs.readdirSync(dirname(home.registry))).toEqual(["plugin.msgpackz"]);
  });

  test("ignores the lock file of a writer that was killed", async () => {
    const home = await setUp(newest);
    const [dead, reused] = [unusedPid(), process.pid].map((pid) => `${home.registry}.turn-${pid}`);
    for (const lock of [dead, reused]) fs.writeFileSync(lock, "half a draft");
    fs.utimesSync(reused, 1e9, 1e9);
    await home.runWithStderr(newest.nu, `evergreen add ${old("len")}`);
    expect([namesIn(home), fs.readdirSync(dirname(home.registry))]).toEqual([
      ["evergreen", "len"],
      ["plugin.msgpackz"],
    ]);
  });

  test("waits for a writer that is running", async () => {
    const home = await setUp(newest);
    const { shell, release } = await startBehindLock(home, `evergreen add ${old("len")}`);
    expect(namesIn(home)).toEqual(["evergreen"]);
    release();
    expect([await shell.exited, namesIn(home)]).toEqual([0, ["evergreen", "len"]]);
  });

  test("keeps an entry that another shell replaces while `evergreen add` works on it", async () => {
    const home = await setUp(newest);
    const { shell, release } = await startBehindLock(home, `evergreen add ${old("len")}`);
    const copy = join(home.folder, "copy.msgpackz");
    fs.copyFileSync(home.registry, copy);
    await home.run(newest.nu, `plugin add --plugin-config copy.msgpackz ${quote(LEN)}`);
    const theirs = fs.readFileSync(copy);
    fs.renameSync(copy, home.registry);
    release();
    expect([await shell.stderr.text(), fs.readFileSync(home.registry)]).toEqual([
      expect.stringContaining("Another Nushell has just changed the plugin len"),
      theirs,
    ]);
  });

  test.each([
    ["empty", 0],
    ["cut short", 20],
  ])("is not written while another shell's `plugin add` has left it %s", async (_, length) => {
    for (const engine of OLDEST_AND_NEWEST) {
      const home = await setUp(engine);
      const part = fs.readFileSync(home.registry).subarray(0, length);
      const truncate = `0x[${part.toString("hex")}] | save --force --raw $nu.plugin-path`;
      await expect(home.run(engine.nu, `${truncate}; evergreen add ${old("a")}`)).rejects.toThrow(
        "Nothing was changed",
      );
      expect(fs.readFileSync(home.registry)).toEqual(part);
    }
  });

  test("is read again once another shell's `plugin add` has finished", async () => {
    const home = await (await setUp(newest)).add(newest.nu, LEN);
    const whole = fs.readFileSync(home.registry);
    const { shell, release } = await startBehindLock(home, `evergreen add ${old("a")}`);
    const descriptor = fs.openSync(home.registry, "w");
    release();
    // The file's time is kept recent, so that the write counts as unfinished however slow the machine is.
    const touch = setInterval(() => fs.futimesSync(descriptor, new Date(), new Date()), 10);
    await waitForRetries(home);
    clearInterval(touch);
    fs.writeSync(descriptor, whole);
    fs.closeSync(descriptor);
    expect([await shell.exited, namesIn(home)]).toEqual([0, ["a", "evergreen", "len"]]);
  });

  test.skipIf(IS_WINDOWS)("may be empty if the shell took evergreen from --plugins", async () => {
    const home = new ConfigHome();
    fs.writeFileSync(home.registry, "");
    fs.utimesSync(home.registry, 1e9, 1e9);
    const command = nuCommand(newest.nu, [EVERGREEN]).filter((word) => word !== "--no-config-file");
    await runProgram([...command, "-c", `evergreen add ${old("a")}`], { env: home.env });
    expect(namesIn(home)).toEqual(["a"]);
  });

  describe.skipIf(IS_WINDOWS)("after Ctrl-C", () => {
    async function expectInterrupted(home, shell) {
      shell.kill("SIGINT");
      // The plugin shares the shell's stderr, which ends when both have exited.
      expect(await shell.stderr.text()).not.toContain("Registry updated");
      const left = [dirname(home.registry), home.env.TMPDIR].map((directory) => fs.readdirSync(directory));
      expect([(await shell.exited) === 0, namesIn(home), left]).toEqual([
        false,
        ["evergreen"],
        [["plugin.msgpackz"], []],
      ]);
    }

    test("while waiting for the lock, is not said to be updated", async () => {
      const home = await setUp(newest);
      const { shell, release } = await startBehindLock(home, `evergreen add ${old("a")}`);
      shell.exited.then(release);
      await expectInterrupted(home, shell);
    });

    test("while Nushell creates an entry, has no temporary directory left", async () => {
      const home = await setUp(newest);
      // The first start is the probe's. The second stalls until the test is over.
      const stall = `if [ -e probed ]; then touch stalled; until [ -e over ]; do sleep 0.05; done; exit; fi; touch probed`;
      const plugin = scriptPlugin("a", `${stall}\n${minimalPlugin("0.103.0", "a")}`, home.folder);
      const shell = start(home, `evergreen add ${quote(plugin)}`);
      while (!fs.existsSync(join(home.folder, "stalled"))) await Bun.sleep(20);
      await expectInterrupted(home, shell).finally(() => fs.writeFileSync(join(home.folder, "over"), ""));
    });
  });

  test.skipIf(IS_WINDOWS)("keeps a hard link to it", async () => {
    const home = await setUp(newest);
    fs.linkSync(home.registry, join(home.folder, "twin"));
    await home.runWithStderr(newest.nu, `evergreen add ${old("a")}`);
    expect([namesIn(home), fs.statSync(home.registry).nlink]).toEqual([["a", "evergreen"], 2]);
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
    fs.writeFileSync(file, "old");
    const descriptor = fs.openSync(file, "r+");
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
