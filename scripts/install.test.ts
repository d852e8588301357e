import { beforeAll, describe, expect, test } from "bun:test";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { brotliCompressSync, brotliDecompressSync } from "node:zlib";
import { decode, encode } from "@msgpack/msgpack";
import { execProgram, minimalPlugin, scriptPlugin } from "../plugins/evergreen/testing/homes.ts";
import { createTempDirectory, nuVersion, runProgram } from "../shared/testing/nu.ts";
import {
  BUNDLED_EXECUTABLES,
  DEMO,
  ENGINES,
  EVERGREEN,
  LEN,
  NEWEST,
  OLDEST_AND_NEWEST,
  ROOT,
  STR_TOOLS,
} from "../shared/testing/support/engines.ts";
import { writeFiles } from "../shared/testing/support/folders.ts";
import { unusedPid } from "../shared/testing/support/processes.ts";
import { quote } from "../shared/value/quote.ts";

const INSTALLER = join(ROOT, "scripts/install.nu");
const UNINSTALLER = "uninstall-nu-evergreen.nu";
const onLinux = process.platform === "linux";
const onWindows = process.platform === "win32";
const NAME_NEEDING_QUOTES = onWindows ? "it's a [c] $(d) %e%" : `it's a "b" [c] * $(d)`;
const homeSubdirectory = (path) => (process.platform === "darwin" ? "Library/Application Support" : path);
const fileName = (name) =>
  onWindows && name.startsWith("nu_plugin_") && !name.endsWith(".exe") ? `${name}.exe` : name;

/**
 * Creates a directory whose name needs quoting. In `files`, bytes are an executable, and a string is a symlink's target.
 * On Windows, where a symlink needs a privilege, the target is copied.
 */
function createDirectory(files = {}, name = NAME_NEEDING_QUOTES) {
  const directory = join(createTempDirectory(), name);
  fs.mkdirSync(directory);
  for (const [file, content] of Object.entries(files)) {
    const path = join(directory, fileName(file));
    if (typeof content !== "string") fs.writeFileSync(path, content, { mode: 0o755 });
    else if (onWindows) fs.copyFileSync(content, path);
    else fs.symlinkSync(content, path);
  }
  return directory;
}

const script = (code) => Buffer.from(`#!/bin/sh\n${code}\n`);

/** Simulates another author's plugin: it works in Nushell, but does not print our `--help` text. */
function foreignPlugin(executable = DEMO) {
  if (!onWindows) return script(`[ "$1" = --stdio ] && exec '${executable}' --stdio`);
  // On Windows the installer looks only at `.exe` files, so the text is changed in a copy.
  const bytes = fs.readFileSync(executable);
  const text = ", a plugin for Nushell";
  for (let at = bytes.indexOf(text); at >= 0; at = bytes.indexOf(text, at)) bytes.write(";", at);
  return bytes;
}

/** A plugin that passes every check. A script is quicker to copy. */
const WORKING_PLUGIN = onWindows ? LEN : script(`exec '${LEN}' "$@"`);

/** A program that accepts `--help`, but is not a plugin. */
const OTHER_PROGRAM = onWindows ? process.execPath : script("true");

/**
 * Creates an unpacked archive and an empty home directory. `prefix` is a wrapper command for everything that is run.
 */
function setUp(nu, { home = createDirectory(), prefix = [] } = {}) {
  const shipped = Object.fromEntries(BUNDLED_EXECUTABLES.map((path) => [basename(path), path]));
  const archive = createDirectory({ ...shipped, "install.nu": fs.readFileSync(INSTALLER) });
  const env = { HOME: home, XDG_CONFIG_HOME: undefined, XDG_DATA_HOME: undefined };
  // On Windows, only XDG_CONFIG_HOME can move Nushell's configuration.
  if (onWindows)
    Object.assign(env, { XDG_CONFIG_HOME: join(home, ".config"), LOCALAPPDATA: join(home, ".local/share") });
  return {
    env,
    home,
    archive,
    installed: join(home, homeSubdirectory(".local/share"), "nu-evergreen"),
    registry: join(home, homeSubdirectory(".config"), "nushell/plugin.msgpackz"),
    install: (...args) => runProgram([...prefix, nu, join(archive, "install.nu"), ...args], { cwd: archive, env }),
    shell: async (code) => (await runProgram([...prefix, nu, "-c", code], { env })).stdout.trim(),
  };
}

/** Records enough to detect any file in a directory being added, removed, replaced or rewritten. */
function snapshot(directory) {
  return fs
    .readdirSync(directory, { recursive: true })
    .sort()
    .map((name) => {
      const stats = fs.lstatSync(join(directory, name));
      return [name, stats.mode, stats.ino, stats.isFile() && [stats.size, stats.mtimeMs]];
    });
}

async function expectCleanFailure(directory, attempt, cause) {
  const before = snapshot(directory);
  const { code, stdout, stderr } = await attempt();
  expect([code, stdout, stderr.split("\n")]).toEqual([1, "", [expect.stringMatching(cause), ""]]);
  expect(snapshot(directory)).toEqual(before);
}

const LIST_REGISTERED = "plugin list | get name | sort | str join ' '";
const ok = { code: 0, stderr: "" };
const findRestoreCommand = ({ stdout }) => /To restore it: (.*)/.exec(stdout)[1];

test("the installer replaces and removes a running plugin, in the registry that nu is given", async () => {
  const home = createDirectory({ "plugin.msgpackz": Buffer.alloc(0) }, "it's [a] b");
  const nu = (...args) => runProgram([NEWEST.nu, "--plugin-config", "plugin.msgpackz", ...args], { cwd: home });
  const install = (...args) => nu(INSTALLER, "len", "--from", dirname(LEN), "--dir", "bin", ...args);
  expect(await install()).toMatchObject(ok);
  // A file that differs is replaced.
  fs.appendFileSync(join(home, "bin", basename(LEN)), "\0");
  for (const flags of [[], ["--uninstall"]]) {
    expect((await nu("-c", "'four' | len")).stdout.trim()).toBe("4");
    await using running = Bun.spawn([join(home, "bin", basename(LEN)), "--stdio"], { stdin: "pipe" });
    await running.stdout.getReader().read();
    const outcome = await install(...flags);
    expect(outcome).toMatchObject(ok);
    // Windows cannot delete the running file, and the user must be told.
    const leftovers = fs.readdirSync(join(home, "bin")).filter((name) => ![basename(LEN), UNINSTALLER].includes(name));
    expect([leftovers.length, outcome.stdout.includes("Old plugin files remain")]).toEqual([
      Number(onWindows),
      onWindows,
    ]);
    if (onWindows) expect(outcome.stdout).not.toContain("Removed");
  }
  expect((await nu("-c", LIST_REGISTERED)).stdout.trim()).toBe("");
  expect(await install("--uninstall")).toMatchObject(ok);
  expect(fs.readdirSync(join(home, "bin"))).toEqual([]);
});

describe("the installer", () => {
  test.each(ENGINES)("installs, replaces a running plugin and uninstalls under $release", async ({ nu }) => {
    const { install, shell, installed, registry } = setUp(nu);
    expect(await install("len")).toMatchObject(ok);
    expect([await shell(LIST_REGISTERED), fs.readdirSync(dirname(registry))]).toEqual(["len", ["plugin.msgpackz"]]);

    fs.appendFileSync(join(installed, basename(LEN)), "\0");
    const running = Bun.spawn([join(installed, basename(LEN)), "--stdio"], { stdin: "pipe" });
    const lines = BUNDLED_EXECUTABLES.map((path) => `Installed ${join(installed, basename(path))}`).sort();
    const outcome = await install();
    const stdout = onWindows ? outcome.stdout.replace(/^Old plugin files remain.*\n.*\n/m, "") : outcome.stdout;
    expect([outcome, stdout.split("\n")]).toMatchObject([
      ok,
      [...lines, expect.stringMatching(/^Restart Nushell to use them\. To uninstall them, run: /), ""],
    ]);
    await running.stdin.end();
    expect(await running.exited).toBe(0);
    expect(await shell("random ulid | str pad 30 | len")).toBe("30");
    expect(fs.readdirSync(installed)).toHaveLength(BUNDLED_EXECUTABLES.length + 1 + Number(onWindows));

    const all = await shell(LIST_REGISTERED);
    expect(await install("--uninstall", "str-tools")).toMatchObject(ok);
    expect(await shell(LIST_REGISTERED)).toBe(all.replace(" str_tools", ""));
    for (const _ of ["once", "again"]) expect(await install("--uninstall")).toMatchObject(ok);
    expect([await shell(LIST_REGISTERED), fs.existsSync(installed)]).toEqual(["", false]);
  });

  test.skipIf(onWindows).each(ENGINES)(
    "runs through a symlink, and preserves the permissions of the user's directories, under $release",
    async ({ nu }) => {
      const { archive, env, registry, shell } = setUp(nu);
      const bin = createDirectory({ setup: join(archive, "install.nu") });
      const userDirectory = createDirectory();
      fs.mkdirSync(dirname(registry), { recursive: true });
      fs.writeFileSync(registry, "", { mode: 0o600 });
      for (const directory of [userDirectory, dirname(registry)]) fs.chmodSync(directory, 0o700);
      const install = (...args) => runProgram([nu, join(bin, "setup"), "--dir", userDirectory, ...args], { env });

      expect(await install("len")).toMatchObject(ok);
      expect(await shell("'four' | len")).toBe("4");
      expect(await install("--uninstall")).toMatchObject(ok);
      const modes = [userDirectory, dirname(registry), registry].map((path) => fs.statSync(path).mode & 0o777);
      expect([modes, fs.readdirSync(userDirectory)]).toEqual([[0o700, 0o700, 0o600], []]);
    },
  );

  test.skipIf(onWindows).each(OLDEST_AND_NEWEST)(
    "unregisters a deleted plugin when the home directory is a symlink, under $release",
    async ({ nu }) => {
      const home = join(createDirectory({ home: createDirectory() }), "home");
      const { install, shell, installed } = setUp(nu, { home });
      await install("len");
      fs.rmSync(installed, { recursive: true });
      expect(await install("--uninstall")).toEqual({ ...ok, stdout: "Unregistered len\n" });
      expect(await shell(LIST_REGISTERED)).toBe("");
    },
  );

  test
    .skipIf(onWindows)
    .each(OLDEST_AND_NEWEST.flatMap((engine) => ["present", "gone"].map((files) => ({ ...engine, files }))))(
    "recognizes entries that reach its files through a link or `/./`, when they are $files, under $release",
    async ({ nu, files }) => {
      const { install, installed, registry } = setUp(nu);
      await install("evergreen", "len");
      const [evergreen, len] = [EVERGREEN, LEN].map((path) => join(installed, basename(path)));
      const bin = createDirectory({
        nu_plugin_evergreen: evergreen,
        nu_plugin_len: len,
        nu_plugin_loop: "nu_plugin_loop",
      });
      const link = (name) => join(bin, `nu_plugin_${name}`);
      const read = () => decode(brotliDecompressSync(fs.readFileSync(registry)));
      const contents = read();
      const other = (name, shell) => ({
        ...contents.plugins[1],
        name,
        filename: join(bin, `nu_plugin_${name}`),
        shell,
      });
      const plugins = [
        ...contents.plugins.map((entry) => ({ ...entry, filename: link(entry.name) })),
        other("linked", link("evergreen")),
        other("marked", `${installed}/./${basename(EVERGREEN)}`),
        other("marked_link", `${bin}/./${basename(EVERGREEN)}`),
        other("unrelated", link("loop")),
      ];
      fs.writeFileSync(registry, brotliCompressSync(encode({ ...contents, plugins })));
      if (files === "gone") fs.rmSync(installed, { recursive: true });
      expect(await install("--uninstall")).toMatchObject(ok);
      expect(Object.fromEntries(read().plugins.map(({ name, shell }) => [name, shell]))).toEqual({
        linked: null,
        marked: null,
        marked_link: null,
        unrelated: link("loop"),
      });
    },
  );

  test.skipIf(onWindows)("preserves a registry and a default directory that are symlinks", async () => {
    const { install, shell, installed, registry } = setUp(NEWEST.nu);
    const [dotfiles, bin] = [createDirectory({ "plugin.msgpackz": Buffer.alloc(0) }), createDirectory()];
    for (const path of [installed, registry]) fs.mkdirSync(dirname(path), { recursive: true });
    fs.symlinkSync(join(dotfiles, "plugin.msgpackz"), registry);
    fs.symlinkSync(bin, installed);
    expect(await install("len")).toMatchObject(ok);
    expect(await shell(LIST_REGISTERED)).toBe("len");
    expect(await install("--uninstall")).toMatchObject(ok);
    expect([fs.lstatSync(registry).isSymbolicLink(), fs.readdirSync(bin)]).toEqual([true, []]);
  });

  test("restores the executable permission, registers in place, and cleans up after a killed run", async () => {
    const { install, shell, installed } = setUp(NEWEST.nu);
    const unzipped = createDirectory({ nu_plugin_len: fs.readFileSync(LEN) });
    fs.chmodSync(join(unzipped, basename(LEN)), 0o644);
    const [dead, alive] = [unusedPid(), process.pid].map((pid) => `.nu-evergreen-${pid}`);
    for (const name of [dead, alive]) fs.mkdirSync(join(installed, name, "leftover"), { recursive: true });
    for (const from of [unzipped, installed]) expect(await install("--from", from)).toMatchObject(ok);
    expect([await shell("'four' | len"), fs.readdirSync(installed).sort()]).toEqual([
      "4",
      [alive, basename(LEN), UNINSTALLER],
    ]);
  });

  test("in a clone, takes the plugins from dist/, or says to build them", async () => {
    const { env, shell } = setUp(NEWEST.nu);
    const clone = writeFiles({ "scripts/install.nu": fs.readFileSync(INSTALLER), "scripts/bundled-plugins.ts": "" });
    const install = () => runProgram([NEWEST.nu, "scripts/install.nu"], { cwd: clone, env });
    expect((await install()).stderr).toContain("run `make` first");
    fs.cpSync(LEN, join(clone, "dist", basename(LEN)));
    expect([await install(), await shell("'four' | len")]).toMatchObject([ok, "4"]);
  });

  test.if(Bun.which("make") !== null)("is run by `make install` and `make uninstall`", async () => {
    const { env, shell } = setUp(NEWEST.nu);
    const make = (target) => runProgram(["make", target], { cwd: ROOT, env: { ...env, NU: NEWEST.nu } });
    expect(await make("install")).toMatchObject({ code: 0 });
    expect(await shell("'four' | len")).toBe("4");
    expect(await make("uninstall")).toMatchObject({ code: 0 });
    expect(await shell(LIST_REGISTERED)).toBe("");
  });
});

describe.each(OLDEST_AND_NEWEST)("under $release, the installer", ({ nu }) => {
  /** Types a suggested command, as a user would, in a Nushell that has not loaded the plugins. */
  const type = (command, env) => runProgram([nu, "-n", "-c", command], { env });
  const oldPlugin = (name, release) => scriptPlugin(name, minimalPlugin(release, name));

  test("is silent when repeated, and prints a command that uninstalls without the archive", async () => {
    const { install, shell, home, archive, env, installed } = setUp(nu);
    const [, command] = /To uninstall them, run: (.*)/.exec((await install("len")).stdout);
    const before = snapshot(home);
    expect([await install("len"), snapshot(home)]).toEqual([{ ...ok, stdout: "" }, before]);
    fs.rmSync(archive, { recursive: true });
    expect(await type(command, env)).toMatchObject(ok);
    expect([await shell(LIST_REGISTERED), fs.existsSync(installed)]).toEqual(["", false]);
  });

  test("tells broken plugins from those at risk, and prints a command that fixes both", async () => {
    const { install, shell, env, registry } = setUp(nu);
    fs.mkdirSync(dirname(registry), { recursive: true });
    const plugins = ["broken", "risky"].map((name) => oldPlugin(name, nuVersion(nu)));
    await shell(plugins.map((path) => `plugin add ${quote(path)}`).join("\n"));
    scriptPlugin("broken", minimalPlugin("0.97.1", "broken"), dirname(plugins[0]));
    const { stdout } = await install("evergreen");
    expect(stdout).toMatch(/do not work with this Nushell: broken\.\n.*an upgrade will break them: risky\.\n/);
    expect(await type(/then restart Nushell: (.*)/.exec(stdout)[1], env)).toMatchObject({ code: 0 });
    expect(await shell("[(bare broken | describe) ...(evergreen list).protected] | to nuon")).toBe(
      "[int, true, true, true]",
    );
    expect(await install("evergreen")).toEqual({ ...ok, stdout: "" });
  });

  test("keeps the configuration loading, wherever that names a plugin", async () => {
    const { install, shell, env, registry } = setUp(nu);
    const config = join(dirname(registry), "config.nu");
    const sourced = join(
      writeFiles({
        "more.nu":
          "# plugin use str_tools\r\nconst NAME = 'len' # not str_tools\r\nplugin use $NAME\r\ndef id [] { '#' + (random ulid) }",
      }),
      "more.nu",
    );
    writeFiles({ "config.nu": `const MORE = ${quote(sourced)}\nsource $MORE`, "env.nu": "" }, dirname(registry));
    await install("len", "ulid", "str_tools");
    const { stdout } = await install("--uninstall");
    expect([...stdout.matchAll(/^Kept (\w+),.* at (.*)\.$/gm)].map((match) => match.slice(1))).toEqual([
      ["len", `${sourced}:2`],
      ["ulid", `${sourced}:4`],
    ]);
    expect(await runProgram([nu, "--config", config, "-c", "'ok'"], { env })).toMatchObject(ok);
    expect(await shell(`[('four' | len) (${LIST_REGISTERED})] | to nuon`)).toBe('[4, "len ulid"]');
    fs.writeFileSync(sourced, "");
    expect(await install("--uninstall")).toMatchObject(ok);
    expect(await shell(LIST_REGISTERED)).toBe("");

    await shell(`plugin add ${quote(LEN)}`);
    for (const verb of ["use", "add"]) {
      fs.writeFileSync(sourced, `plugin ${verb} ${quote(LEN)}`);
      await expectCleanFailure(
        dirname(registry),
        () => install("len"),
        /more\.nu:1 loads len by its path.*`plugin use len`/,
      );
    }
  });

  test.skipIf(onWindows).each([0, 1])(
    "keeps what `plugin add` registers meanwhile, if it exits with %d",
    async (code) => {
      const { install, shell, registry } = setUp(nu);
      const other = scriptPlugin("other", execProgram(DEMO));
      // Each start of this plugin makes another shell register one more.
      const meanwhile = `[ "$1" = --help ] && exit; cp '${other}' '${other}'$$; '${nu}' -c "plugin add '${other}$$'" </dev/null`;
      const from = createDirectory({ nu_plugin_len: script(`${meanwhile}\n${code ? "exit 1" : execProgram(LEN)}`) });
      fs.mkdirSync(dirname(registry), { recursive: true });
      expect((await install("--from", from)).code).toBe(code);
      const others = fs.readdirSync(dirname(other)).flatMap((name) => /other\d+/.exec(name) ?? []);
      expect(others).not.toBeEmpty();
      expect(await shell(LIST_REGISTERED)).toBe([...(code ? [] : ["len"]), ...others.sort()].join(" "));
    },
  );

  test.if(process.getuid?.() === 0)("leaves the user as the owner of everything when root runs it", async () => {
    const { install, home, registry } = setUp(nu);
    fs.mkdirSync(dirname(registry), { recursive: true });
    const all = () => [".", ...fs.readdirSync(home, { recursive: true })].map((name) => join(home, name));
    for (const path of all()) fs.chownSync(path, 1234, 5678);
    for (const name of ["len", "ulid"]) expect(await install(name)).toMatchObject(ok);
    expect(all().filter((path) => fs.statSync(path).uid !== 1234 || fs.statSync(path).gid !== 5678)).toEqual([]);
  });
});

describe("beside other plugins, the installer", () => {
  test("does not uninstall another author's plugins", async () => {
    const { install, shell, installed } = setUp(NEWEST.nu);
    const shared = createDirectory({ nu_plugin_theirs: foreignPlugin(), nu_plugin_ulid: foreignPlugin() }, "bin");
    const other = join(createDirectory({ nu_plugin_len: foreignPlugin() }, "other"), basename(LEN));
    expect(await install("len", "--dir", shared)).toMatchObject(ok);
    await shell(`plugin add '${other}'; plugin add '${join(shared, fileName("nu_plugin_ulid"))}'`);
    expect(await install("--uninstall", "--dir", shared)).toMatchObject({
      ...ok,
      stdout: expect.stringMatching(/Skipped .*nu_plugin_ulid(\.exe)?: it is not a nu-evergreen plugin/),
    });
    expect([await shell(LIST_REGISTERED), fs.readdirSync(shared).sort(), fs.existsSync(installed)]).toEqual([
      "len ulid",
      ["nu_plugin_theirs", "nu_plugin_ulid"].map(fileName),
      false,
    ]);
  });

  test.each(OLDEST_AND_NEWEST)(
    "prints a command that restores a plugin that it replaced, under $release",
    async ({ nu }) => {
      const { install, shell, registry } = setUp(nu);
      fs.mkdirSync(dirname(registry), { recursive: true });
      const bin = createDirectory({ nu_plugin_ulid: foreignPlugin() });
      await shell(`plugin add ${JSON.stringify(join(bin, fileName("nu_plugin_ulid")))}`);
      for (const flags of [[], ["--dir", bin]]) {
        const outcome = await install("ulid", ...flags);
        expect(await shell("random ulid | str length")).toBe("26");
        await shell(findRestoreCommand(outcome));
        expect(await shell("2 | demo double")).toBe("4");
      }
      await install("ulid", "--dir", bin);
      await shell(findRestoreCommand(await install("--uninstall", "--dir", bin)));
      expect([await shell("2 | demo double"), fs.readdirSync(bin)]).toEqual(["4", [fileName("nu_plugin_ulid")]]);
    },
  );

  test.each(OLDEST_AND_NEWEST)("reports hidden commands and how to use them, under $release", async ({ nu }) => {
    const { install, shell, registry } = setUp(nu);
    fs.mkdirSync(dirname(registry), { recursive: true });
    const bin = createDirectory(
      { nu_plugin_strutils: foreignPlugin(STR_TOOLS), nu_plugin_abc: foreignPlugin(LEN) },
      "bin",
    );
    for (const name of fs.readdirSync(bin)) await shell(`plugin add '${join(bin, name)}'`);
    const { stdout } = await install("len", "str_tools");
    expect(stdout).toContain("The plugin len hides these commands of abc: len.");
    expect(stdout).toMatch(/The plugin strutils hides these commands of str_tools: .*str pad.*`plugin rm strutils`/s);

    const respondingPlugin = "'x' | str width | ignore; plugin list | where pid != null | get name | str join";
    expect(await shell(respondingPlugin)).toBe("strutils");
    expect(await shell(`${/`(plugin use str_tools)`/.exec(stdout)[1]}; ${respondingPlugin}`)).toBe("str_tools");
  });
});

describe.each(OLDEST_AND_NEWEST)(
  "under $release, a failed install prints one line and changes nothing, given",
  ({ nu }) => {
    let working = null;
    beforeAll(async () => {
      working = setUp(nu);
      expect(await working.install("len", "ulid")).toMatchObject(ok);
    });

    async function expectUpgradeFailure(cause, ulid, changes = {}) {
      const from = createDirectory({ nu_plugin_len: WORKING_PLUGIN, nu_plugin_ulid: ulid });
      const env = { ...working.env, ...changes };
      await expectCleanFailure(working.home, () => runProgram([nu, INSTALLER, "--from", from], { env }), cause);
    }
    const patched = (change) => {
      const bytes = fs.readFileSync(LEN);
      change(bytes);
      return bytes;
    };

    test("a truncated download", () =>
      expectUpgradeFailure(/nu_plugin_ulid(\.exe)?: it may be damaged/, fs.readFileSync(LEN).subarray(0, 2e7)));

    test("a program that starts but is not a plugin", () =>
      expectUpgradeFailure(/Cannot update nu_plugin_ulid/, OTHER_PROGRAM));

    test("a program that is not a plugin, on a first install or over another author's file", async () => {
      const { home, install, registry } = setUp(nu);
      const bin = createDirectory({ nu_plugin_ulid: foreignPlugin() });
      const from = createDirectory({ nu_plugin_len: WORKING_PLUGIN, nu_plugin_ulid: OTHER_PROGRAM });
      fs.mkdirSync(dirname(registry), { recursive: true });
      await expectCleanFailure(home, () => install("--from", from), /Cannot update nu_plugin_ulid/);
      await expectCleanFailure(bin, () => install("--from", from, "--dir", bin), /Cannot update nu_plugin_ulid/);
    });

    test.skipIf(onWindows)("a long error from musl's loader about libstdc++", () => {
      const loader = `echo "Error loading shared library libstdc++.so.6" >&2; seq 88 >&2; exit 127`;
      return expectUpgradeFailure(/apk add libstdc\+\+/, script(loader));
    });

    test.skipIf(onWindows)("Ctrl-C while a plugin starts", () =>
      expectUpgradeFailure(/^Interrupted$/, script("kill -INT $$")),
    );

    test.skipIf(onWindows)("a quarantined file", () => {
      const xattr = script(`[ "$2" = com.apple.quarantine ]`);
      const PATH = `${createDirectory({ xattr }, "bin")}:${process.env.PATH}`;
      return expectUpgradeFailure(/xattr -d -r com.apple.quarantine "/, script("kill -9 $$"), { PATH });
    });

    test.if(onLinux)("a build for another processor", () => {
      const [other, machine] = process.arch === "x64" ? ["arm64", 0xb7] : ["x64", 0x3e];
      const foreign = patched((bytes) => bytes.writeUInt16LE(machine, 18));
      return expectUpgradeFailure(
        new RegExp(`built for linux-${other}.*this machine is linux-${process.arch}`),
        foreign,
      );
    });

    test.if(onLinux)("a build for another C library", () => {
      const foreign = patched((bytes) => bytes.write("/lib/ld-musl-x.so\0", bytes.indexOf("/lib")));
      return expectUpgradeFailure(/built for linux-\w+-musl, whose loader .* is missing/, foreign);
    });

    // macOS copies a file by cloning it, which the file size limit does not stop.
    test.if(onLinux)("a copy that fails partway", async () => {
      const { home, install } = setUp(nu);
      await install("len");
      const limited = setUp(nu, { home, prefix: ["sh", "-c", `trap '' XFSZ; ulimit -f 9000; exec "$@"`, "sh"] });
      await expectCleanFailure(home, limited.install, /Cannot copy nu_plugin_.*file is too large/);
    });

    test("invalid arguments or a damaged registry", async () => {
      const { home, install, registry } = setUp(nu);
      fs.mkdirSync(dirname(registry), { recursive: true });
      await expectCleanFailure(home, () => install("len", "nope"), /Unknown plugin nope; choose from .*str_tools/);
      await expectCleanFailure(home, () => install("--uninstall", "nope"), /Unknown plugin nope/);
      await expectCleanFailure(home, () => install("--from", home), /no nu_plugin_ executables/);
      await expectCleanFailure(home, () => install("--dir", join(INSTALLER, "bin")), /part of the path is a file/);
      fs.writeFileSync(registry, "junk");
      // Nushell reports the damage too, unless it is told not to load the registry.
      const { env, archive } = setUp(nu, { home });
      const bare = () => runProgram([nu, "-n", join(archive, "install.nu")], { env });
      await expectCleanFailure(home, bare, /Cannot read the plugin registry/);
    });
  },
);

const UNSHARE = ["unshare", "--map-root-user", "--mount"];
const canMount =
  Bun.which("unshare") !== null &&
  Bun.which("nsenter") !== null &&
  Bun.spawnSync([...UNSHARE, "mount", "-t", "tmpfs", "tmpfs", createTempDirectory()]).success;

describe.if(canMount).each(ENGINES)("on a separate file system, under $release", ({ nu }) => {
  test("a noexec, read-only or full disk fails the install without damaging the registry", async () => {
    // The mounts last as long as the holder process, and are visible only inside its namespace.
    await using holder = Bun.spawn([...UNSHARE, "sh", "-c", "echo; exec cat"], { stdin: "pipe" });
    await holder.stdout.getReader().read();
    const prefix = ["nsenter", `--target=${holder.pid}`, "--user", "--mount", "--preserve-credentials"];
    const home = createDirectory({}, "home");
    const mountedHome = join(`/proc/${holder.pid}/root`, home);
    const mount = async (options) =>
      expect(await runProgram([...prefix, "mount", "-t", "tmpfs", "-o", options, "tmpfs", home])).toMatchObject(ok);
    const { install, shell, installed } = setUp(nu, { home, prefix });

    await mount(`size=${fs.statSync(LEN).size * 2 + 1e6}`);
    expect(await install("len")).toMatchObject(ok);
    // A file that differs must be replaced.
    fs.appendFileSync(join(`/proc/${holder.pid}/root`, installed, basename(LEN)), "\0");
    await mount("remount,noexec");
    await expectCleanFailure(mountedHome, () => install("len"), /noexec mount; choose another with --dir/);
    await mount("remount,exec,ro");
    await expectCleanFailure(mountedHome, () => install("len"), /read-only/);
    await mount("remount,rw");
    await expectCleanFailure(mountedHome, () => install(), /the disk is full/);

    const { bavail, bsize } = fs.statfsSync(mountedHome);
    // One block is left: room for the registry's copy, but not for the entry that is added.
    fs.writeFileSync(join(mountedHome, "filler"), Buffer.alloc((bavail - 1) * bsize));
    await expectCleanFailure(
      mountedHome,
      () => install("str_tools", "ulid", "--dir", createDirectory()),
      /msgpackz: the disk is full/,
    );
    expect(await shell("'four' | len")).toBe("4");

    fs.appendFileSync(join(mountedHome, "filler"), Buffer.alloc(bsize));
    expect(await install("--uninstall")).toMatchObject(ok);
    expect(await shell(LIST_REGISTERED)).toBe("");
  });
});
