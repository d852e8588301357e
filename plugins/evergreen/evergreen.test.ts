import { describe, expect, test } from "bun:test";
import { copyFileSync, existsSync, mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { createTempDirectory, nuCommand, runProgram } from "../../shared/testing/nu.ts";
import {
  DEMO,
  EARLIEST,
  ENGINES,
  EVERGREEN,
  LATEST,
  OLDEST_AND_NEWEST,
  ROOT,
} from "../../shared/testing/support/engines.ts";
import { writeFiles } from "../../shared/testing/support/folders.ts";
import { hello } from "../../shared/testing/support/messages.ts";
import { waitForExit } from "../../shared/testing/support/processes.ts";
import { openTerminal } from "../../shared/testing/support/terminal.ts";
import { quote } from "../../shared/value/quote.ts";
import { readEntries } from "./registry/format.ts";
import {
  ConfigHome,
  execJavaScript,
  execProgram,
  IS_WINDOWS,
  interpretedPlugin,
  minimalPlugin,
  pinnedDemo,
  printBytes,
  SCRIPT_SUFFIX,
  scriptPlugin,
  withPrelude,
} from "./testing/homes.ts";

const ROWS = "each {|it| $'($it.name) ($it.built_for) ($it.status)' } | str join ', '";
const newest = LATEST;

function awkwardFolder() {
  const folder = join(createTempDirectory(), IS_WINDOWS ? "it's a [c] $(d) & e" : `it's a "b" [c] * $(d)`);
  mkdirSync(folder);
  return folder;
}

/** Registers plugins while they match the engine, and then replaces each with `later[name]`, or deletes it. */
async function setUp({ nu, release }, later) {
  const home = new ConfigHome();
  const folder = awkwardFolder();
  const paths = Object.keys(later).map((name) => scriptPlugin(name, pinnedDemo(release, "msgpack"), folder));
  await home.run(nu, [EVERGREEN, ...paths].map((path) => `plugin add ${quote(path)}`).join("\n"));
  for (const [name, lines] of Object.entries(later)) {
    if (lines) scriptPlugin(name, lines, folder);
    else rmSync(join(folder, `nu_plugin_${name}${SCRIPT_SUFFIX}`));
  }
  return { home, folder, paths, list: () => home.run(nu, `evergreen list | where name != evergreen | ${ROWS}`) };
}

describe("evergreen", () => {
  test.each(ENGINES)("lists, adds and removes under $release", async (engine) => {
    const { nu, release } = engine;
    const { home, folder, paths, list } = await setUp(engine, {
      ancient: printBytes(`\x04json${JSON.stringify(hello("0.92.2"))}`),
      demo: pinnedDemo("0.103.0", "msgpack"),
      gone: null,
    });
    expect(await list()).toBe("ancient 0.92.2 unsupported, demo 0.103.0 stale, gone  missing");
    expect(JSON.parse(await home.run(nu, "evergreen list | get note | to json"))).toEqual([
      expect.stringMatching(/too old.*`plugin rm ancient`/),
      expect.stringMatching(/built for 0.103.0.*`evergreen add`/),
      null,
      expect.stringMatching(/is missing.*`plugin rm gone`/),
    ]);
    expect(await home.runWithStderr(nu, `evergreen add | ${ROWS}`)).toEqual({
      stdout: "demo 0.103.0 bridged",
      stderr: expect.stringMatching(
        /^Skipped ancient.*too old.*\nSkipped gone.*missing.*\n.*Restart Nushell to use demo\.\n$/,
      ),
    });
    await home.run(nu, "plugin rm ancient; plugin rm gone");
    expect(await home.run(nu, "[(2 | demo double) (evergreen add) (evergreen list).1.status] | to nuon")).toBe(
      "[4, [], current]",
    );

    // Rebuilt for this release, it keeps working, and can go back to being direct.
    scriptPlugin("demo", pinnedDemo(release, "msgpack"), folder);
    expect(await home.run(nu, "2 | demo double")).toBe("4");
    await home.run(nu, "evergreen rm demo");
    expect(await list()).toBe(`demo ${release} current`);

    scriptPlugin("demo", pinnedDemo("0.140.0", "json"), folder);
    expect((await home.runWithStderr(nu, `evergreen add ${quote(paths[1])} | get filename.0`)).stdout).toBe(paths[1]);
    expect((await home.runWithStderr(nu, "evergreen rm demo")).stderr).toMatch(
      /^demo .*still registered.*built for 0.140.0/,
    );
    expect([await list(), await home.run(nu, "plugin use demo; evergreen rm demo")]).toEqual([
      "demo 0.140.0 stale",
      "",
    ]);
  });

  test("reports a plugin that fails and keeps its entry, but adds the others", async () => {
    const { home, paths, list } = await setUp(newest, { bad: "echo junk", good: pinnedDemo("0.98.0", "msgpack") });
    const before = readFileSync(home.registry);
    await expect(
      home.run(newest.nu, `evergreen add ${quote(paths[0])} /no/nu_plugin_x ${quote(EVERGREEN)}`),
    ).rejects.toThrow(/not_added.*missing.*junk/s);
    await expect(home.run(newest.nu, "evergreen rm other")).rejects.toThrow("not_bridged");
    expect(readFileSync(home.registry)).toEqual(before);
    await expect(home.run(newest.nu, `evergreen add ${paths.map(quote).join(" ")}`)).rejects.toThrow(/added:\s+good/);
    expect(await list()).toBe("bad  unsupported, good 0.98.0 bridged");
  });

  test("leaves a plugin under the shell that it was registered with", async () => {
    const { home, folder, list } = await setUp(newest, {});
    const path = interpretedPlugin("own", pinnedDemo(newest.release, "json"), folder);
    await home.run(newest.nu, `plugin add --shell ${quote(process.execPath)} ${quote(path)}`);
    expect(await list()).toBe(`own ${newest.release} current`);
    expect((await home.runWithStderr(newest.nu, "evergreen add --all")).stderr).toMatch(/^Cannot protect own.*--shell/);
    interpretedPlugin("own", pinnedDemo("0.98.0", "json"), folder);
    expect(await home.runWithStderr(newest.nu, "evergreen add | length")).toEqual({
      stdout: "0",
      stderr: expect.stringContaining("cannot also run under the bridge"),
    });
    await expect(home.run(newest.nu, `evergreen add ${quote(path)}`)).rejects.toThrow(/--shell/);
    expect(await list()).toBe("own 0.98.0 unsupported");
  });

  test.each(OLDEST_AND_NEWEST)("is uninstalled under $release with no entry left pointing at it", async (engine) => {
    const home = new ConfigHome();
    const install = (flags) => {
      const args = [join(ROOT, "scripts/install.nu"), "--from", dirname(EVERGREEN), "--dir", join(home.folder, "bin")];
      return runProgram([engine.nu, ...args, "evergreen", ...flags], { env: home.env });
    };
    const plugins = [
      scriptPlugin("fits", pinnedDemo(engine.release, "json")),
      scriptPlugin("old", pinnedDemo("0.103.0", "json")),
    ];
    await install([]);
    await home.runWithStderr(engine.nu, `evergreen add ${plugins.map(quote).join(" ")}`);
    expect(await install(["--uninstall"])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(plugins[1]),
      stderr: "",
    });
    const script = "plugin use old; plugin use fits; [(plugin list | select name shell) (2 | demo double)] | to json";
    const direct = ["fits", "old"].map((name) => ({ name, shell: null }));
    expect([JSON.parse(await home.run(engine.nu, script)), existsSync(plugins[1])]).toEqual([[direct, 4], true]);
  });

  test.each(OLDEST_AND_NEWEST)("accepts names, paths, globs and piped input under $release", async (engine) => {
    const { home, folder, paths } = await setUp(engine, {
      one: minimalPlugin("0.103.0", "1"),
      two: minimalPlugin("0.103.0", "2"),
    });
    const bin = join(home.folder, "bin");
    mkdirSync(bin);
    for (const name of ["a", "b"]) scriptPlugin(name, minimalPlugin("0.103.0", name), bin);
    writeFileSync(join(bin, "nu_plugin_a.d"), "");
    copyFileSync(EVERGREEN, join(bin, basename(EVERGREEN)));
    const cases = {
      "evergreen add one": "one",
      "evergreen add nu_plugin_two": "two",
      // On Windows, no environment variable moves the home directory.
      [`evergreen add ${IS_WINDOWS ? "." : "~"}/bin/nu_plugin_*`]: "a b",
      [`do { cd ${quote(folder)}; evergreen add * }`]: "one two",
      "do { cd bin; evergreen add ./nu_plugin_b ../bin/nu_plugin_b }": "b",
      [`${quote(paths[0])} | evergreen add`]: "one",
      "[one bin/nu_plugin_a] | evergreen add": "a one",
      "ls bin/*_b* | evergreen add": "b",
      "evergreen list | where name == two | evergreen add": "two",
      "[] | evergreen add": "",
      "[{a: 1}] | each {|_| evergreen add two } | flatten": "two",
      "with-env {NU_PLUGIN_DIRS: [('bin' | path expand)]} { plugin rm a; plugin rm b; evergreen add nu_plugin_a b }":
        "a b",
    };
    const lines = Object.keys(cases).map((code) => `(${code} | each {|it| $it.name } | str join ' ')`);
    const { stdout } = await runProgram([engine.nu, "-c", `[${lines.join("\n")}] | to json`], {
      cwd: home.folder,
      env: { ...home.env, HOME: home.folder },
    });
    expect(JSON.parse(stdout)).toEqual(Object.values(cases));
    await expect(home.run(engine.nu, "evergreen add nope no/*")).rejects.toThrow(
      /`nope` not found.*`no\/\*` matches no/s,
    );
    copyFileSync(join(bin, `nu_plugin_a${SCRIPT_SUFFIX}`), join(bin, `nu_plugin_a.${IS_WINDOWS ? "bat" : "old"}`));
    await expect(home.run(engine.nu, "evergreen add bin/*_a*")).rejects.toThrow(/a\.(old|cmd)\s.*same/s);
    expect((await home.runWithStderr(engine.nu, "evergreen rm")).stderr).toMatch(/No plugin was named.*a, b, one, two/);
  });

  test("with --all, bridges exactly the plugins that an upgrade would break", async () => {
    const { home, folder, list } = await setUp(newest, {});
    const plugins = Object.entries({
      any: execProgram(DEMO),
      fixed: minimalPlugin(newest.release, "1"),
      hinted: minimalPlugin("NU_VERSION", "2"),
      waiting: pinnedDemo(newest.release, "json", "waits"),
    }).map(([name, lines]) => `plugin add ${quote(scriptPlugin(name, lines, folder))}`);
    await home.run(newest.nu, plugins.join("\n"));
    expect(await home.run(newest.nu, "evergreen add | length")).toBe("0");
    await home.runWithStderr(newest.nu, "evergreen add --all");
    expect((await list()).replaceAll(` ${newest.release}`, "")).toBe(
      "any current, fixed bridged, hinted current, waiting bridged",
    );
    expect(await home.runWithStderr(newest.nu, "evergreen add --all | length")).toEqual({
      stdout: "0",
      stderr: "",
    });
  });

  test.skipIf(process.platform === "win32")("kills a hanging plugin and its children on Ctrl-C", async () => {
    const { home, folder } = await setUp(newest, {
      hanging: "sleep 600 & echo $$ $! >pids.tmp; mv pids.tmp pids; wait",
    });
    const env = { ...home.env, PWD: home.folder, PATH: process.env.PATH };
    const shell = Bun.spawn([newest.nu, "-c", "evergreen list"], { cwd: home.folder, env, stderr: "ignore" });
    while (!existsSync(join(folder, "pids"))) await Bun.sleep(20);
    shell.kill("SIGINT");
    await waitForExit(...readFileSync(join(folder, "pids"), "utf8").split(" ").map(Number));
    expect(await shell.exited).not.toBe(0);
  });

  test("says whether each plugin survives an upgrade, and what a plugin that cannot start printed", async () => {
    const { home } = await setUp(newest, {
      any: execProgram(DEMO),
      fixed: minimalPlugin(newest.release, "1"),
      needy: execJavaScript('console.error("libfoo.so.1: cannot open"); process.exit(127)'),
    });
    await home.runWithStderr(newest.nu, "evergreen add");
    const list = async () => JSON.parse(await home.run(newest.nu, "evergreen list | select protected note | to json"));
    const [safe, needy] = [
      { protected: true, note: null },
      { protected: false, note: expect.stringContaining("libfoo.so.1") },
    ];
    const rows = await list();
    expect(rows).toEqual([
      safe,
      safe,
      { protected: false, note: expect.stringMatching(/^An upgrade .* will break it/) },
      needy,
    ]);
    expect((await home.runWithStderr(newest.nu, /`(.*)`/.exec(rows[2].note)[1])).stderr).toMatch(
      /^Skipped needy.*libfoo/,
    );
    expect(await list()).toEqual([safe, safe, safe, needy]);
  });

  test("finds plugins on PATH for a glob, and only mentions them for --all", async () => {
    const [first, second] = [createTempDirectory(), createTempDirectory()];
    const paths = [first, second].map((folder) => scriptPlugin("a", minimalPlugin("0.103.0", "a"), folder));
    scriptPlugin("b", minimalPlugin("0.103.0", "b"), second);
    const home = await new ConfigHome({ PATH: [first, second].join(delimiter) }).add(newest.nu, EVERGREEN);
    const { stdout, stderr } = await runProgram([newest.nu, "-c", "evergreen add --all | length"], { env: home.env });
    expect([stdout.trim(), stderr]).toEqual(["0", expect.stringMatching(/^Found but not registered: .*\ba, b\b.*\n$/)]);
    for (const command of ["evergreen add nu_plugin_*", /`(.*)`/.exec(stderr)[1]]) {
      const script = `${command} | where name in [a b] | to json`;
      const rows = JSON.parse((await home.runWithStderr(newest.nu, script)).stdout);
      expect(rows).toMatchObject([{ filename: paths[0], protected: true }, { name: "b" }]);
      await home.run(newest.nu, "plugin rm a; plugin rm b");
    }
  });

  test.skipIf(IS_WINDOWS)(
    "protects a script whose own --shell is the bridge's interpreter, and gives it back",
    async () => {
      const bin = writeFiles({ "nu_plugin_snake.py": "" });
      const python = join(bin, "python3");
      writeFileSync(python, `#!/bin/sh\n${minimalPlugin(newest.release, "1")}`, { mode: 0o755 });
      const home = await new ConfigHome({ PATH: bin }).add(newest.nu, EVERGREEN);
      await home.run(newest.nu, `plugin add --shell ${quote(python)} ${quote(join(bin, "nu_plugin_snake.py"))}`);
      const state =
        "[(bare 1 | describe) ((plugin list).shell.1 | path basename) (evergreen list).protected.1] | to nuon";
      await home.runWithStderr(newest.nu, "evergreen add --all");
      expect(await home.run(newest.nu, state)).toBe("[int, nu_plugin_evergreen, true]");
      await home.run(newest.nu, `do { cd ${quote(bin)}; evergreen rm ./nu_plugin_snake.py }`);
      expect(await home.run(newest.nu, state)).toBe('[int, "python3", false]');
    },
  );

  test.skipIf(IS_WINDOWS)(
    "takes neither an interpreter nor a moved plugin from an active virtual environment",
    async () => {
      const venv = writeFiles(
        { "pyvenv.cfg": "", "bin/activate": "", "../nu_plugin_snake.py": "" },
        join(createTempDirectory(), "venv"),
      );
      const python = join(venv, "bin/python");
      writeFileSync(python, `#!/bin/sh\n${minimalPlugin(newest.release, "1")}`, { mode: 0o755 });
      const [gone] = [createTempDirectory(), join(venv, "bin")].map((folder) =>
        scriptPlugin("gone", minimalPlugin(newest.release, "2"), folder),
      );
      const home = await new ConfigHome({ PATH: join(venv, "bin"), VIRTUAL_ENV: venv }).add(newest.nu, EVERGREEN, gone);
      await home.run(newest.nu, `plugin add --shell ${quote(python)} ${quote(join(venv, "../nu_plugin_snake.py"))}`);
      rmSync(gone);
      const before = readFileSync(home.registry);
      expect((await home.runWithStderr(newest.nu, "evergreen add --all")).stderr).toMatch(
        /^Skipped gone.*\nCannot protect snake/,
      );
      expect(readFileSync(home.registry)).toEqual(before);
    },
  );

  test.skipIf(IS_WINDOWS)("completes the names of bridged plugins", async () => {
    const { home } = await setUp(newest, { direct: execProgram(DEMO), oldest: minimalPlugin("0.103.0", "1") });
    await home.runWithStderr(newest.nu, "evergreen add");
    writeFiles({ "config.nu": "$env.PROMPT_COMMAND = {|| 'PROMPT' }" }, dirname(home.registry));
    using shell = openTerminal([newest.nu, "--no-history"], home.folder);
    await shell.ready();
    shell.type("evergreen rm \t");
    await shell.waitFor(/oldest/);
    shell.type("\r");
    while (readEntries(readFileSync(home.registry)).some((entry) => entry.shell)) await Bun.sleep(50);
  });

  test("probes each plugin once", async () => {
    const lines = withPrelude('fs.appendFileSync("starts", ".")', minimalPlugin("0.103.0", "1"));
    const { home, folder } = await setUp(newest, { counted: lines });
    await home.runWithStderr(newest.nu, "evergreen add --all counted");
    // The second start is Nushell's, for the new entry.
    expect(readFileSync(join(folder, "starts")).length).toBe(2);
  });

  test.each(ENGINES)("uses the built-in commands that the user has redefined under $release", async (engine) => {
    const { home, list } = await setUp(engine, { old: minimalPlugin("0.103.0", "1") });
    const names = ["version", "ast", "path expand", "view files", "plugin add", "plugin list", "plugin rm"];
    const defs = names.map((name) => `def "${name}" [...rest] { print -e 'ran ${name}' }`);
    const aliases = names.map((name) => `alias "${name}" = print -e 'ran ${name}'`);
    for (const prelude of [defs, aliases]) {
      const script = `${prelude.join("\n")}\nevergreen add old | ignore; evergreen list | ${ROWS}`;
      await home.runWithStderr(engine.nu, "evergreen rm old");
      expect(await home.runWithStderr(engine.nu, script)).toEqual({
        stdout: `evergreen ${engine.release} current, old 0.103.0 bridged`,
        stderr: expect.stringMatching(/^Registry updated.*\n$/),
      });
    }
    expect(await list()).toBe("old 0.103.0 bridged");
  });

  test("finds nothing to refresh just because another release wrote the registry", async () => {
    const home = new ConfigHome();
    const oldest = EARLIEST;
    await home.run(oldest.nu, [EVERGREEN, DEMO].map((path) => `plugin add ${quote(path)}`).join("\n"));
    await home.bridge(oldest.nu, scriptPlugin("old", pinnedDemo("0.103.0", "json")));
    for (const { nu } of ENGINES) expect(await home.run(nu, "evergreen add | length")).toBe("0");
  });

  test("refreshes a rebuilt plugin, bridged or not, also after the registry was written again", async () => {
    const { home, folder, paths } = await setUp(newest, {
      a: minimalPlugin(newest.release, "1"),
      b: minimalPlugin("0.103.0", "2"),
    });
    await home.runWithStderr(newest.nu, "evergreen add");
    scriptPlugin("a", minimalPlugin(newest.release, "3"), folder);
    scriptPlugin("b", minimalPlugin("0.103.0", "4"), folder);
    expect(await home.run(newest.nu, "evergreen list | get note.0")).toContain("has changed");
    await home.run(newest.nu, `plugin add ${quote(EVERGREEN)}`);
    const { stdout } = await home.runWithStderr(newest.nu, "evergreen add | select status filename | values | to json");
    expect(JSON.parse(stdout)).toEqual([["current", "bridged"], paths]);
    const known =
      "[(plugin list | get version | first 2) (scope commands | get name | where $it =~ '^bare')] | to json";
    expect(JSON.parse(await home.run(newest.nu, known))).toEqual([
      ["3", "4"],
      ["bare 3", "bare 4"],
    ]);
  });

  test.if(EARLIEST.minor < LATEST.minor)(
    "repairs an entry with a shell of its own that Nushell cannot read",
    async () => {
      const oldest = EARLIEST;
      const { home, folder } = await setUp(oldest, {});
      const path = interpretedPlugin("own", minimalPlugin(oldest.release, "1", "range"), folder);
      await home.run(oldest.nu, `plugin add --shell ${quote(process.execPath)} ${quote(path)}`);
      interpretedPlugin("own", minimalPlugin(newest.release, "1", "range"), folder);
      expect((await home.runWithStderr(newest.nu, "evergreen list | get status.1")).stdout).toBe("stale");
      await home.runWithStderr(newest.nu, "evergreen add");
      expect(await home.run(newest.nu, "$'(evergreen list | get status.1) (plugin list | get shell.1)'")).toBe(
        `current ${realpathSync(process.execPath)}`,
      );
    },
  );

  test("starts plugins in the caller's environment", async () => {
    const { home } = await setUp(newest, {
      needy: withPrelude("process.exit(process.env.NEEDED ? 0 : 1)", minimalPlugin("0.103.0", "1")),
    });
    const script = "[(evergreen list).status.1 (with-env {NEEDED: yes} { evergreen list }).status.1] | str join ' '";
    expect(await home.run(newest.nu, script)).toBe("unsupported stale");
  });

  test("takes a plugin that does not start off the bridge only with --force", async () => {
    const lines = withPrelude("process.exit(process.env.NEEDED ? 0 : 1)", minimalPlugin("0.103.0", "1"));
    const { home } = await setUp(newest, { needy: lines });
    await home.runWithStderr(newest.nu, "$env.NEEDED = 'yes'; evergreen add");
    const before = readFileSync(home.registry);
    const error = await home.run(newest.nu, "try { evergreen rm needy } catch { $in.debug }");
    expect(readFileSync(home.registry)).toEqual(before);
    await home.runWithStderr(newest.nu, /anyway with `(.*?)`/.exec(error)[1]);
    expect(readEntries(readFileSync(home.registry))[1]).toMatchObject({ name: "needy", shell: undefined });
  });

  test("registers a compatible plugin directly even if it is slow to start", async () => {
    const { home, folder, paths, list } = await setUp(newest, {});
    const path = scriptPlugin(
      "slow",
      withPrelude(
        'if (fs.existsSync("late")) { fs.rmSync("late"); await Bun.sleep(6000) }',
        minimalPlugin(newest.release, "1"),
      ),
      folder,
    );
    await home.bridge(newest.nu, ...paths, path);
    writeFileSync(join(folder, "late"), "");
    await home.run(newest.nu, "evergreen rm slow");
    expect(await list()).toBe(`slow ${newest.release} current`);
  });

  test.each(OLDEST_AND_NEWEST)("changes nothing where $release uses no registry", async (engine) => {
    const { home, paths } = await setUp(engine, { old: minimalPlugin("0.103.0", "1") });
    const before = readFileSync(home.registry);
    const attempt = (code) => runProgram([...nuCommand(engine.nu, [EVERGREEN]), "-c", code], { env: home.env });
    expect((await attempt("evergreen add --all")).stderr).toContain("no plugin registry");
    expect((await attempt(`evergreen add ${quote(paths[0])}`)).stderr).toContain("bad_registry");
    expect(readFileSync(home.registry)).toEqual(before);
  });

  test("repairs an entry whose bridge has gone", async () => {
    const { home, paths, list } = await setUp(newest, { demo: pinnedDemo("0.98.0", "msgpack") });
    const old = join(createTempDirectory(), basename(EVERGREEN));
    copyFileSync(EVERGREEN, old);
    await home.run(newest.nu, `plugin add --shell ${quote(old)} ${quote(paths[0])}`);
    rmSync(old);
    expect(await list()).toBe("demo 0.98.0 stale");
    await home.runWithStderr(newest.nu, "evergreen add");
    expect(await home.run(newest.nu, "2 | demo double")).toBe("4");
  });

  test.each(OLDEST_AND_NEWEST)("uses another registry with --plugin-config under $release", async (engine) => {
    const { home, list } = await setUp(engine, {});
    writeFileSync(join(home.folder, "other.msgpackz"), "");
    const script = `evergreen add --plugin-config other.msgpackz ${quote(scriptPlugin("demo", pinnedDemo("0.103.0", "json")))}
      evergreen list --plugin-config other.msgpackz | ${ROWS}`;
    expect([(await home.runWithStderr(engine.nu, script)).stdout, await list()]).toEqual([
      expect.stringMatching(/demo 0.103.0 bridged$/),
      "",
    ]);
  });
});
