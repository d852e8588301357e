import { afterEach, describe, expect, test } from "bun:test";
import { decodeMulti, encode } from "@msgpack/msgpack";
import { calls } from "../demo/calls.ts";
import { streams } from "../demo/streams.ts";
import { values } from "../demo/values.ts";
import { command, textCommand } from "../index.ts";
import { createService } from "../serve/service.ts";
import {
  bytesInput,
  chunk,
  hello,
  INTERRUPT,
  item,
  listInput,
  run,
  SPAN,
  textInput,
  value,
} from "../testing/support/messages.ts";
import { SimulatedClock } from "../testing/support/simulated-clock.ts";
import { BufferedWriter } from "../transport/buffered-writer.ts";
import { Connection } from "./connection.ts";

/** Longer than any delay within an exchange of messages, and shorter than any timeout. */
const STEP_MS = 50;

let clock = new SimulatedClock();
let cleanedUp = false;
let slowValues = 0;

const commands = [
  ...values,
  ...calls,
  ...streams,
  textCommand({ name: "size", description: "Size", returns: "int", map: (text) => text.length }),
  textCommand({
    name: "slow",
    description: "Block for longer than a time slice",
    returns: "int",
    map() {
      clock.block(20);
      return ++slowValues;
    },
  }),
  command({
    name: "wide",
    description: "Endless large items",
    run: { "nothing -> list<string>": () => Iterator.from({ next: () => ({ value: "a".repeat(2 ** 20) }) }) },
  }),
  command({
    name: "endless",
    description: "Endless",
    run: {
      *"nothing -> list<int>"() {
        try {
          for (;;) yield 1;
        } finally {
          cleanedUp = true;
        }
      },
    },
  }),
];

let connection = undefined as Connection | undefined;

/** Starts a session. `send` delivers messages, lets `STEP_MS` pass, and returns what the plugin wrote meanwhile. */
function connect(engineHello = hello()) {
  const written = [];
  const state = { warnings: [], done: false };
  clock = new SimulatedClock();
  connection = new Connection({
    service: createService("1.2.3", commands),
    encoding: "msgpack",
    output: new BufferedWriter({ write: (bytes) => void written.push(Buffer.from(bytes)) }),
    clock,
    warn: (message) => state.warnings.push(message),
    onEnd: (failure) => Object.assign(state, { done: true, failure }),
  });
  expect(written.shift().toString()).toBe("\x07msgpack");
  const drain = () => [...decodeMulti(Buffer.concat(written.splice(0)))];
  connection.data(encode(engineHello));
  const [helloReply] = drain();
  async function send(...messages) {
    connection.data(Buffer.concat(messages.map((message) => encode(message))));
    await clock.advance(STEP_MS);
    return drain();
  }
  return { send, state, helloReply };
}

afterEach(() => expect(connection.session?.openCount ?? 0).toBe(0));

const count = (messages, kind) => messages.filter((message) => kind in message).length;
const errorOf = (messages) => messages.find((message) => message.CallResponse).CallResponse[1].Error;

describe("the handshake", () => {
  test.each([
    ["0.98.0", {}, "object"],
    ["0.113.1", {}, "object"],
    ["0.114.0", {}, "string"],
    ["0.250.3-nightly.4", {}, "string"],
    ["1.0.0", {}, "string"],
    ["0.1.0", {}, "string"],
    ["0.90.3", { more: 1 }, "string"],
  ])("echoes %s %j and writes ranges as %s", async (version, more, form) => {
    const { send, helloReply } = connect(hello(version, { ...more, features: [{ name: "LocalSocket" }] }));
    expect(helloReply).toEqual(hello(version, more));
    const [reply] = await send(run(0, "demo make"));
    expect(typeof reply.CallResponse[1].PipelineData.Value[0].Record.val.evens.Range.val).toBe(form);
  });

  test("with an engine that is too old fails, naming both versions", () => {
    expect(connect(hello("0.97.1")).state.failure).toMatch(/0\.97\.1.*0\.98\.0/);
  });
});

describe("unknown messages", () => {
  test.each([
    ["an unknown call", { Call: [7, { Teleport: {} }] }],
    ["an unknown kind of input", run(7, "size", { Hologram: {} })],
    ["a malformed run", { Call: [7, { Run: { name: "size" } }] }],
    ["a malformed int", run(7, "demo echo", { Value: [value("Int", "one"), null] })],
  ])("%s fails its call with the engine's version", async (_, message) => {
    const { send } = connect(hello("0.130.0"));
    expect(errorOf(await send(message)).msg).toContain("0.130.0");
    expect(await send({ Call: [8, "Metadata"] })).toEqual([{ CallResponse: [8, { Metadata: { version: "1.2.3" } }] }]);
  });

  test("an unknown notification is reported once and skipped", async () => {
    const { send, state } = connect(hello("0.130.0"));
    expect(await send({ Weather: 1 }, { Weather: 2 }, { Signal: "Reset" }, { Ack: 9 }, { Drop: 9 })).toEqual([]);
    expect(state.warnings).toEqual([expect.stringMatching(/0\.130\.0.*Weather/)]);
  });

  test("a new kind of value passes through", async () => {
    const { send } = connect();
    const unknownValue = { Tensor: { shape: [2], span: SPAN } };
    const [reply] = await send(run(0, "demo echo", { Value: [unknownValue, null] }));
    expect(reply.CallResponse[1].PipelineData.Value[0]).toEqual(unknownValue);
  });

  test("an unknown command drops its input", async () => {
    const replies = await connect().send(run(0, "gone", listInput(4)), item(4, "a"));
    expect(errorOf(replies).help).toContain("plugin add");
    expect(replies).toContainEqual({ Drop: 4 });
  });
});

describe("streams", () => {
  test("an item that arrives alone gets its result immediately", async () => {
    const { send } = connect();
    await send(run(0, "size", listInput(5)));
    expect(await send(item(5, "abc"))).toEqual([{ Ack: 5 }, { Data: [0, { List: value("Int", 3) }] }]);
    expect(await send({ End: 5 })).toEqual([{ Drop: 5 }, { End: 0 }]);
  });

  test("output waits for Acks, never runs more than 2,000 ahead, and stops on Drop", async () => {
    const { send } = connect();
    let unacknowledged = count(await send(run(0, "endless")), "Data");
    expect(unacknowledged).toBe(100);
    for (let round = 0; round < 7; round++)
      unacknowledged = count(await send(...Array(unacknowledged).fill({ Ack: 0 })), "Data");
    expect(unacknowledged).toBe(2000);
    cleanedUp = false;
    expect(await send({ Drop: 0 })).toEqual([{ End: 0 }]);
    expect(cleanedUp).toBe(true);
  });

  test("output never runs more than 8 MiB ahead", async () => {
    const { send } = connect();
    expect(count(await send(run(0, "wide")), "Data")).toBe(8);
    await send({ Drop: 0 });
  });

  test.each([
    ["over the size limit", () => item(5, "a".repeat(257 * 2 ** 20)), "nu_evergreen::limit"],
    ["of an unknown kind", () => ({ Data: [5, { Hologram: 1 }] }), "nu_evergreen::unknown_message"],
  ])("an item %s is acknowledged and fails alone", async (_, bad, code) => {
    const { send } = connect();
    await send(run(0, "size", listInput(5)));
    const written = await send(bad(), item(5, "abc"));
    const items = written.flatMap(({ Data }) => (Data ? (Data[1].List.Int?.val ?? Data[1].List.Error.error.code) : []));
    expect([items, count(written, "Ack")]).toEqual([[code, 3], 2]);
    await send({ End: 5 });
  });

  test("early Acks are bounded, and the window narrows again for large items", async () => {
    const { send } = connect();
    const acks = async (items, text) => count(await send(...Array(items).fill(item(1, text))), "Ack");
    await send(run(0, "demo count", listInput(1)));
    expect(await acks(100, "a")).toBe(100);
    expect(await acks(5000, "a")).toBe(5000 + 300);
    expect(await acks(400, "a".repeat(5000))).toBe(100);
    await send({ End: 1 });
  });

  test("an error in a byte stream fails the call with that same error", async () => {
    const error = { msg: "disk on fire", labels: [], inner: [{ msg: "cause" }] };
    const failure = { Data: [1, { Raw: { Err: error } }] };
    expect(errorOf(await connect().send(run(0, "size", bytesInput(1)), chunk(1, "a"), failure))).toEqual(error);
  });

  test("a Drop of the output drops the input", async () => {
    const { send } = connect();
    await send(run(0, "size", listInput(5)));
    expect(await send({ Drop: 0 }, item(5, "late"), { End: 5 })).toEqual([{ Drop: 5 }, { End: 0 }]);
  });
});

describe("an input that is cut short gives no result", () => {
  test.each([
    ["size", bytesInput(1), chunk(1, "ab")],
    ["demo count", listInput(1), item(1, "ab")],
  ])("in `%s`, by Ctrl-C on either side of its End, or by the end of the connection", async (name, input, data) => {
    for (const ending of [[INTERRUPT, { End: 1 }], [{ End: 1 }, INTERRUPT], []]) {
      const { send } = connect();
      await send(run(0, name, input), data);
      if (ending.length === 0) connection.session.onInputEnd();
      const replies = await send(...ending);
      expect(count(replies, "CallResponse")).toBe(1);
      expect(errorOf(replies).code).toMatch(/interrupted|disconnected/);
    }
  });

  test("when the Interrupt arrives one event-loop iteration after the End", async () => {
    const { send } = connect();
    await send(run(0, "size", bytesInput(1)), chunk(1, "ab"));
    connection.data(encode({ End: 1 }));
    await clock.advance(0);
    expect(errorOf(await send(INTERRUPT)).code).toBe("nu_evergreen::interrupted");
  });
});

test("Ctrl-C ends an output stream with an error, and the next call works", async () => {
  const { send } = connect();
  await send(run(0, "endless"));
  const [last, end] = await send(INTERRUPT);
  expect([last.Data[1].List.Error.error.msg, end]).toEqual(["Operation interrupted", { End: 0 }]);
  expect(JSON.stringify(await send(run(1, "size", textInput("ab"))))).toContain('"val":2');
});

test("a stream in the response to a cancelled engine call is dropped", async () => {
  const { send } = connect();
  const [{ EngineCall }] = await send(run(0, "demo ask", "Empty", value("String", "config")));
  await send(INTERRUPT);
  expect(await send({ EngineCallResponse: [EngineCall.id, { PipelineData: listInput(3) }] })).toEqual([{ Drop: 3 }]);
});

test("a list of slow values yields to the event loop after each", async () => {
  const { send } = connect();
  const list = { List: { vals: Array(5).fill(value("String", "a")), span: SPAN } };
  const seen = new Set();
  function observe() {
    seen.add(slowValues);
    clock.after(1, observe);
  }
  slowValues = 0;
  observe();
  await send(run(0, "slow", { Value: [list, null] }));
  while (connection.session.hasCalls) await send();
  expect([...seen]).toEqual(expect.arrayContaining([1, 2, 3, 4]));
});

test("`evaluateEach` does not run ahead of a closure that returns streams", async () => {
  const { send } = connect();
  const rows = { List: { vals: Array(4).fill(value("Record", {})), span: SPAN } };
  const args = [value("String", "a"), value("Closure", { block_id: 1, captures: [] })];
  let written = await send(run(0, "demo insert", { Value: [rows, null] }, ...args));
  for (const id of [0, 1, 2, 3]) {
    expect(count(written, "EngineCall")).toBe(1);
    expect(count(await send({ EngineCallResponse: [id, { PipelineData: listInput(id) }] }), "EngineCall")).toBe(0);
    written = await send({ End: id });
  }
  expect(written.at(-1)).toEqual({ End: 0 });
});

test("Goodbye lets running calls finish", async () => {
  const { send, state } = connect();
  await send(run(0, "size", bytesInput(1)), "Goodbye");
  expect(state.done).toBe(false);
  expect(count(await send({ End: 1 }), "CallResponse")).toBe(1);
  expect(state.done).toBe(true);
});

test.each([
  ["demo ask", { Positional: 0 }, ["folder", "environment", "config", "help", "source"]],
  ["demo env", { Positional: 0 }, ["DEMO_ONE", "DEMO_TWO", "DEMO_SIX"]],
  ["demo env", { Flag: "set" }, undefined],
  ["gone", { Positional: 3 }, undefined],
])("completion of %s %j", async (name, target, completions) => {
  const [reply] = await connect().send({ Call: [0, { GetCompletion: { name, arg_type: target, call: {} } }] });
  expect(reply.CallResponse[1].CompletionItems?.map((it) => it.value)).toEqual(completions);
});
