import { describe, expect, test } from "bun:test";
import { parse, sep } from "node:path";
import { createTempDirectory } from "../../../../shared/testing/nu.ts";
import { EARLIEST, ENGINES, LATEST } from "../../../../shared/testing/support/engines.ts";
import { ConfigHome, IS_WINDOWS, mirror } from "../../testing/homes.ts";

const { nu: oldest } = EARLIEST;
const { nu: newest } = LATEST;

/** `/`, or on Windows the root of the current drive. */
const ROOT = parse(createTempDirectory()).root.replace(sep, "/");

/** Returns the result of each call, with the current directory replaced by HERE, and `/` as the separator. */
async function results(home, nu, calls, prelude = "") {
  const script = `${prelude}\n[${calls.map((call) => `(${call})`).join("\n")}] | to json`;
  const normalize = (text) => text.replace(home.folder, "HERE").replaceAll(sep, "/");
  return JSON.parse(await home.run(nu, script), (_, value) => (typeof value === "string" ? normalize(value) : value));
}

describe("a bridged plugin", () => {
  const prelude = `def through [p: path] { mirror paths $p --out=$p }
    def each-of [...p: path] { mirror paths ...$p }
    def untyped [it] { $it }
    let others = [s3://b/k mailto:a git@host:a/b :memory: '-' '~/a' '']
    ${IS_WINDOWS ? "" : "touch kept:here"}`;

  // Release 0.98 is among the engines, and there the bridge changes no argument.
  const OWN_RELEASE_RESULTS = {
    "mirror paths a/b ./c/ . 'quoted' `b t` /abs 1": [
      "HERE/a/b",
      "HERE/c/",
      "HERE",
      "quoted",
      "HERE/b t",
      `${ROOT}abs`,
      1,
    ],
    "mirror paths ../nowhere | path dirname | $in.0 == ($env.PWD | path dirname)": true,
    'mirror paths --out="s3://b/k" --out="a" --out=b --out "c\\u{64}"': ["s3://b/k", "a", "HERE/b", "cd"],
    "mirror paths --folder - --list [a 'b'] --text c": ["-", ["HERE/a", "b"], "c"],
    "mirror paths host:a": ["HERE/host:a"],
    "mirror paths ...$others": ["s3://b/k", "mailto:a", "git@host:a/b", ":memory:", "-", "~/a", ""],
    "mirror paths --out=$others.0 --out $others.1": ["s3://b/k", "mailto:a"],
    "through a.txt": ["HERE/a.txt", "HERE/a.txt"],
    "through log-12:30": ["HERE/log-12:30", "HERE/log-12:30"],
    // A file name on Windows cannot contain a colon.
    ...(!IS_WINDOWS && { "through kept:here": ["HERE/kept:here", "HERE/kept:here"] }),
    "each-of a 'b'": ["HERE/a", "b"],
    "mirror words a": ["a"],
    "untyped 0x[00] | mirror sloppy | describe": "record",
  };

  test.each(ENGINES)("of 0.98 behaves under $release as on its own release", async ({ nu }) => {
    // Registered by another release, as after an upgrade.
    const home = await new ConfigHome().bridge(oldest, mirror("0.98.0"));
    const calls = Object.keys(OWN_RELEASE_RESULTS);
    const got = await results(home, nu, calls, prelude);
    expect(Object.fromEntries(calls.map((call, index) => [call, got[index]]))).toEqual(OWN_RELEASE_RESULTS);
  });

  test("of 0.105 gets a computed path absolute, with its dots and links as they were", async () => {
    const home = await new ConfigHome().bridge(newest, mirror("0.105.0"));
    // From 0.116, a quoted path in parentheses is seen as quoted and stays relative, as it did on the plugin's release.
    const calls = ["mirror paths ('link/..' + '/a') $'(1)/b'", "mirror paths ...(1..5000 | each { $'f($in)' }) | last"];
    expect(await results(home, newest, calls)).toEqual([["HERE/link/../a", "HERE/1/b"], "HERE/f5000"]);
  });

  // Windows does not let a current directory be deleted.
  test.skipIf(IS_WINDOWS)(
    "of 0.105 gets an error instead of a relative path when the current directory has been deleted",
    async () => {
      const home = await new ConfigHome().bridge(newest, mirror("0.105.0"));
      const script = `mirror paths; mkdir gone
      do { cd gone; ^rmdir ../gone; try { mirror paths a } catch {|error| $error.msg } }`;
      expect(await home.run(newest, script)).toContain("its arguments cannot be resolved");
    },
  );

  test("of 0.109 keeps its check of input, and its declared types in the help", async () => {
    const home = await new ConfigHome().bridge(newest, mirror("0.109.0"));
    const calls = [
      "scope commands | where name == 'mirror sloppy' | get 0.signatures | columns",
      "try { untyped 0x[00] | mirror sloppy } catch { 'refused' }",
      "help mirror sloppy | ansi strip | $in =~ 'string +. table'",
    ];
    expect(await results(home, newest, calls, prelude)).toEqual([["string"], "refused", true]);
  });

  test.each(ENGINES)("of 0.116 gets `-` as typed and no null flag under $release", async ({ nu }) => {
    const home = await new ConfigHome().bridge(nu, mirror("0.116.0"));
    const calls = [
      `mirror paths - ${ROOT}a/- --out=-`,
      "mirror paths --text (untyped null) --any null --out (untyped null)",
    ];
    expect(await results(home, nu, calls, prelude)).toEqual([["-", `${ROOT}a/-`, "-"], [null]]);
  });
});
