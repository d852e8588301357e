import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { runProgram } from "../../../shared/testing/nu.ts";
import { EVERGREEN, OLDEST_AND_NEWEST } from "../../../shared/testing/support/engines.ts";
import { writeFiles } from "../../../shared/testing/support/folders.ts";
import { quote } from "../../../shared/value/quote.ts";
import { ConfigHome, minimalPlugin, scriptPlugin } from "../testing/homes.ts";
import { Config } from "./config.ts";

const linesOf = (lines) => lines.map(({ line }) => line);
const parse = (text) => new Config(new Map([["tools.nu", text]]));

test.each([
  ["plugin add nu_plugin_inc", [1]],
  ["\r\n\tplugin   add   '~/my bin/nu_plugin_inc.exe' # note\r\n", [2]],
  ["plugin add ~/src/nu_plugin_other/target/nu_plugin_inc", [1]],
  ["plugin add ($env.HOME | path join\n bin nu_plugin_inc)", [1]],
  ["if true { try { plugin add (which nu_plugin_inc).0.path } }; print a#b", [1]],
  ['for it in [inc] {\n  plugin add $"~/bin/nu_plugin_($it)"\n}', [2]],
  ["ls nu_plugin_* | each {|it| plugin add $it.name }", [1]],
  ['plugin add $"nu_plugin_in($rest)"', [1]],
  ["export-env { plugin add nu_plugin_inc }", [1]],
  ['def --env "set up" [] { if true { plugin add nu_plugin_inc } }\nset up', [1]],
  ["export def main [] { plugin add nu_plugin_inc }\ntools", [1]],
  ["def a [] { 1 }\nplugin add -s python nu_plugin_inc.py", [2]],
  ["# don't\nplugin add --plugin-config $nu.plugin-path nu_plugin_inc", [2]],
  ["alias pa = plugin add\ndef all [] { pa nu_plugin_inc; all }\nall", [1]],
  ["def update [] { plugin add nu_plugin_inc; update }\nalias up = update\ndef other [] { up }", []],
  ["plugin add nu_plugin_increment", []],
  ["plugin add ~/nu_plugin_inc/nu_plugin_other; plugin use inc", []],
  ["# plugin add nu_plugin_inc\nls # plugin add nu_plugin_inc", []],
  ["print \"run\nplugin add nu_plugin_inc\" r#'it's\nplugin add x'#", []],
  ["def update-plugins [] { plugin add nu_plugin_inc } # update-plugins", []],
  ["alias pa = plugin add\nhelp plugin add", []],
  ["plugin add --shell ~/bin/nu_plugin_evergreen nu_plugin_inc", []],
  ["plugin add --plugin-config other.msgpackz nu_plugin_inc", []],
])("in %j, the lines that take inc off the bridge are %j", (text, lines) => {
  expect(linesOf(parse(text).additionsOf("inc"))).toEqual(lines);
});

test("a plugin is used by its path if the line names its file, or computes its argument", () => {
  const config = parse(
    "plugin use inc\nplugin use nu_plugin_inc\nplugin use `/a b/nu_plugin_inc`\nplugin use $it\nplugin use other",
  );
  expect([linesOf(config.usesOf("inc")), linesOf(config.usesByPathOf("inc"))]).toEqual([
    [1, 2, 3, 4],
    [2, 3, 4],
  ]);
});

describe.each(OLDEST_AND_NEWEST)("under $release", ({ nu, release, minor }) => {
  async function setUp(names) {
    const home = new ConfigHome();
    const paths = names.map((name) => scriptPlugin(name, minimalPlugin(release, name)));
    await home.add(nu, EVERGREEN, ...paths);
    return { home, paths, folder: dirname(home.registry) };
  }

  test("`add` and `list` name each `plugin add`, wherever it is loaded from, and run none of it", async () => {
    const places = {
      a: "config.nu:4",
      b: "conf/b.nu:2",
      c: "scripts/c/mod.nu:1",
      ...(minor >= 102 && { d: "autoload/d.nu:1" }),
    };
    const { home, folder } = await setUp([...Object.keys(places), "safe"]);
    const files = {
      "env.nu": "const CONF = ($nu.default-config-dir | path join conf)",
      "config.nu": "'' | save ran\nsource ($CONF | path join b.nu)\nuse c\nplugin add nu_plugin_a",
      "conf/b.nu": "# plugin add nu_plugin_safe\r\nplugin add nu_plugin_b\r\n",
      "scripts/c/mod.nu": "export-env { plugin add nu_plugin_c }",
      "scripts/unused.nu": "plugin add nu_plugin_safe",
      "autoload/d.nu": "plugin add nu_plugin_d",
    };
    writeFiles(files, folder);
    const { stderr } = await home.runWithStderr(nu, "evergreen add --all");
    const rows = JSON.parse(await home.run(nu, "evergreen list | to json"));
    for (const [name, place] of Object.entries(places)) {
      expect(stderr).toContain(`${join(folder, place)} takes ${name} off the bridge`);
      expect(rows.find((row) => row.name === name)).toMatchObject({
        protected: false,
        note: expect.stringContaining(join(folder, place)),
      });
    }
    expect([rows.at(-1), existsSync(join(home.folder, "ran"))]).toMatchObject([{ protected: true, note: null }, false]);
  });

  test("`list` names a `plugin add` in a sourced file even while Nushell rejects the configuration", async () => {
    const { home, folder } = await setUp(["a"]);
    const config = "source ($nu.default-config-dir | path join 'more.nu')";
    writeFiles({ "config.nu": config, "more.nu": "plugin add nu_plugin_a\nplugin use unregistered" }, folder);
    expect(await home.run(nu, "evergreen list | get 0.note")).toContain(`${join(folder, "more.nu")}:1 takes it off`);
  });

  test("`evergreen add` in place of `plugin add` keeps the bridge, and prints and writes nothing", async () => {
    const { home, paths, folder } = await setUp(["a", "b"]);
    const config = join(folder, "config.nu");
    writeFiles(
      {
        "config.nu": `for it in [${[EVERGREEN, paths[0]].map(quote).join(" ")}] { evergreen add $it }\nevergreen add ${quote(paths[1])}`,
      },
      folder,
    );
    const start = () =>
      runProgram([nu, "--config", config, "-c", "evergreen list | all { get protected }"], { env: home.env });
    expect((await start()).stderr).toContain("Registry updated");
    const state = () => [readFileSync(home.registry), statSync(home.registry).mtimeMs];
    const before = state();
    expect([await start(), state()]).toEqual([
      { code: 0, stdout: expect.stringMatching(/^true\s*$/), stderr: "" },
      before,
    ]);
  });

  test("a plugin that the configuration loads by its path is not replaced by another file", async () => {
    const { home, paths, folder } = await setUp(["a"]);
    writeFiles({ "config.nu": `plugin use ${quote(paths[0])}` }, folder);
    const script = `try { evergreen add ${quote(scriptPlugin("a", minimalPlugin(release, "2")))} } catch { $in.msg }`;
    expect(await home.run(nu, script)).toMatch(/config\.nu:1 loads .* by its path.*`plugin use a`/);
  });
});
