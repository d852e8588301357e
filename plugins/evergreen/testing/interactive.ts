/**
 * `bun interactive.ts RELEASE`: a stand-in plugin that takes the terminal with the same system calls as the Rust library.
 * `pick raw` and `pick cooked` wait for the key `q`, and `touch-tty` sets the terminal's modes from the background.
 */
import { dlopen } from "bun:ffi";
import { openSync, readSync, writeSync } from "node:fs";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { LIBC_FILE } from "#internal";
import { hello, value } from "../../../shared/testing/support/messages.ts";
import { signature, valueReply } from "./wire.ts";

const { cfmakeraw, setpgid, tcgetattr, tcsetattr } = dlopen(LIBC_FILE, {
  cfmakeraw: { args: ["ptr"], returns: "void" },
  setpgid: { args: ["i32", "i32"], returns: "i32" },
  tcgetattr: { args: ["i32", "ptr"], returns: "i32" },
  tcsetattr: { args: ["i32", "i32", "ptr"], returns: "i32" },
}).symbols;

const [release = "", mode, socket = ""] = process.argv.slice(2);
const usesSocket = mode === "--local-socket";

function open(): Promise<NodeJS.ReadWriteStream> {
  return new Promise((resolve) => {
    const connection = connect(socket, () => resolve(connection));
  });
}

const input = usesSocket ? await open() : process.stdin;
const output = usesSocket ? await open() : process.stdout;
const lines = createInterface({ input })[Symbol.asyncIterator]();

function send(message: unknown): void {
  output.write(`${JSON.stringify(message)}\n`);
}

async function receive(): Promise<ReturnType<typeof JSON.parse>> {
  const { value: line } = await lines.next();
  return line === undefined || line === '"Goodbye"' ? process.exit(0) : JSON.parse(line);
}

async function engineCall(context: number, call: string): Promise<number | undefined> {
  send({ EngineCall: { context, id: context, call } });
  for (;;) {
    const response = (await receive()).EngineCallResponse;
    if (response) return response[1].PipelineData.Value?.[0].Int.val;
  }
}

async function pick(id: number, isRaw: boolean): Promise<void> {
  const group = await engineCall(id, "EnterForeground");
  if (group !== undefined) setpgid(0, group);
  const original = Buffer.alloc(256);
  tcgetattr(0, original);
  const modes = Buffer.from(original);
  if (isRaw) cfmakeraw(modes);
  tcsetattr(0, 0, modes);
  writeSync(1, "PRESS Q");
  const keys = Buffer.alloc(64);
  while (!keys.subarray(0, readSync(0, keys)).includes("q"));
  tcsetattr(0, 0, original);
  setpgid(0, 0);
  await engineCall(id, "LeaveForeground");
}

function touchTerminal(): void {
  const [tty, modes] = [openSync("/dev/tty", "r"), Buffer.alloc(256)];
  tcgetattr(tty, modes);
  tcsetattr(tty, 0, modes);
}

// Ctrl-C in cooked mode signals the whole process group, and the bridge must survive it just as the plugin does.
process.on("SIGINT", () => undefined);

output.write("\x04json");
send(hello(release, { features: [{ name: "LocalSocket" }] }));
for (;;) {
  const [id, call] = (await receive()).Call ?? [];
  if (call === "Metadata") send({ CallResponse: [id, { Metadata: { version: "1.0.0" } }] });
  else if (call === "Signature") {
    send({
      CallResponse: [id, { Signature: ["pick raw", "pick cooked", "touch-tty"].map((name) => signature(name)) }],
    });
  } else if (call) {
    if (call.Run.name === "touch-tty") touchTerminal();
    else await pick(id, call.Run.name === "pick raw");
    send({ CallResponse: [id, valueReply(value("String", "done"))] });
  }
}
