/** Upgrades as package managers make them: each version in a directory of its own, behind a link. */
import { describe, expect, test } from "bun:test";
import * as fs from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { encode } from "@msgpack/msgpack";
import { createTempDirectory, runProgram } from "../../shared/testing/nu.ts";
import { DEMO, EARLIEST, ENGINES, EVERGREEN, LATEST } from "../../shared/testing/support/engines.ts";
import { quote } from "../../shared/value/quote.ts";
import { readEntries } from "./registry/format.ts";
import releasedEntries from "./registry/released-entries.test.json";
import { ConfigHome, IS_WINDOWS, minimalPlugin, scriptPlugin } from "./testing/homes.ts";

const oldest = EARLIEST;
const newest = LATEST;

/** A prefix such as Homebrew's. `install` replaces the previous version, and links each file into `bin`. */
function packageManager() {
  const prefix = createTempDirectory();
  const bin = join(prefix, "bin");
  fs.mkdirSync(bin);
  function install(version, plugins) {
    fs.rmSync(join(prefix, "cellar"), { recursive: true, force: true });
    const directory = join(prefix, "cellar", version);
    fs.mkdirSync(directory, { recursive: true });
    fs.copyFileSync(EVERGREEN, join(directory, "nu_plugin_evergreen"));
    for (const [name, lines] of Object.entries(plugins)) scriptPlugin(name, lines, directory);
    for (const name of fs.readdirSync(directory)) {
      fs.rmSync(join(bin, name), { force: true });
      fs.symlinkSync(join(directory, name), join(bin, name));
    }
  }
  return { bin, install, link: (name) => join(bin, `nu_plugin_${name}`) };
}

const onPath = (bin) => ({ PATH: `${bin}${delimiter}${process.env.PATH}` });
const pathsIn = (home) => readEntries(fs.readFileSync(home.registry)).map(({ filename, shell }) => [filename, shell]);

// These package managers do not run on Windows.
describe.skipIf(IS_WINDOWS)("after a package manager's upgrade", () => {
  const places = {
    "on PATH": (bin) => ({ env: onPath(bin) }),
    "in $env.NU_PLUGIN_DIRS": (bin) => ({ prelude: `$env.NU_PLUGIN_DIRS = [${quote(bin)}]` }),
    "in the constant NU_PLUGIN_DIRS": (bin) => ({ prelude: `const NU_PLUGIN_DIRS = [${quote(bin)}]` }),
    "beside nu": (bin, nu) => {
      fs.copyFileSync(nu, join(bin, "nu"));
      return { nu: join(bin, "nu") };
    },
  };

  describe.each([oldest, newest])("from $release", (engine) => {
    test.each(Object.keys(places))("plugins need no step if `--all` found their links %s", async (place) => {
      const { bin, install, link } = packageManager();
      const { env, prelude = "", nu = engine.nu } = places[place](bin, engine.nu);
      const demo = `exec '${DEMO}' "$@"`;
      install("1", { bare: minimalPlugin(engine.release, "1"), demo });
      const home = await new ConfigHome(env).add(nu, ...["bare", "demo", "evergreen"].map(link));
      await home.runWithStderr(nu, `${prelude}; evergreen add --all`);
      expect(pathsIn(home)).toEqual([
        [link("bare"), link("evergreen")],
        [link("demo"), undefined],
        [link("evergreen"), undefined],
      ]);

      install("2", { bare: minimalPlugin("0.103.0", "1"), demo });
      const script = "[(bare 1 | describe) (2 | demo double) (evergreen list | get note | uniq)] | to nuon";
      expect(await home.run(newest.nu, script)).toBe("[int, 4, [null]]");
    });
  });

  test("a link that the user typed is stored, and the plugin still runs from its real directory", async () => {
    const { install, link } = packageManager();
    const lines = `test -e "$(dirname "$0")/../../cellar" && ${minimalPlugin("0.103.0", "1")}`;
    install("1", { bare: lines });
    const home = await new ConfigHome().add(newest.nu, EVERGREEN);
    await home.runWithStderr(newest.nu, `evergreen add ${quote(link("bare"))}`);
    install("2", { bare: lines });
    expect([pathsIn(home)[0][0], await home.run(newest.nu, "bare 1 | describe")]).toEqual([link("bare"), "int"]);
  });

  test("mise's layout needs no step, though only the versioned directory is on PATH", async () => {
    const installs = createTempDirectory();
    function install(version, release) {
      for (const name of fs.readdirSync(installs)) fs.rmSync(join(installs, name), { recursive: true });
      const bin = join(installs, version, "bin");
      fs.cpSync(EVERGREEN, join(bin, basename(EVERGREEN)));
      fs.symlinkSync(`./${version}`, join(installs, "latest"));
      return [scriptPlugin("bare", minimalPlugin(release, "1"), bin), join(bin, basename(EVERGREEN))];
    }
    const plugins = install("1.0.0", newest.release);
    const home = await new ConfigHome(onPath(dirname(plugins[0]))).add(newest.nu, ...plugins);
    expect(await home.run(newest.nu, "evergreen list | get protected | to nuon")).toBe("[false, false]");
    await home.runWithStderr(newest.nu, "evergreen add --all");
    install("1.1.0", "0.103.0");
    const script = "[(bare 1 | describe) ...(evergreen list).protected] | to nuon";
    expect(await home.run(newest.nu, script)).toBe("[int, true, true]");
  });

  test.each([
    ["a Nix profile", "home/.nix-profile/bin", {}, true],
    ["a directory elsewhere", "home/project/bin", {}, false],
    ["a virtual environment under the same prefix", "nix/bin", { VIRTUAL_ENV: "nix/bin" }, false],
  ])("a link in %s replaces a versioned path only if it is known to last", async (_, place, variables, isUsed) => {
    const root = createTempDirectory();
    const [store, bin] = [`nix/store/${"a".repeat(32)}-bare/bin`, place].map((path) => join(root, path));
    for (const directory of [store, bin]) fs.mkdirSync(directory, { recursive: true });
    const path = scriptPlugin("bare", minimalPlugin("0.103.0", "1"), store);
    const link = join(bin, basename(path));
    fs.symlinkSync(path, link);
    const env = Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, join(root, value)]));
    const home = await (await new ConfigHome({ ...onPath(bin), ...env }).add(newest.nu, EVERGREEN)).bridge(
      newest.nu,
      path,
    );
    const { stderr } = await home.runWithStderr(newest.nu, "evergreen add --all");
    expect(pathsIn(home)[0][0]).toBe(isUsed ? link : path);
    expect(await home.run(newest.nu, "evergreen list | get protected.0")).toBe(String(isUsed));
    if (!isUsed) await home.runWithStderr(newest.nu, /is permanent, run `(.*)`/.exec(stderr)[1]);
    expect(pathsIn(home)[0][0]).toBe(link);
  });

  test("a link that now leads to another plugin does not replace that plugin's entry", async () => {
    const { install, link } = packageManager();
    install("1", { bare: minimalPlugin("0.103.0", "1") });
    const other = scriptPlugin("other", minimalPlugin(newest.release, "2"));
    const home = await new ConfigHome().add(newest.nu, EVERGREEN, other);
    await home.runWithStderr(newest.nu, `evergreen add ${quote(link("bare"))}`);
    fs.rmSync(link("bare"));
    fs.symlinkSync(scriptPlugin("other", minimalPlugin("0.103.0", "3")), link("bare"));
    const before = fs.readFileSync(home.registry);
    expect((await home.runWithStderr(newest.nu, "evergreen add")).stderr).toMatch(/^Skipped bare.*a different plugin/);
    await expect(home.run(newest.nu, "evergreen add bare")).rejects.toThrow("not_added");
    expect(fs.readFileSync(home.registry)).toEqual(before);
  });

  test("a plugin that the configuration loads by its path keeps that path", async () => {
    const { bin, install, link } = packageManager();
    install("1", { bare: minimalPlugin(newest.release, "1") });
    const home = await new ConfigHome(onPath(bin)).add(newest.nu, EVERGREEN, link("bare"));
    const line = `plugin use ${quote(fs.realpathSync(link("bare")))}`;
    fs.writeFileSync(join(home.folder, "nushell/config.nu"), line);
    expect((await home.runWithStderr(newest.nu, "evergreen add --all")).stderr).toContain("to `plugin use bare`");
    expect(await home.run(newest.nu, `${line}; bare 1 | describe`)).toBe("int");
  });

  test("`evergreen rm` registers a moved plugin directly, and skips a version manager's shim", async () => {
    const { bin, install, link } = packageManager();
    const shims = createTempDirectory();
    fs.symlinkSync(process.execPath, join(shims, basename(link("bare"))));
    install("1", { bare: minimalPlugin("0.103.0", "1") });
    const home = await new ConfigHome(onPath(shims + delimiter + bin)).add(newest.nu, EVERGREEN);
    await home.bridge(newest.nu, link("bare"));
    install("2", { bare: minimalPlugin(newest.release, "1") });
    await home.run(newest.nu, "evergreen rm bare");
    expect(pathsIn(home)[0]).toEqual([link("bare"), undefined]);
  });

  test("an unbridged plugin that cannot run from its link keeps its real path", async () => {
    const { bin, install, link } = packageManager();
    install("1", { demo: `test -e "$(dirname "$0")/../../cellar" && exec '${DEMO}' "$@"` });
    const home = await new ConfigHome(onPath(bin)).add(newest.nu, EVERGREEN, link("demo"));
    await home.runWithStderr(newest.nu, "evergreen add --all");
    expect(await home.run(newest.nu, "2 | demo double")).toBe("4");
    expect((await home.runWithStderr(newest.nu, "evergreen add --all")).stderr).toBe("");
  });

  test.each(["evergreen add", "evergreen add bare"])("`%s` finds a plugin whose file is gone", async (command) => {
    const { bin, install, link } = packageManager();
    install("1", { bare: minimalPlugin(newest.release, "1") });
    const home = await new ConfigHome(onPath(bin)).add(newest.nu, EVERGREEN, link("bare"));
    install("2", { bare: minimalPlugin("0.103.0", "2") });
    const row = JSON.parse(await home.run(newest.nu, "evergreen list | first | to json"));
    expect(row).toMatchObject({
      status: "missing",
      note: expect.stringContaining(`\`evergreen add\` to use ${link("bare")}`),
    });
    const { stderr } = await home.runWithStderr(newest.nu, command);
    expect(stderr).toStartWith(`Using ${link("bare")} for bare, because`);
    expect(await home.run(newest.nu, "bare 2 | describe")).toBe("int");
  });

  test.each(["replaced", "moved"])("a running evergreen whose file was %s can still add plugins", async (change) => {
    const { bin, install, link } = packageManager();
    install("1", {});
    const home = await new ConfigHome(onPath(bin)).add(newest.nu, link("evergreen"));
    const old = fs.realpathSync(link("evergreen"));
    const next = change === "moved" ? join(createTempDirectory(), basename(old)) : old;
    const upgrade = `rm ${quote(old)}; cp ${quote(EVERGREEN)} ${quote(next)}; ^ln -sf ${quote(next)} ${quote(bin)}`;
    const plugin = scriptPlugin("bare", minimalPlugin("0.103.0", "1"));
    await home.runWithStderr(newest.nu, `evergreen list | ignore; ${upgrade}; evergreen add ${quote(plugin)}`);
    // The moved file has no version in its path, so it is not exchanged for the link.
    const bridge = change === "moved" ? next : link("evergreen");
    expect([pathsIn(home)[0][1], await home.run(newest.nu, "bare 1 | describe")]).toEqual([bridge, "int"]);
  });
});

test("a replaced plugin is noticed by its commands, whatever the modification times say", async () => {
  const directory = createTempDirectory();
  const path = scriptPlugin("bare", minimalPlugin("0.103.0", "1"), directory);
  const home = await (await new ConfigHome().add(newest.nu, EVERGREEN)).bridge(newest.nu, path);
  const note = () => home.run(newest.nu, "evergreen list | get note.0");
  fs.utimesSync(home.registry, 1, 1);
  expect(await note()).toBe("");
  scriptPlugin("bare", minimalPlugin("0.103.0", "1", "failing"), directory);
  await home.add(newest.nu, EVERGREEN);
  expect(await note()).toContain("has changed");
});

/** The fixtures are what those releases wrote on Nushell 0.109.1 for `minimal.ts 0.109.1 1 range custom`. */
describe.each(ENGINES)("under $release, an entry written by", ({ nu }) => {
  async function homeWith(version) {
    const home = new ConfigHome();
    const entry = releasedEntries[version];
    const filename = scriptPlugin("bare", minimalPlugin("0.109.1", "1", "range", "custom"));
    const shell = IS_WINDOWS ? EVERGREEN : entry.shell.replace("DIRECTORY", () => dirname(EVERGREEN));
    const plugins = [{ ...entry, filename, shell }];
    fs.writeFileSync(home.registry, brotliCompressSync(encode({ nushell_version: "0.109.1", plugins })));
    return home.add(nu, EVERGREEN);
  }
  const STATE = "[(expr | expr name) (evergreen list).status.0 (evergreen list).note.0] | to json";
  const OPERATOR = "(expr) > 2 | expr name";

  test.each(["0.1.0", "0.3.0"])("%s works as it is, and gains wider outputs when it is refreshed", async (version) => {
    const home = await homeWith(version);
    expect(JSON.parse(await home.run(nu, STATE))).toEqual([
      "named",
      "bridged",
      expect.stringMatching(/`evergreen add`/),
    ]);
    expect(await home.run(nu, OPERATOR)).toBe("named");
    await home.runWithStderr(nu, "evergreen add");
    expect(JSON.parse(await home.run(nu, STATE))).toEqual(["named", "bridged", null]);
    expect(await home.run(nu, OPERATOR)).toBe("named");
  });

  test("0.2.0 works, is pointed out for its extra types, and is repaired", async () => {
    const home = await homeWith("0.2.0");
    const note = expect.stringMatching(/older evergreen.*`evergreen add`/);
    expect(JSON.parse(await home.run(nu, STATE))).toEqual(["named", "bridged", note]);
    expect((await runProgram([nu, "-c", OPERATOR], { env: home.env })).stderr).toContain("nu::parser");
    await home.runWithStderr(nu, "evergreen add");
    expect(JSON.parse(await home.run(nu, STATE))).toEqual(["named", "bridged", null]);
    expect(await home.run(nu, OPERATOR)).toBe("named");
  });
});
