import { describe, expect, test } from "bun:test";
import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeMultiStream, encode } from "@msgpack/msgpack";
import { version } from "#package";
import { createTempDirectory, nuCommand, runProgram, runScript } from "../testing/nu.ts";
import { BUNDLED_EXECUTABLES, DEMO, LEN, NEWEST, STR_TOOLS, ULID } from "../testing/support/engines.ts";
import { bytesInput, hello, INTERRUPT, run, SPAN, textInput, value } from "../testing/support/messages.ts";
import { waitForCpuTime } from "../testing/support/processes.ts";

const IS_UNIX = process.platform !== "win32";
const bytesOf = (...messages) => Buffer.concat(messages.map((it) => (it instanceof Uint8Array ? it : encode(it))));
const hex = (digits) => Buffer.from(digits, "hex");

function start(executable) {
  const child = Bun.spawn([executable, "--stdio"], { stdin: "pipe", stderr: "pipe" });
  async function send(...messages) {
    child.stdin.write(bytesOf(...messages));
    await child.stdin.flush();
  }
  return { child, send };
}

/** The plugin's replies to calls. The eight bytes that name the encoding decode as small numbers. */
async function* repliesOf(child) {
  for await (const message of decodeMultiStream(child.stdout)) if (message.CallResponse) yield message.CallResponse[1];
}

describe("run without Nushell", () => {
  test.each(BUNDLED_EXECUTABLES)("%s prints --help and --version with nothing on PATH", async (executable) => {
    const env = { PATH: "" };
    expect((await runProgram([executable, "--help"], { env })).stdout).toMatch(
      /plugin add ".*nu_plugin_.*Commands:\n {2}\w/s,
    );
    expect((await runProgram([executable, "--version"], { env })).stdout).toEndWith(` ${version}\n`);
    expect(await runProgram([executable, "--nope"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--nope"),
    });
  });

  test("no .env or bunfig.toml is loaded, and no log is written", async () => {
    const cwd = createTempDirectory();
    writeFileSync(join(cwd, ".env"), "NU_PLUGIN_ENCODING=json\nNU_PLUGIN_LOG=log");
    writeFileSync(join(cwd, "bunfig.toml"), "not = [toml");
    expect(await runProgram([LEN, "--stdio"], { cwd })).toEqual({ code: 0, stdout: "\x07msgpack", stderr: "" });
    expect(readdirSync(cwd)).toHaveLength(2);
  });

  test("JSON can be typed in", async () => {
    const stdin = [hello(), run(0, "len", textInput("four"))].map((it) => JSON.stringify(it)).join("\n");
    const { stdout } = await runProgram([LEN, "--stdio"], { stdin, env: { NU_PLUGIN_ENCODING: "json" } });
    const reply = { CallResponse: [0, { PipelineData: { Value: [value("Int", 4), null] } }] };
    expect(stdout).toBe(`\x04json${JSON.stringify(hello())}\n${JSON.stringify(reply)}\n`);
    expect((await runProgram([LEN, "--stdio"], { env: { NU_PLUGIN_ENCODING: "xml" } })).stderr).toContain(
      "msgpack or json",
    );
  });
});

test.each(BUNDLED_EXECUTABLES)(
  "%s serves an engine that versions its protocol separately from its releases",
  async (executable) => {
    for (const number of ["0.1.0", "0.27.3", "2.0.0"]) {
      const { child, send } = start(executable);
      await send(hello(number), { Call: [0, "Metadata"] }, "Goodbye");
      const output = (await Array.fromAsync(decodeMultiStream(child.stdout))).slice(8);
      expect(output).toEqual([hello(number), { CallResponse: [0, { Metadata: { version } }] }]);
    }
  },
);

test("the log contains both directions, is appended to, and is private", async () => {
  const cwd = createTempDirectory();
  const log = join(cwd, "log.jsonl");
  writeFileSync(log, '{"direction":"earlier"}\n');
  chmodSync(log, 0o644);
  await runScript(NEWEST.nu, [LEN], "'secret' | len", { cwd, env: { NU_PLUGIN_LOG: log } });
  const lines = readFileSync(log, "utf8").trim().split("\n").map(JSON.parse);
  const output = (direction) => JSON.stringify(lines.filter((line) => line.direction === direction));
  expect(lines[0].direction).toBe("earlier");
  expect(output("in")).toMatch(/Hello.*secret/);
  expect(output("out")).toMatch(/Hello.*"Int":{"val":6/);
  if (IS_UNIX) expect(statSync(log).mode & 0o777).toBe(0o600);
});

describe("a broken connection ends the process with one line", () => {
  const callHead = hex("81a443616c6c9200");

  test.each([
    ["garbage", [Buffer.from("hello\n")], "starts no message"],
    ["garbage after Hello", [hello(), hex("81a444617461c1")], "0xc1"],
    ["a call before Hello", [run(0, "len")], "Hello"],
    ["an old engine", [hello("0.93.0")], "0.93.0 is too old; 0.98.0"],
    ["a call with no id", [hello("0.120.0"), { Call: "Metadata" }], "0.120.0"],
    ["a false string length", [hello(), callHead, hex("dbffffffff61")], "limit of 256 MiB"],
    ["a false list length", [hello(), callHead, hex("ddffffffff01")], "limit of 256 MiB"],
  ])("%s, though the input stays open", async (_, messages, word) => {
    const { child, send } = start(LEN);
    await send(...messages);
    expect(await child.exited).toBe(1);
    expect((await child.stderr.text()).split("\n")).toEqual([expect.stringContaining(word), ""]);
  });

  test("when the last message is truncated", async () => {
    const stdin = bytesOf(hello(), run(0, "len", textInput("four"))).subarray(0, -3);
    const stderr = "nu_plugin_len: the input ended in the middle of a message\n";
    expect(await runProgram([LEN, "--stdio"], { stdin })).toMatchObject({ code: 1, stderr });
  });

  test.if(IS_UNIX)("when the output pipe is closed", async () => {
    const child = Bun.spawn(["sh", "-c", '"$0" --stdio | true', ULID], { stdin: "pipe", stderr: "pipe" });
    const callTimer = setInterval(() => child.stdin.write(bytesOf({ Call: [0, "Metadata"] })), 20);
    child.stdin.write(bytesOf(hello()));
    await child.exited.finally(() => clearInterval(callTimer));
    expect(await child.stderr.text()).toBe("nu_plugin_ulid: the output pipe was closed\n");
  });
});

test.if(IS_UNIX)("a message that is cut short by a shell that is slow to exit is not reported", async () => {
  const input = join(createTempDirectory(), "input");
  await Bun.write(input, bytesOf(hello(), run(0, "len", textInput("four"))).subarray(0, -3));
  const shell = Bun.spawn(["sh", "-c", '"$0" --stdio <"$1" & read line', LEN, input], {
    stdin: "pipe",
    stderr: "pipe",
  });
  // Once the plugin has written, it knows its parent. The pause stands for a busy machine that delays the shell's exit.
  await shell.stdout.getReader().read();
  await Bun.sleep(150);
  shell.stdin.end();
  expect(await shell.stderr.text()).toBe("");
});

describe("no process outlives its shell", () => {
  test("at the end of input, even with a handler that never returns", async () => {
    const stdin = bytesOf(hello(), run(0, "demo hang", "Empty", value("String", "wait")));
    expect((await runProgram([DEMO, "--stdio"], { stdin })).code).toBe(0);
  });

  test.each(["wait", "spin"])("when the shell is killed while a handler runs `demo hang %s`", async (how) => {
    const shell = Bun.spawn([...nuCommand(NEWEST.nu, [DEMO]), "-c", `demo hang ${how}`], { stderr: "pipe" });
    let output = "";
    // The plugin shares the shell's stderr, so this loop ends only when both have exited.
    for await (const part of shell.stderr) {
      output += Buffer.from(part);
      if (output.includes("hanging")) shell.kill("SIGKILL");
    }
    expect(output).toMatch(/^hanging\n(aborted\n)?$/);
  });

  test("nothing is printed when the shell exits in the middle of a stream", async () => {
    const script = "for size in (ulid stream | str pad 100000 | len) { exit }";
    expect((await runProgram([...nuCommand(NEWEST.nu, BUNDLED_EXECUTABLES), "-c", script])).stderr).toBe("");
  });
});

describe("Ctrl-C ends work that would take minutes, and the next call works", () => {
  const slowFlag = { item: "unicode-10", span: SPAN };
  const text = "क्षि ".repeat(20);

  test.each([
    ["one huge list", { List: { vals: Array(200_000).fill(value("String", text)), span: SPAN } }],
    // The string is in a list, because the result for a string by itself would be streamed.
    ["one huge string", { List: { vals: [value("String", text.repeat(200_000))], span: SPAN } }],
  ])("in %s", async (_, input) => {
    const { child, send } = start(STR_TOOLS);
    const replies = repliesOf(child);
    const call = run(0, "str graphemes", { Value: [input, null] });
    call.Call[1].Run.call.named = [[slowFlag, null]];
    await send(hello(), call);
    await waitForCpuTime(child.pid, 200);
    await send(INTERRUPT);
    expect((await replies.next()).value.Error.code).toBe("nu_evergreen::interrupted");
    await send(run(1, "str width", textInput("東")), "Goodbye");
    expect((await replies.next()).value.PipelineData.Value[0].Int.val).toBe(2);
    expect(await child.exited).toBe(0);
  });
});

describe("while a handler blocks the event loop", () => {
  test("Ctrl-C is seen behind any other messages, wherever they are cut", async () => {
    const { child, send } = start(DEMO);
    const replies = repliesOf(child);
    await send(hello(), run(0, "demo hang", "Empty", value("String", "spin")));
    await child.stderr.getReader().read();
    const large = encode(run(1, "demo echo", textInput("\0".repeat(300_000))));
    for (const part of [{ Ack: 7 }, { Signal: "Reset" }, large.subarray(0, 1), large.subarray(1), INTERRUPT]) {
      await send(part);
      // This only spaces the pieces out. The outcome must be the same if two are read at once.
      await Bun.sleep(20);
    }
    for (const _ of [0, 1]) expect((await replies.next()).value.Error.code).toBe("nu_evergreen::interrupted");
    await send("Goodbye");
    expect(await child.exited).toBe(0);
  });

  test("Ctrl-C is seen directly behind the large list that the loop is working on", async () => {
    const { child, send } = start(DEMO);
    const list = { List: { vals: Array(50_000).fill(value("String", "a")), span: SPAN } };
    await send(hello(), run(0, "demo stick", { Value: [list, null] }), INTERRUPT, "Goodbye");
    expect((await repliesOf(child).next()).value.Error.code).toBe("nu_evergreen::interrupted");
    expect(await child.exited).toBe(0);
  });

  test("data that contains the bytes of an Interrupt does not interrupt", async () => {
    const { child, send } = start(DEMO);
    const replies = repliesOf(child);
    await send(hello(), INTERRUPT, { Signal: "Reset" }, run(0, "demo hang", "Empty", value("String", "spin")));
    await child.stderr.getReader().read();
    await send(run(1, "demo echo", { Value: [value("Binary", encode(INTERRUPT)), null] }));
    await send({ Call: [2, "Metadata"] });
    expect((await replies.next()).value).toEqual({ Metadata: { version: "0.0.0" } });
    child.kill();
  });

  test("the process exits when its output is closed, even if its parent is alive", async () => {
    const { child, send } = start(DEMO);
    await send(hello(), run(0, "demo hang", "Empty", value("String", "spin")));
    await child.stderr.getReader().read();
    await child.stdout.cancel();
    expect(await child.exited).toBe(0);
  });
});

describe.if(IS_UNIX)("a call that comes after Ctrl-C", () => {
  test("is interrupted if the engine's flag is still set, whatever the text of the engine's error", async () => {
    const { child, send } = start(DEMO);
    await send(hello(), INTERRUPT, run(0, "demo hang", "Empty", value("String", "spin")));
    for await (const { EngineCall, CallResponse } of decodeMultiStream(child.stdout)) {
      // As Nushell's `sleep` does, this checks for the interrupt only if it has slept.
      const slept = EngineCall?.call.CallDecl?.call.positional[0].Duration.val > 0;
      const outcome = slept ? { Error: { msg: "Vorgang abgebrochen" } } : { PipelineData: "Empty" };
      const response = EngineCall?.call.FindDecl ? { Identifier: 1 } : outcome;
      if (EngineCall) await send({ EngineCallResponse: [EngineCall.id, response] });
      if (!CallResponse) continue;
      expect(CallResponse[1].Error.code).toBe("nu_evergreen::interrupted");
      await send("Goodbye");
    }
    expect(await child.exited).toBe(0);
  });

  test.if(NEWEST.minor >= 114).each([
    ["", "sleep"],
    ["def sleep [time] {}", "%sleep"],
    ["alias sleep = ^sleep", "%sleep"],
  ])("runs if `catch` has cleared the interrupt, after `%s`", async (definition, sleep) => {
    const script = `${definition}
      demo stay true; try { kill --signal 2 $nu.pid; ${sleep} 1min } catch { ${sleep} 100ms }
      [1] | demo apply {|n| ${sleep} 600ms; $n } | first`;
    expect((await runScript(NEWEST.nu, [DEMO], script)).trim()).toBe("1");
  });
});

test("console output goes to stderr even if stdout cannot be reopened", async () => {
  const stdin = bytesOf(hello(), run(0, "demo chatter", "Empty", value("String", "console")));
  const { stdout, stderr } = await runProgram([DEMO, "--stdio"], { stdin });
  expect(stdout).toMatch(/^\x07msgpack[^\n]*intact[^\n]*$/);
  expect(stderr).toMatch(/by log.*by table/s);
});

test("a collected string over the size limit is rejected", async () => {
  const { child, send } = start(STR_TOOLS);
  const megabyte = encode({ Data: [1, { Raw: { Ok: Buffer.alloc(2 ** 20, "a") } }] });
  const reply = repliesOf(child).next();
  await send(hello(), run(0, "str dedent", bytesInput(1)));
  for (let sent = 0; sent < 257; sent++) await send(megabyte);
  expect((await reply).value.Error.msg).toContain("limit of 256 MiB");
  await child.stdin.end();
  expect(await child.exited).toBe(0);
});
