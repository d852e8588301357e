import { describe, expect, test } from "bun:test";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { runProgram, scratchFolder } from "../../../shared/testing/nu.ts";
import { EVERGREEN, FROM_NPM, ROOT } from "../../../shared/testing/support/engines.ts";
import { quote } from "../../../shared/value/quote.ts";
import { readEntries } from "../bridge/index.ts";
import { ConfigHome, minimalPlugin, scriptPlugin } from "../testing/homes.ts";

const ENDS = [FROM_NPM[0], FROM_NPM.at(-1)];
const [oldest, newest] = ENDS;
const namesIn = (home) => readEntries(fs.readFileSync(home.registry)).map(({ name }) => name);
const old = (name) => quote(scriptPlugin(name, minimalPlugin("0.103.0", name)));

async function setUp({ nu }) {
  const home = new ConfigHome();
  await home.run(nu, `plugin add ${quote(EVERGREEN)}`);
  return home;
}

function install(nu, home, ...names) {
  const args = [join(ROOT, "scripts/install.nu"), "--from", dirname(EVERGREEN), "--dir", scratchFolder(), ...names];
  return runProgram([nu, ...args], { env: home.env });
}

describe.skipIf(process.platform === "win32")("the registry", () => {
  test.each(ENDS)("keeps what several shells and installers write at once, under $release", async (engine) => {
    const home = await setUp(engine);
    const installs = ["len", "ulid"].map((name) => install(engine.nu, home, name));
    const adds = [..."abcd"].map((shell) =>
      home.runWithStderr(engine.nu, [1, 2, 3].map((n) => `evergreen add ${old(shell + n)} | ignore`).join("\n")),
    );
    await Promise.all(adds);
    expect(await Promise.all(installs)).toMatchObject(Array(2).fill({ code: 0, stderr: "" }));
    expect(namesIn(home).join(" ")).toBe("a1 a2 a3 b1 b2 b3 c1 c2 c3 d1 d2 d3 evergreen len ulid");
    expect(fs.readdirSync(dirname(home.registry))).toEqual(["plugin.msgpackz"]);
  });

  describe.each([
    ["evergreen", newest, (home, { nu }) => home.runWithStderr(nu, `evergreen add ${old("len")}`)],
    ...ENDS.map((engine) => [`the installer on ${engine.release}`, engine, (home, { nu }) => install(nu, home, "len")]),
  ])("as %s writes it,", (_, engine, write) => {
    test("is not held by a writer that was killed", async () => {
      const home = await setUp(engine);
      const [dead, reused] = [Bun.spawnSync(["true"]).pid, process.pid].map((pid) => `${home.registry}.turn-${pid}`);
      for (const ticket of [dead, reused]) fs.writeFileSync(ticket, "half a draft");
      fs.utimesSync(reused, 1e9, 1e9);
      await write(home, engine);
      expect([namesIn(home), fs.readdirSync(dirname(home.registry))]).toEqual([
        ["evergreen", "len"],
        ["plugin.msgpackz"],
      ]);
    });

    test("waits for a writer that lives", async () => {
      const home = await setUp(engine);
      const ticket = `${home.registry}.turn-${process.pid}`;
      fs.writeFileSync(ticket, "");
      const tried = Promise.withResolvers();
      let events = 0;
      // A ticket that comes and goes a few times is a writer that has stood back.
      const watcher = fs.watch(
        dirname(ticket),
        (_, name) => name.includes(".turn-") && ++events > 6 && tried.resolve(),
      );
      const writing = write(home, engine);
      await Promise.race([tried.promise, writing]);
      watcher.close();
      expect(namesIn(home)).toEqual(["evergreen"]);
      fs.rmSync(ticket);
      await writing;
      expect(namesIn(home)).toEqual(["evergreen", "len"]);
    });
  });

  test("keeps its mode, a link to it, and an entry that this release cannot read", async () => {
    const home = await setUp(oldest);
    await home.run(oldest.nu, `plugin add ${quote(scriptPlugin("odd", minimalPlugin(oldest.release, "1", "range")))}`);
    const real = join(scratchFolder(), "kept");
    fs.renameSync(home.registry, real);
    fs.symlinkSync(real, home.registry);
    fs.chmodSync(real, 0o600);
    const before = readEntries(fs.readFileSync(real));
    await home.runWithStderr(newest.nu, `evergreen add ${old("zed")}`);
    expect(readEntries(fs.readFileSync(real))).toEqual([...before, expect.objectContaining({ name: "zed" })]);
    expect([fs.lstatSync(home.registry).isSymbolicLink(), fs.statSync(real).mode & 0o777]).toEqual([true, 0o600]);
  });

  test("is left alone if it is damaged", async () => {
    const home = await setUp(newest);
    fs.writeFileSync(join(home.folder, "junk"), "junk");
    await expect(home.run(newest.nu, `evergreen add --plugin-config junk ${old("a")}`)).rejects.toThrow("bad_registry");
    expect(fs.readFileSync(join(home.folder, "junk"), "utf8")).toBe("junk");
  });
});
