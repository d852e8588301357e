import { beforeAll, describe, expect, test } from "bun:test";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { runProgram, scratchFolder } from "../shared/testing/nu.ts";
import { DEMO, ENGINES, LEN, NEWEST, ROOT, SHIPPED, STR_TOOLS } from "../shared/testing/support/engines.ts";

const AWKWARD = `it's a "b" [c] * $(d)`;
const INSTALLER = join(ROOT, "scripts/install.nu");
const ENDS = [...new Set([ENGINES[0], NEWEST])];
const onLinux = process.platform === "linux";
const inHome = (usual) => (onLinux ? usual : "Library/Application Support");

/** A new folder with an awkward name. A string is a file to link to, and bytes are a program to write. */
function folderOf(files = {}, name = AWKWARD) {
  const folder = join(fs.realpathSync(scratchFolder()), name);
  fs.mkdirSync(folder);
  for (const [file, content] of Object.entries(files)) {
    if (typeof content === "string") fs.symlinkSync(content, join(folder, file));
    else fs.writeFileSync(join(folder, file), content, { mode: 0o755 });
  }
  return folder;
}

const script = (code) => Buffer.from(`#!/bin/sh\n${code}\n`);

/** Another author's plugin: it serves Nushell, but does not answer `--help` as ours do. */
const theirs = (executable = DEMO) => script(`[ "$1" = --stdio ] && exec '${executable}' --stdio`);

/** A plugin that passes every check, and is quick to copy. */
const GOOD = script(`exec '${LEN}' "$@"`);

/** An unpacked archive and an empty home. `prefix` starts each command. */
function setUp(nu, { home = folderOf(), prefix = [] } = {}) {
  const shipped = Object.fromEntries(SHIPPED.map((path) => [basename(path), path]));
  const archive = folderOf({ ...shipped, "install.nu": fs.readFileSync(INSTALLER) });
  const env = { HOME: home, XDG_CONFIG_HOME: undefined, XDG_DATA_HOME: undefined };
  return {
    env,
    home,
    archive,
    installed: join(home, inHome(".local/share"), "nu-evergreen"),
    registry: join(home, inHome(".config"), "nushell/plugin.msgpackz"),
    install: (...args) => runProgram([...prefix, nu, join(archive, "install.nu"), ...args], { cwd: archive, env }),
    shell: async (code) => (await runProgram([...prefix, nu, "-c", code], { env })).stdout.trim(),
  };
}

/** Enough to tell that nothing under a folder was added, removed, replaced or rewritten. */
function snapshot(folder) {
  return fs
    .readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => {
      const stats = fs.lstatSync(join(folder, name));
      return [name, stats.mode, stats.ino, stats.isFile() && [stats.size, stats.mtimeMs]];
    });
}

async function expectRefusal(folder, attempt, cause) {
  const before = snapshot(folder);
  const { code, stdout, stderr } = await attempt();
  expect([code, stdout, stderr.split("\n")]).toEqual([1, "", [expect.stringMatching(cause), ""]]);
  expect(snapshot(folder)).toEqual(before);
}

const REGISTERED = "plugin list | get name | sort | str join ' '";
const ok = { code: 0, stderr: "" };
const undoIn = ({ stdout }) => /To go back to it: (.*)/.exec(stdout)[1];

test("on every system, the installer replaces and removes a running plugin, in the registry that nu is given", async () => {
  const home = folderOf({ "plugin.msgpackz": Buffer.alloc(0) }, "it's [a] b");
  const nu = (...args) => runProgram([NEWEST.nu, "--plugin-config", "plugin.msgpackz", ...args], { cwd: home });
  const install = (...args) => nu(INSTALLER, "len", "--from", dirname(LEN), "--dir", "bin", ...args);
  expect(await install()).toMatchObject(ok);
  for (const flags of [[], ["--uninstall"]]) {
    expect((await nu("-c", "'four' | len")).stdout.trim()).toBe("4");
    await using _running = Bun.spawn([join(home, "bin", basename(LEN)), "--stdio"], { stdin: "pipe" });
    expect(await install(...flags)).toMatchObject(ok);
  }
  expect([(await nu("-c", REGISTERED)).stdout.trim(), fs.existsSync(join(home, "bin", basename(LEN)))]).toEqual([
    "",
    false,
  ]);
});

// Windows finds a user's folders without the environment, so there is no scratch home there.
const onUnix = describe.skipIf(process.platform === "win32");

onUnix("the installer", () => {
  test.each(ENGINES)("installs, replaces a running plugin and uninstalls under $release", async ({ nu }) => {
    const { install, shell, installed, registry } = setUp(nu);
    expect(await install("len")).toMatchObject(ok);
    expect([await shell(REGISTERED), fs.readdirSync(dirname(registry))]).toEqual(["len", ["plugin.msgpackz"]]);

    const running = Bun.spawn([join(installed, "nu_plugin_len"), "--stdio"], { stdin: "pipe" });
    const lines = SHIPPED.map((path) => `Installed ${join(installed, basename(path))}`).sort();
    expect(await install()).toEqual({ ...ok, stdout: `${lines.join("\n")}\nRestart Nushell to use them.\n` });
    await running.stdin.end();
    expect(await running.exited).toBe(0);
    expect(await shell("random ulid | str pad 30 | len")).toBe("30");
    expect(fs.readdirSync(installed)).toHaveLength(SHIPPED.length);

    const all = await shell(REGISTERED);
    expect(await install("--uninstall", "str-tools")).toMatchObject(ok);
    expect(await shell(REGISTERED)).toBe(all.replace(" str_tools", ""));
    for (const _ of ["once", "again"]) expect(await install("--uninstall")).toMatchObject(ok);
    expect([await shell(REGISTERED), fs.existsSync(installed)]).toEqual(["", false]);
  });

  test.each(ENGINES)(
    "runs through a link, and keeps the user's folders as they are, under $release",
    async ({ nu }) => {
      const { archive, env, registry, shell } = setUp(nu);
      const bin = folderOf({ setup: join(archive, "install.nu") });
      const mine = folderOf();
      fs.mkdirSync(dirname(registry), { recursive: true });
      fs.writeFileSync(registry, "", { mode: 0o600 });
      for (const folder of [mine, dirname(registry)]) fs.chmodSync(folder, 0o700);
      const install = (...args) => runProgram([nu, join(bin, "setup"), "--dir", mine, ...args], { env });

      expect(await install("len")).toMatchObject(ok);
      expect(await shell("'four' | len")).toBe("4");
      expect(await install("--uninstall")).toMatchObject(ok);
      const modes = [mine, dirname(registry), registry].map((path) => fs.statSync(path).mode & 0o777);
      expect([modes, fs.readdirSync(mine)]).toEqual([[0o700, 0o700, 0o600], []]);
    },
  );

  test.each(ENDS)("unregisters what was deleted by hand, also behind a link, under $release", async ({ nu }) => {
    const home = join(folderOf({ home: folderOf() }), "home");
    const { install, shell, installed } = setUp(nu, { home });
    await install("len");
    fs.rmSync(installed, { recursive: true });
    expect(await install("--uninstall")).toEqual({ ...ok, stdout: "Unregistered len\n" });
    expect(await shell(REGISTERED)).toBe("");
  });

  test("keeps a registry and a default folder that are links", async () => {
    const { install, shell, installed, registry } = setUp(NEWEST.nu);
    const [dotfiles, bin] = [folderOf({ "plugin.msgpackz": Buffer.alloc(0) }), folderOf()];
    for (const path of [installed, registry]) fs.mkdirSync(dirname(path), { recursive: true });
    fs.symlinkSync(join(dotfiles, "plugin.msgpackz"), registry);
    fs.symlinkSync(bin, installed);
    expect(await install("len")).toMatchObject(ok);
    expect(await shell(REGISTERED)).toBe("len");
    expect(await install("--uninstall")).toMatchObject(ok);
    expect([fs.lstatSync(registry).isSymbolicLink(), fs.readdirSync(bin)]).toEqual([true, []]);
  });

  test("restores a lost mode, registers in place, and clears up after a run that was killed", async () => {
    const { install, shell, installed } = setUp(NEWEST.nu);
    const unzipped = folderOf({ nu_plugin_len: fs.readFileSync(LEN) });
    fs.chmodSync(join(unzipped, "nu_plugin_len"), 0o644);
    const [dead, alive] = [Bun.spawnSync(["true"]).pid, process.pid].map((pid) => `.nu-evergreen-${pid}`);
    for (const name of [dead, alive]) fs.mkdirSync(join(installed, name, "stump"), { recursive: true });
    for (const from of [unzipped, installed]) expect(await install("--from", from)).toMatchObject(ok);
    expect([await shell("'four' | len"), fs.readdirSync(installed).sort()]).toEqual(["4", [alive, "nu_plugin_len"]]);
  });

  test("is what `make install` runs", async () => {
    const { env, shell } = setUp(NEWEST.nu);
    const make = (target) => runProgram(["make", target], { cwd: ROOT, env: { ...env, NU: NEWEST.nu } });
    expect(await make("install")).toMatchObject({ code: 0 });
    expect(await shell("'four' | len")).toBe("4");
    expect(await make("uninstall")).toMatchObject({ code: 0 });
    expect(await shell(REGISTERED)).toBe("");
  });
});

onUnix("beside other plugins, the installer", () => {
  test("leaves alone what it did not install", async () => {
    const { install, shell, installed } = setUp(NEWEST.nu);
    const shared = folderOf({ nu_plugin_theirs: theirs(), nu_plugin_ulid: theirs() }, "bin");
    const other = join(folderOf({ nu_plugin_len: theirs() }, "other"), "nu_plugin_len");
    expect(await install("len", "--dir", shared)).toMatchObject(ok);
    await shell(`plugin add '${other}'; plugin add '${shared}/nu_plugin_ulid'`);
    expect(await install("--uninstall", "--dir", shared)).toMatchObject({
      ...ok,
      stdout: expect.stringContaining("nu_plugin_ulid alone"),
    });
    expect([await shell(REGISTERED), fs.readdirSync(shared).sort(), fs.existsSync(installed)]).toEqual([
      "len ulid",
      ["nu_plugin_theirs", "nu_plugin_ulid"],
      false,
    ]);
  });

  test.each(ENDS)("says how to get back a plugin whose name or file it took, under $release", async ({ nu }) => {
    const { install, shell, registry } = setUp(nu);
    fs.mkdirSync(dirname(registry), { recursive: true });
    const bin = folderOf({ nu_plugin_ulid: theirs() });
    await shell(`plugin add ${JSON.stringify(join(bin, "nu_plugin_ulid"))}`);
    for (const flags of [[], ["--dir", bin]]) {
      const outcome = await install("ulid", ...flags);
      expect(await shell("random ulid | str length")).toBe("26");
      await shell(undoIn(outcome));
      expect(await shell("2 | demo double")).toBe("4");
    }
    await install("ulid", "--dir", bin);
    await shell(undoIn(await install("--uninstall", "--dir", bin)));
    expect([await shell("2 | demo double"), fs.readdirSync(bin)]).toEqual(["4", ["nu_plugin_ulid"]]);
  });

  test.each(ENDS)("says whose commands hide whose, and how to change that, under $release", async ({ nu }) => {
    const { install, shell, registry } = setUp(nu);
    fs.mkdirSync(dirname(registry), { recursive: true });
    const bin = folderOf({ nu_plugin_strutils: theirs(STR_TOOLS), nu_plugin_abc: theirs(LEN) }, "bin");
    await shell(`plugin add '${bin}/nu_plugin_strutils'; plugin add '${bin}/nu_plugin_abc'`);
    const { stdout } = await install("len", "str_tools");
    expect(stdout).toContain("The plugin len hides these commands of abc: len.");
    expect(stdout).toMatch(/The plugin strutils hides these commands of str_tools: .*str pad.*`plugin rm strutils`/s);

    const answers = "'x' | str width | ignore; plugin list | where pid != null | get name | str join";
    expect(await shell(answers)).toBe("strutils");
    expect(await shell(`${/`(plugin use str_tools)`/.exec(stdout)[1]}; ${answers}`)).toBe("str_tools");
  });
});

onUnix.each(ENDS)("under $release, an install that fails says why in one line and changes nothing:", ({ nu }) => {
  let working = null;
  beforeAll(async () => {
    working = setUp(nu);
    expect(await working.install("len", "ulid")).toMatchObject(ok);
  });

  async function upgrade(cause, ulid, changes = {}) {
    const from = folderOf({ nu_plugin_len: GOOD, nu_plugin_ulid: ulid });
    const env = { ...working.env, ...changes };
    await expectRefusal(working.home, () => runProgram([nu, INSTALLER, "--from", from], { env }), cause);
  }
  const patched = (change) => {
    const bytes = fs.readFileSync(LEN);
    change(bytes);
    return bytes;
  };

  test("half a download", () => upgrade(/nu_plugin_ulid: it may be damaged/, fs.readFileSync(LEN).subarray(0, 2e7)));

  test("a program that starts, but is no plugin", () => upgrade(/Cannot update nu_plugin_ulid/, script("true")));

  test("the same, on a first install and over another author's file", async () => {
    const { home, install, registry } = setUp(nu);
    const bin = folderOf({ nu_plugin_ulid: theirs() });
    const from = folderOf({ nu_plugin_len: GOOD, nu_plugin_ulid: script("true") });
    fs.mkdirSync(dirname(registry), { recursive: true });
    await expectRefusal(home, () => install("--from", from), /Cannot update nu_plugin_ulid/);
    await expectRefusal(bin, () => install("--from", from, "--dir", bin), /Cannot update nu_plugin_ulid/);
  });

  test("the many lines of musl's loader", () => {
    const loader = `echo "Error loading shared library libstdc++.so.6" >&2; seq 88 >&2; exit 127`;
    return upgrade(/apk add libstdc\+\+/, script(loader));
  });

  test("a quarantined file", () => {
    const xattr = script(`[ "$2" = com.apple.quarantine ]`);
    const PATH = `${folderOf({ xattr }, "bin")}:${process.env.PATH}`;
    return upgrade(/xattr -d -r com.apple.quarantine "/, script("kill -9 $$"), { PATH });
  });

  test.if(onLinux)("another processor", () => {
    const [other, machine] = process.arch === "x64" ? ["arm64", 0xb7] : ["x64", 0x3e];
    const foreign = patched((bytes) => bytes.writeUInt16LE(machine, 18));
    return upgrade(new RegExp(`built for linux-${other}.*this machine is linux-${process.arch}`), foreign);
  });

  test.if(onLinux)("another C library", () => {
    const foreign = patched((bytes) => bytes.write("/lib/ld-musl-x.so\0", bytes.indexOf("/lib")));
    return upgrade(/built for linux-\w+-musl, whose loader .* is missing/, foreign);
  });

  // macOS clones a file, which no limit on writing stops.
  test.if(onLinux)("a copy that is cut short", async () => {
    const { home, install } = setUp(nu);
    await install("len");
    const limited = setUp(nu, { home, prefix: ["sh", "-c", `trap '' XFSZ; ulimit -f 9000; exec "$@"`, "sh"] });
    await expectRefusal(home, limited.install, /Cannot copy nu_plugin_.*File too large/);
  });

  test("bad arguments, and a damaged registry", async () => {
    const { home, install, registry } = setUp(nu);
    fs.mkdirSync(dirname(registry), { recursive: true });
    await expectRefusal(home, () => install("len", "nope"), /no plugin nope; choose from .*str_tools/);
    await expectRefusal(home, () => install("--uninstall", "nope"), /no plugin nope/);
    await expectRefusal(home, () => install("--from", home), /no nu_plugin_ executables/);
    await expectRefusal(home, () => install("--dir", join(INSTALLER, "bin")), /a file is in the way/);
    fs.writeFileSync(registry, "junk");
    // Nushell reports the damage too, unless it is told not to load the registry.
    const { env, archive } = setUp(nu, { home });
    const bare = () => runProgram([nu, "-n", join(archive, "install.nu")], { env });
    await expectRefusal(home, bare, /Cannot read the plugin registry/);
  });
});

const UNSHARE = ["unshare", "--map-root-user", "--mount"];
const mayMount =
  Bun.which("unshare") !== null &&
  Bun.which("nsenter") !== null &&
  Bun.spawnSync([...UNSHARE, "mount", "-t", "tmpfs", "tmpfs", scratchFolder()]).success;

describe.if(mayMount).each(ENGINES)("on a disk of its own, under $release", ({ nu }) => {
  test("the installer survives noexec, read-only and full, and so does the registry", async () => {
    // The mounts last as long as this process, and only those who enter its namespace see them.
    await using holder = Bun.spawn([...UNSHARE, "sh", "-c", "echo; exec cat"], { stdin: "pipe" });
    await holder.stdout.getReader().read();
    const prefix = ["nsenter", `--target=${holder.pid}`, "--user", "--mount", "--preserve-credentials"];
    const home = folderOf({}, "home");
    const seen = join(`/proc/${holder.pid}/root`, home);
    const mount = async (options) =>
      expect(await runProgram([...prefix, "mount", "-t", "tmpfs", "-o", options, "tmpfs", home])).toMatchObject(ok);
    const { install, shell } = setUp(nu, { home, prefix });

    await mount(`size=${fs.statSync(LEN).size * 2 + 1e6}`);
    expect(await install("len")).toMatchObject(ok);
    await mount("remount,noexec");
    await expectRefusal(seen, () => install("len"), /noexec mount; choose another with --dir/);
    await mount("remount,exec,ro");
    await expectRefusal(seen, () => install("len"), /read-only/);
    await mount("remount,rw");
    await expectRefusal(seen, () => install(), /the disk is full/);

    const { bavail, bsize } = fs.statfsSync(seen);
    // One block is left: room for the registry's copy, but not for the entry that is added.
    fs.writeFileSync(join(seen, "ballast"), Buffer.alloc((bavail - 1) * bsize));
    await expectRefusal(seen, () => install("str_tools", "ulid", "--dir", folderOf()), /msgpackz: the disk is full/);
    expect(await shell("'four' | len")).toBe("4");

    fs.appendFileSync(join(seen, "ballast"), Buffer.alloc(bsize));
    expect(await install("--uninstall")).toMatchObject(ok);
    expect(await shell(REGISTERED)).toBe("");
  });
});
