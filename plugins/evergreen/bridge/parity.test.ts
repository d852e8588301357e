/** Whatever works directly must work through the bridge. Each scenario runs directly, after an exec, and relayed. */
import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory, runProgram } from "../../../shared/testing/nu.ts";
import { EARLIEST, ENGINES, EVERGREEN, LATEST } from "../../../shared/testing/support/engines.ts";
import { waitForExit } from "../../../shared/testing/support/processes.ts";
import { quote } from "../../../shared/value/quote.ts";
import {
  ConfigHome,
  execJavaScript,
  IS_WINDOWS,
  interactivePlugin,
  minimalPlugin,
  pinnedDemo,
  scriptPlugin,
  spawnExpression,
  withPrelude,
} from "../testing/homes.ts";
import { useInteractively } from "../testing/interactive-session.ts";
import { waitForFile } from "../testing/wait-for-file.ts";

const oldest = EARLIEST;
const newest = LATEST;
const WAYS = IS_WINDOWS ? ["directly", "relayed"] : ["directly", "after an exec", "relayed"];

/** Registers the plugin that `build` returns for a release. */
async function register(way, { nu, release }, build) {
  const home = new ConfigHome();
  const path = build(way === "relayed" ? "0.103.0" : release);
  return way === "directly" ? home.add(nu, path) : home.bridge(nu, path);
}

test.if(process.platform === "linux")("a plugin inherits the same process state in each way", async () => {
  const folder = createTempDirectory();
  // The status is read with built-ins, because a shell blocks signals while it starts a program.
  const report = `{
    while read -r line; do case $line in SigBlk*|SigIgn*|Umask*) echo $line;; esac; done </proc/$$/status
    cat /proc/$$/limits; ls /proc/$$/fd; test -p /proc/$$/fd/0 && echo pipe; pwd
    tr '\\0' '\\n' </proc/$$/environ | grep -av 'CONFIG_HOME\\|SCRATCH\\|PWD\\|_DIRS'
  } >report`;
  const parent = `ulimit -Sn 777; umask 027; trap '' HUP TSTP TTOU; exec 7</dev/null; exec env a.b=1 5=x "$@"`;
  const reports = [];
  for (const way of WAYS) {
    const home = await register(way, newest, (release) =>
      scriptPlugin("bare", `${report}; ${minimalPlugin(release, "1")}`, folder),
    );
    await runProgram(["sh", "-c", parent, "sh", newest.nu, "-c", "bare 1"], { env: home.env });
    // Only the standard signals are compared. glibc keeps the next two for itself, and no program can use them.
    reports.push(readFileSync(join(folder, "report"), "latin1").replace(/(?<=SigIgn: )\w{9}/, ""));
  }
  expect(reports[0]).toMatch(/SigIgn: \w*280001\n.*open files +777.*\n7\npipe\n.*a\.b=1/s);
  expect(reports).toEqual(WAYS.map(() => reports[0]));
});

test.if(process.platform === "linux")("environment bytes that are not UTF-8 reach the plugin unchanged", async () => {
  const folder = createTempDirectory();
  const lines = `printf %s "$BYTES" >bytes; ${minimalPlugin("0.103.0", "1")}`;
  const path = scriptPlugin("bare", lines, folder);
  // The outer shell stands for Nushell, which sets NU_VERSION only in the environment of its child.
  const parent = `BYTES=$(printf '\\377\\376') NU_VERSION=$0 "$@"; true`;
  for (const version of ["0.103.0", "0.115.1"]) {
    await runProgram(["sh", "-c", parent, version, EVERGREEN, path, "--stdio"]);
    expect(readFileSync(join(folder, "bytes"), "hex")).toBe("fffe");
  }
});

describe.each(WAYS)("a plugin that runs %s", (way) => {
  test.skipIf(IS_WINDOWS).each(ENGINES)("can take the terminal repeatedly under $release", async (engine) => {
    const home = await register(way, engine, interactivePlugin);
    using shell = await home.openShell(engine.nu, "interactive");
    const command = { screen: /PRESS Q/, result: "done", ignoresCtrlC: true };
    await useInteractively(shell, { ...command, pipeline: "pick raw", keys: "q" });
    await useInteractively(shell, { ...command, pipeline: "pick cooked", keys: "q\r" });
    // An external program owns the terminal here, so the plugin must join that program's process group.
    const over = join(home.folder, "over");
    const program = `^sh -c 'until [ -e "$0" ]; do sleep 0.05; done; echo $$ >"$0"' ${quote(over)}`;
    shell.type(`${program} | pick raw | $'got=($in)!'\r`);
    await shell.waitFor(/PRESS Q/);
    writeFileSync(over, "");
    await waitForExit(Number(await waitForFile(over)));
    shell.type("q");
    await shell.waitFor(/got=done!.*PROMPT/s);
    await useInteractively(shell, { ...command, pipeline: "pick raw", keys: "q" });
    shell.type("$'touched=(touch-tty)'\r");
    expect(await shell.waitFor(/touched=done/)).toContain("touched=done");
  });

  test.each(ENGINES)(
    "keeps the types that make operators on its custom values parse under $release",
    async (engine) => {
      const home = await register(way, engine, (release) =>
        scriptPlugin("bare", minimalPlugin(release, "1", "custom")),
      );
      const operations = ["(expr) > 2", "(expr) == 2", "(expr) != 2", "(expr) + 2"];
      // 0.98 evaluates `and` itself, and accepts only bools.
      if (engine.minor >= 107) operations.push("(expr) and (expr)");
      const script = `[${operations.map((each) => `(${each} | expr name)`).join(" ")}] | uniq | to nuon`;
      expect(await home.run(engine.nu, script)).toBe("[named]");
    },
  );

  test.each(ENGINES)("returns ordinary results that operators accept under $release", async (engine) => {
    const home = await register(way, engine, (release) => scriptPlugin("bare", minimalPlugin(release, "1", "typed")));
    const script = `def half [n: int] { $n / 2 }; let sum: int = (two) + 1; mut count = (two); $count += (two)
      [$sum $count (half ((two) * 3)) (1sec * (two)) ((two) > 1 and (two) in [2]) ((word) + b) ((word) =~ a)] | to nuon`;
    expect(await home.run(engine.nu, script)).toMatch(/^\[3, 4, 3(\.0)?, 2000000000ns, true, ab, true\]$/);
  });

  test.skipIf(IS_WINDOWS)("can open its stdin and stdout by name", async () => {
    const home = await register(way, newest, (release) =>
      scriptPlugin("bare", `${minimalPlugin(release, "1")} </dev/stdin >/dev/stdout`),
    );
    expect(await home.run(newest.nu, "bare 1 | describe")).toBe("int");
  });

  // On Windows the bridge uses Bun's pipes, and Bun closes a child's stdin as soon as that child exits.
  test.skipIf(IS_WINDOWS && way === "relayed")("can be started by a launcher that exits", async () => {
    const home = await register(way, newest, (release) =>
      scriptPlugin("bare", execJavaScript(`${spawnExpression(minimalPlugin(release, "1"))}.unref()`)),
    );
    expect(await home.run(newest.nu, "let first = (bare 1); sleep 500ms; (bare 1) == $first")).toBe("true");
  });

  test("has time to save its state after the shell has exited", async () => {
    const folder = createTempDirectory();
    const save = 'if (fs.existsSync("armed")) { await Bun.sleep(2000); fs.writeFileSync("saved", "") }';
    const home = await register(way, newest, (release) =>
      scriptPlugin(
        "bare",
        execJavaScript(`await ${spawnExpression(minimalPlugin(release, "1"))}.exited; ${save}`),
        folder,
      ),
    );
    // The plugin shares the shell's stderr, so this returns only when the plugin has exited.
    await home.run(newest.nu, `bare 1; touch ${quote(join(folder, "armed"))}`);
    expect(existsSync(join(folder, "saved"))).toBe(true);
  });
});

test("`let` accepts a result of another type than an older plugin declares, as its own release did", async () => {
  const home = await new ConfigHome().bridge(oldest.nu, scriptPlugin("bare", minimalPlugin("0.106.0", "1", "typed")));
  expect(await home.run(newest.nu, "let picked = ([a b] | pick); $picked")).toBe("a");
});

describe("a slow plugin", () => {
  function slowPlugin(seconds) {
    const folder = createTempDirectory();
    const prelude = `fs.appendFileSync("starts", "."); if (fs.existsSync("slow")) await Bun.sleep(${seconds * 1000})`;
    const lines = withPrelude(prelude, minimalPlugin(newest.release, "1"));
    const slowDown = () => {
      for (const name of ["slow", "starts"]) writeFileSync(join(folder, name), "");
    };
    const starts = () => readFileSync(join(folder, "starts")).length;
    return { path: scriptPlugin("bare", lines, folder), slowDown, starts };
  }

  test("is waited for, and is started only once", async () => {
    const { path, slowDown, starts } = slowPlugin(6);
    const home = await (await new ConfigHome().add(newest.nu, EVERGREEN)).bridge(newest.nu, path);
    slowDown();
    const results = ["bare 1 | describe", "evergreen list | first | select status note | to nuon"].map((script) =>
      home.run(newest.nu, script),
    );
    expect([...(await Promise.all(results)), starts()]).toEqual(["int", "{status: bridged, note: null}", 2]);
  });

  test("that outlasts the probe is reported as only that, and is left alone", async () => {
    const { path, slowDown } = slowPlugin(16);
    const home = await (await new ConfigHome().add(newest.nu, EVERGREEN)).bridge(newest.nu, path);
    const before = readFileSync(home.registry);
    slowDown();
    const scripts = [
      "evergreen list | first | to json",
      "evergreen add --all",
      "try { evergreen rm bare } catch {|error| $error.msg }",
    ];
    const [list, add, remove] = await Promise.all(scripts.map((script) => home.runWithStderr(newest.nu, script)));
    const note = "It did not start within 15 seconds, so its release is unknown";
    expect(JSON.parse(list.stdout)).toMatchObject({ status: "bridged", built_for: null, note });
    expect([add.stderr, remove.stdout]).toEqual([`Skipped bare. ${note}.\n`, expect.stringContaining(note)]);
    expect(readFileSync(home.registry)).toEqual(before);
  });
});

describe("the bridge does not exec a plugin that Nushell would refuse", () => {
  test("when the plugin compares the patch number", async () => {
    const path = scriptPlugin("bare", minimalPlugin(newest.release.replace(/\d+$/, "7"), "1", "exact"));
    const home = await (await new ConfigHome().add(newest.nu, EVERGREEN)).bridge(newest.nu, path);
    expect(await home.run(newest.nu, "bare 1 | describe")).toBe("int");
    expect((await home.runWithStderr(newest.nu, "evergreen rm bare")).stderr).toContain("needs a build");
  });

  test.skipIf(IS_WINDOWS)("when a custom value restarts it after `exec nu` into another release", async () => {
    const home = await new ConfigHome().bridge(oldest.nu, scriptPlugin("demo", pinnedDemo(oldest.release, "msgpack")));
    const script = "let money = (5 | demo money); plugin stop demo; $money.currency";
    expect(await home.run(oldest.nu, `exec ${quote(newest.nu)} -c ${quote(script)}`)).toBe("EUR");
  });
});
