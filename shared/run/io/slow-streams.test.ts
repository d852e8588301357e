/** Streams that wait, on a clock that the test moves. */
import { expect, mock, test } from "bun:test";
import { EventEmitter, on } from "node:events";
import { PassThrough } from "node:stream";
import { decodeMulti, encode } from "@msgpack/msgpack";
import { command } from "../../index.ts";
import { serviceFor } from "../../serve/service.ts";
import { Connection } from "../../session/connection.ts";
import { hello, INTERRUPT, listInput, run, value } from "../../testing/support/messages.ts";
import { SimulatedClock } from "../../testing/support/simulated-clock.ts";
import { BufferedWriter } from "../../transport/buffered-writer.ts";

const never = new Promise(() => undefined);

/** Calls a handler. `pass` sends messages, lets time go by, and gives what the plugin has said. */
function start(handler) {
  const clock = new SimulatedClock();
  const [written, advice] = [[], []];
  const sleep = (delay) => new Promise((resolve) => clock.after(delay, resolve));
  const handlers = { "nothing -> list": (_, __, context) => handler(context, sleep) };
  const connection = new Connection({
    service: serviceFor("0", [command({ name: "wait", description: "Wait", run: handlers })]),
    encoding: "msgpack",
    output: new BufferedWriter({ write: (bytes) => void written.push(Buffer.from(bytes)) }),
    clock,
    warnAuthor: (message) => advice.push(message),
  });
  connection.data(encode(hello()));
  written.length = 0;
  connection.data(encode(run(0, "wait")));
  async function pass(time, ...messages) {
    for (const message of messages) connection.data(encode(message));
    await clock.advance(time);
    return [...decodeMulti(Buffer.concat(written.splice(0)))];
  }
  return { pass, advice };
}

const kinds = (messages) => messages.map((message) => Object.keys(message)[0]);

test("the reply leaves after half a second, and a content type is then too late", async () => {
  const { pass } = start(async function* (context, sleep) {
    context.contentType = "early";
    await sleep(600);
    context.contentType = "early";
    yield 1;
    context.contentType = "late";
  });
  expect(await pass(499)).toEqual([]);
  expect((await pass(1))[0].CallResponse[1].PipelineData.ListStream.metadata.content_type).toBe("early");
  const [one, error] = (await pass(1000)).map(({ Data }) => Data?.[1].List);
  expect([one, error.Error.error.code]).toEqual([value("Int", 1), "nu_evergreen::too_late"]);
});

test("an async handler may take any time before it returns its stream", async () => {
  const { pass } = start(async (context, sleep) => {
    await sleep(5000);
    context.contentType = "slow";
    return [1].values();
  });
  expect((await pass(5000))[0].CallResponse[1].PipelineData.ListStream.metadata.content_type).toBe("slow");
});

test("the time that the engine takes does not count, even for a stream that it gives", async () => {
  const { pass } = start(async function* ({ engine }) {
    await engine.run("slow");
    yield await never;
  });
  expect(kinds(await pass(2000))).toEqual(["EngineCall"]);
  expect(kinds(await pass(0, { EngineCallResponse: [0, { Identifier: 1 }] }))).toEqual(["EngineCall"]);
  expect(await pass(2000, { EngineCallResponse: [1, { PipelineData: listInput(7) }] })).toEqual([]);
  expect(kinds(await pass(550, { End: 7 }))).toEqual(["Drop", "CallResponse"]);
});

test("an item after an hour's quiet is followed at once by the next", async () => {
  const { pass } = start(async function* (_, sleep) {
    await sleep(3_600_000);
    yield* [1, 2, 3];
  });
  await pass(3_600_000);
  expect(kinds(await pass(300))).toEqual(["Data", "Data", "End"]);
});

test("a generator stays at its yield until more is wanted, but a slow reader costs it little", async () => {
  let closed = false;
  const handler = async function* (_, sleep) {
    try {
      for (;;) yield await sleep(50);
    } finally {
      closed = true;
    }
  };
  const early = start(handler);
  expect(kinds(await early.pass(140))).toEqual(["CallResponse", "Data"]);
  await early.pass(0, { Ack: 0 }, { Drop: 0 });
  expect(closed).toBe(true);

  // This reader takes as long over each item as the generator does, so that taking turns would give 100.
  const slow = start(handler);
  let [sent, read] = [0, 0];
  for (let step = 0; step < 200; step++) {
    const acks = read < sent ? [{ Ack: 0 }] : [];
    read += acks.length;
    sent += (await slow.pass(50, ...acks)).filter(({ Data }) => Data).length;
  }
  expect(sent).toBeGreaterThan(180);
});

test("an engine call's input that throws on being closed does not fail the call", async () => {
  const { pass } = start(async ({ engine }) => [await engine.run("first", { bytes: new PassThrough() })]);
  await pass(0);
  await pass(0, { EngineCallResponse: [0, { Identifier: 1 }] });
  await pass(100, { Drop: 0 });
  await pass(100);
  const [reply] = await pass(0, { EngineCallResponse: [1, { PipelineData: "Empty" }] });
  expect(kinds([reply.CallResponse[1]])).toEqual(["PipelineData"]);
});

const SOURCES = {
  events(close) {
    const emitter = new EventEmitter().once("removeListener", close);
    return on(emitter, "never");
  },
  "a web stream": (close) => new ReadableStream({ cancel: close }),
  "a Node stream": (close) => new PassThrough().on("close", close),
  async *"a generator that awaits the engine"(close, { engine }) {
    try {
      yield await engine.getEnv("A");
    } finally {
      close();
    }
  },
  "the input of an engine call": (close, { engine }) =>
    engine.stream("lines", { input: new ReadableStream({ cancel: close }) }),
};

test.each(Object.keys(SOURCES))("%s is closed while it waits", async (name) => {
  const close = mock();
  const { pass, advice } = start((context) => SOURCES[name](close, context));
  await pass(0);
  if (name.includes("input")) await pass(0, { EngineCallResponse: [0, { Identifier: 1 }] });
  await pass(1000, INTERRUPT);
  expect([close.mock.calls.length, advice]).toEqual([1, []]);
});
