import { describe, expect, test } from "bun:test";
import { existsSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeMultiStream, encode } from "@msgpack/msgpack";
import { createTempDirectory, runProgram } from "../../../shared/testing/nu.ts";
import { ENGINES, EVERGREEN, LATEST, ROOT } from "../../../shared/testing/support/engines.ts";
import { hello, item, listInput, run, SPAN, value } from "../../../shared/testing/support/messages.ts";
import { quote } from "../../../shared/value/quote.ts";
import {
  ConfigHome,
  execJavaScript,
  IS_WINDOWS,
  pinnedDemo,
  printBytes,
  SCRIPT_SUFFIX,
  scriptPlugin,
} from "../testing/homes.ts";

const { nu: newest } = LATEST;
const demo = (...args) => scriptPlugin("demo", pinnedDemo(...args));

const SCRIPT = `use ${quote(join(ROOT, "shared/testing/support/checks.nu"))} *
  let odd = {b: [9..7..<1 (1..) 0.5..1.0..2.0], '2': $.a.0?.'b "c"', CellPath: {val: '$.a', Range: 1}, data_source: Ls, f: 2.0}
  $odd | demo echo | is $odd
  [$odd] | each {|it| $it } | demo rows | is [$odd]
  demo flags -n x --span 5..1 --cell a.1 | select span cell | is {span: 5..1, cell: $.a.1}
  [1] | demo apply {|_| $odd } | is [$odd]
  [] | demo run append [$odd] | is [$odd]
  demo env ODD --set $odd; demo env ODD | is $odd; demo ask environment | get ODD | is $odd
  1.. | each {|n| $n } | demo double | first 300 | last | is 600
  demo yes 5000 | demo relabel | metadata | get content_type | is text/plain+demo
  ls | demo rows | get name | is [nushell]
  fails { demo bug throw } oops
  print done`;

describe("the bridge", () => {
  describe.each(ENGINES)("under Nushell $release", ({ nu }) => {
    test.each([
      ["0.98.0", "msgpack", "socket"],
      ["0.109.1", "json", "stdio"],
      ["0.114.0", "msgpack", "stdio"],
      ["0.140.0", "json", "socket"],
      ["0.1.0", "msgpack", "stdio"],
    ])("runs a plugin of %s in %s over a %s", async (release, encoding, transport) => {
      const home = await new ConfigHome().bridge(nu, demo(release, encoding, transport));
      expect(await home.run(nu, SCRIPT)).toBe("done");
    });
  });

  test("leaves stdout to a plugin on a socket, and carries large values there", async () => {
    const home = await new ConfigHome().bridge(newest, demo("0.98.0", "msgpack", "socket"));
    expect(
      await home.run(
        newest,
        "demo yes 1000 | collect | str replace --all y ('' | fill -w 3000) | demo echo | str length",
      ),
    ).toBe("3001000");
    const { stdout } = await runProgram([newest, "-c", "demo chatter"], { env: home.env });
    expect(stdout).toMatch(/by log.*by stream.*intact/s);
  });

  test.skipIf(IS_WINDOWS)("leaves the terminal as the shell has since set it", async () => {
    const folder = createTempDirectory();
    const path = scriptPlugin("brief", "touch begun; until [ -e over ]; do sleep 0.05; done", folder);
    await using terminal = new Bun.Terminal({});
    const child = Bun.spawn([EVERGREEN, path, "--local-socket", join(folder, "unused")], { terminal });
    while (!existsSync(join(folder, "begun"))) await Bun.sleep(20);
    terminal.setRawMode(true);
    const raw = terminal.localFlags;
    writeFileSync(join(folder, "over"), "");
    await child.exited;
    expect(terminal.localFlags).toBe(raw);
  });

  test("restarts a plugin that waits for a Hello, and sends it its own release", async () => {
    const home = await new ConfigHome().bridge(newest, demo("0.103.0", "json", "waits"));
    expect(await home.run(newest, "2 | demo double")).toBe("4");
  });

  test("fails only the call or item that it cannot translate", async () => {
    const home = await new ConfigHome().bridge(newest, demo("0.103.0", "msgpack"));
    const script = `use ${quote(join(ROOT, "shared/testing/support/checks.nu"))} *
      let pid = (demo stay true)
      let words = [demo 0.103.0 (version).version 'ignore case' nu_evergreen::untranslatable]
      fails { $.a! | demo echo } ...$words
      fails { 1.. | each {|n| $n } | demo apply (do { let path = $.a!; {|| $path } }) } ...$words
      fails { [1 $.a!] | each {|it| $it } | demo count } ...$words
      fails { [1] | demo apply {|_| $.a! } } ...$words
      (demo stay true) == $pid`;
    expect(await home.run(newest, script)).toBe("true");
  });

  test.each([
    ["too old", printBytes(`\x04json${JSON.stringify(hello("0.92.2"))}`), /too old.*0\.92\.2.*0\.93\.0/],
    ["too old, in arrays", printBytes("\x07msgpack\x81\xa5Hello\x93\xa9nu-plugin\xa60.92.2\x90"), /too old.*0\.92\.2/],
    ["no plugin", "echo Usage: other", /not a working Nushell plugin: it began with "Usage/],
    ["gone at once", "exit 0", /exited during the handshake/],
    ["of another protocol", printBytes('\x04json{"Hi":1}'), /expected Hello/],
  ])("says that a plugin is %s", async (_, lines, cause) => {
    const path = scriptPlugin("odd", lines);
    const script = `try { plugin add --shell ${quote(EVERGREEN)} ${quote(path)} } catch {|error| $error.msg }`;
    const output = await new ConfigHome().run(newest, script);
    expect([output.includes(path), output]).toEqual([true, expect.stringMatching(cause)]);
  });

  test("says that a registered plugin is missing, and works when it is back", async () => {
    const path = demo("0.98.0", "msgpack");
    const home = await new ConfigHome().bridge(newest, path);
    const script = `mv ${quote(path)} moved; print (try { 2 | demo double } catch {|error| $error.msg })
      mv moved ${quote(path)}; plugin stop demo; 2 | demo double`;
    expect(await home.run(newest, script)).toBe(`${path} is missing\n4`);
  });

  test("rejects what only a later engine has, drops its stream, and continues", async () => {
    const child = Bun.spawn([EVERGREEN, demo("0.98.0", "msgpack"), "--stdio"], { stdin: "pipe" });
    const novel = run(1, "demo run", listInput(7), { Tensor: { span: SPAN } });
    const sent = [
      hello("0.140.0"),
      run(0, "demo echo", { Hologram: 1 }),
      novel,
      item(7, "a"),
      { End: 7 },
      { Weather: 1 },
    ];
    child.stdin.write(Buffer.concat([...sent, { Call: [2, "Metadata"] }].map((each) => encode(each))));
    const output = [];
    for await (const message of decodeMultiStream(child.stdout)) {
      if (message.CallResponse || message.Drop)
        output.push(message.Drop ?? message.CallResponse[1].Error?.msg ?? "fine");
      if (message.CallResponse?.[0] === 2) await child.stdin.end();
    }
    expect(output).toEqual([expect.stringContaining("Hologram"), expect.stringContaining("Tensor"), 7, "fine"]);
  });

  test.each([
    ["0.1.0", "0.103.0"],
    ["0.1.0", "0.1.4"],
    ["0.2.0", "0.1.0"],
  ])("serves an engine of protocol %s a plugin whose Hello says %s", async (engine, plugin) => {
    const child = Bun.spawn([EVERGREEN, demo(plugin, "msgpack"), "--stdio"], { stdin: "pipe" });
    const range = { Value: [value("Range", "9..7..<1"), null] };
    child.stdin.write(Buffer.concat([hello(engine), run(0, "demo echo", range), "Goodbye"].map((it) => encode(it))));
    const [first, reply] = (await Array.fromAsync(decodeMultiStream(child.stdout))).slice(8);
    expect([first, reply]).toEqual([hello(engine), { CallResponse: [0, { PipelineData: range }] }]);
  });

  test("starts nothing that is not named as a plugin", async () => {
    const cwd = createTempDirectory();
    const other = `other${SCRIPT_SUFFIX}`;
    renameSync(scriptPlugin("other", "echo yes >started"), join(cwd, other));
    const stdin = Buffer.concat([encode(hello()), encode({ Call: [0, "Signature"] })]);
    expect((await runProgram([EVERGREEN, other, "--stdio"], { cwd, stdin })).stdout).toContain("nu_plugin_");
    expect(existsSync(join(cwd, "started"))).toBe(false);
  });

  test("logs its messages with the engine to NU_PLUGIN_LOG", async () => {
    const home = await new ConfigHome().bridge(newest, demo("0.98.0", "json"));
    const script = `$env.NU_PLUGIN_LOG = 'log'; 2 | demo double
      open --raw log | lines | each { from json | $'($in.direction) ($in.message | columns | first)' } | to json`;
    expect(JSON.parse(await home.run(newest, script))).toEqual([
      "in Hello",
      "out Hello",
      "in Call",
      "out CallResponse",
    ]);
  });

  test("passes bytes untouched between sides of the same release", async () => {
    const folder = createTempDirectory();
    const spaced = (message) => `${JSON.stringify(message, null, " ").replaceAll("\n", "")}\n`;
    const output = [hello("0.130.0", { features: [{ name: "Novel" }] }), { CallResponse: [0, { Novel: 1 }] }].map(
      spaced,
    );
    const input = [hello("0.130.0", { more: 1 }), { Novel: [1e21, '"}'] }].map(spaced).join("");
    writeFileSync(join(folder, "output"), `\x04json${output.join("")}`);
    const code = 'fs.writeSync(1, fs.readFileSync("output")); fs.writeFileSync("input", await Bun.stdin.bytes())';
    const path = scriptPlugin("same", execJavaScript(code), folder);
    const child = Bun.spawn([EVERGREEN, path, "--stdio"], { stdin: "pipe" });
    child.stdin.write(input);
    let got = "";
    for await (const chunk of child.stdout) {
      got += Buffer.from(chunk);
      if (got.includes("CallResponse")) await child.stdin.end();
    }
    expect([got, await Bun.file(join(folder, "input")).text()]).toEqual([`\x04json${output.join("")}`, input]);
  });

  test("stops at the idle stop, unless the plugin asks to stay", async () => {
    const home = await new ConfigHome().bridge(newest, demo("0.98.0", "msgpack"));
    const script = `$env.config.plugin_gc.default.stop_after = 10ms
      let kept = (demo stay true); sleep 300ms
      [((demo stay false) == $kept) (seq 1 200 | any {|_| sleep 50ms; (demo stay false) != $kept })] | to nuon`;
    expect(await home.run(newest, script)).toBe("[true, true]");
  });

  // On Windows, `kill` ends a process whatever the signal.
  test.skipIf(IS_WINDOWS)("passes Ctrl-C on", async () => {
    const home = await new ConfigHome().bridge(newest, demo("0.98.0", "msgpack"));
    const env = { ...home.env, PWD: home.folder };
    const shell = Bun.spawn([newest, "-c", "demo hang wait"], { cwd: home.folder, env, stderr: "pipe" });
    let output = "";
    for await (const piece of shell.stderr) {
      if (output === "") shell.kill("SIGINT");
      output += Buffer.from(piece);
    }
    expect(output).toContain("aborted");
  });
});
