/** Output streams whose items are slow to come, on a simulated clock. */
import { expect, mock, test } from "bun:test";
import { EventEmitter, on } from "node:events";
import { PassThrough } from "node:stream";
import { decodeMulti, encode } from "@msgpack/msgpack";
import { command } from "../../index.ts";
import { createService } from "../../serve/service.ts";
import { Connection } from "../../session/connection.ts";
import { hello, INTERRUPT, listInput, run, value } from "../../testing/support/messages.ts";
import { SimulatedClock } from "../../testing/support/simulated-clock.ts";
import { BufferedWriter } from "../../transport/buffered-writer.ts";

const never = new Promise(() => undefined);

/** Calls a handler. `advance` delivers messages, lets time pass, and returns what the plugin wrote meanwhile. */
function start(handler) {
  const clock = new SimulatedClock();
  const [written, warnings] = [[], []];
  const sleep = (delay) => new Promise((resolve) => clock.after(delay, resolve));
  const handlers = { "nothing -> list": (_, __, context) => handler(context, sleep) };
  const connection = new Connection({
    service: createService("0", [command({ name: "wait", description: "Wait", run: handlers })]),
    encoding: "msgpack",
    output: new BufferedWriter({ write: (bytes) => void written.push(Buffer.from(bytes)) }),
    clock,
    warnAuthor: (message) => warnings.push(message),
  });
  connection.data(encode(hello()));
  written.length = 0;
  connection.data(encode(run(0, "wait")));
  async function advance(time, ...messages) {
    for (const message of messages) connection.data(encode(message));
    await clock.advance(time);
    return [...decodeMulti(Buffer.concat(written.splice(0)))];
  }
  return { advance, warnings };
}

const kinds = (messages) => messages.map((message) => Object.keys(message)[0]);

test("the reply is sent after half a second, and changing the content type after that is an error", async () => {
  const { advance } = start(async function* (context, sleep) {
    context.contentType = "early";
    await sleep(600);
    context.contentType = "early";
    yield 1;
    context.contentType = "late";
  });
  expect(await advance(499)).toEqual([]);
  expect((await advance(1))[0].CallResponse[1].PipelineData.ListStream.metadata.content_type).toBe("early");
  const [one, error] = (await advance(1000)).map(({ Data }) => Data?.[1].List);
  expect([one, error.Error.error.code]).toEqual([value("Int", 1), "nu_evergreen::too_late"]);
});

test("an async handler may take any time before it returns its stream", async () => {
  const { advance } = start(async (context, sleep) => {
    await sleep(5000);
    context.contentType = "slow";
    return [1].values();
  });
  expect((await advance(5000))[0].CallResponse[1].PipelineData.ListStream.metadata.content_type).toBe("slow");
});

test("time spent on an engine call, or on the stream that it returns, does not count towards the timeout", async () => {
  const { advance } = start(async function* ({ engine }) {
    await engine.run("slow");
    yield await never;
  });
  expect(kinds(await advance(2000))).toEqual(["EngineCall"]);
  expect(kinds(await advance(0, { EngineCallResponse: [0, { Identifier: 1 }] }))).toEqual(["EngineCall"]);
  expect(await advance(2000, { EngineCallResponse: [1, { PipelineData: listInput(7) }] })).toEqual([]);
  expect(kinds(await advance(550, { End: 7 }))).toEqual(["Drop", "CallResponse"]);
});

test("an item after an hour's wait is followed at once by the next", async () => {
  const { advance } = start(async function* (_, sleep) {
    await sleep(3_600_000);
    yield* [1, 2, 3];
  });
  await advance(3_600_000);
  expect(kinds(await advance(300))).toEqual(["Data", "Data", "End"]);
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
  const stoppedEarly = start(handler);
  expect(kinds(await stoppedEarly.advance(140))).toEqual(["CallResponse", "Data"]);
  await stoppedEarly.advance(0, { Ack: 0 }, { Drop: 0 });
  expect(closed).toBe(true);

  // This reader takes as long over each item as the generator does, so strict alternation would send only 100.
  const slow = start(handler);
  let [sent, read] = [0, 0];
  for (let step = 0; step < 200; step++) {
    const acks = read < sent ? [{ Ack: 0 }] : [];
    read += acks.length;
    sent += (await slow.advance(50, ...acks)).filter(({ Data }) => Data).length;
  }
  expect(sent).toBeGreaterThan(180);
});

test("an engine call's input that throws on being closed does not fail the call", async () => {
  const { advance } = start(async ({ engine }) => [await engine.run("first", { bytes: new PassThrough() })]);
  await advance(0);
  await advance(0, { EngineCallResponse: [0, { Identifier: 1 }] });
  await advance(100, { Drop: 0 });
  await advance(100);
  const [reply] = await advance(0, { EngineCallResponse: [1, { PipelineData: "Empty" }] });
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
  const { advance, warnings } = start((context) => SOURCES[name](close, context));
  await advance(0);
  if (name.includes("input")) await advance(0, { EngineCallResponse: [0, { Identifier: 1 }] });
  await advance(1000, INTERRUPT);
  expect([close.mock.calls.length, warnings]).toEqual([1, []]);
});
