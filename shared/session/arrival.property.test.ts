import { expect, test } from "bun:test";
import { decodeMulti, encode } from "@msgpack/msgpack";
import * as fc from "fast-check";
import { mapCommand } from "../index.ts";
import { serviceFor } from "../serve/service.ts";
import { hello, run, SPAN, value } from "../testing/support/messages.ts";
import { BufferedWriter } from "../transport/buffered-writer.ts";
import { systemClock } from "../transport/clock.ts";
import { Connection } from "./connection.ts";

let mapped = 0;

const size = mapCommand({
  name: "size",
  description: "Size",
  takes: ["any"],
  returns: "int",
  map(it) {
    mapped++;
    if (it === "bad") throw new Error("bad");
    return JSON.stringify(it).length;
  },
});

const list = (vals) => ({ List: { vals, span: SPAN } });
const text = fc
  .oneof(
    fc.string(),
    fc.nat(40_000).map((length) => "é".repeat(length)),
  )
  .map((it) => value("String", it));
const item = fc.oneof(
  text,
  fc.array(text, { maxLength: 2 }).map(list),
  text.map((a) => value("Record", { a })),
);
const METADATA = { data_source: "None", custom: { a: list([list([value("Int", 1)])]) } };

/** The reply to a message that comes in pieces of these sizes, and how many items were mapped before the last piece. */
async function replyTo(message, sizes) {
  const written = [];
  const outlet = new BufferedWriter({ write: (bytes) => void written.push(Buffer.from(bytes)) });
  const connection = new Connection({
    service: serviceFor("0", [size]),
    encoding: "msgpack",
    output: outlet,
    clock: systemClock,
  });
  connection.data(encode(hello()));
  const turn = () => new Promise((resolve) => setImmediate(resolve));
  let early = 0;
  mapped = 0;
  for (let at = 0, piece = 0; at < message.length; piece++) {
    early = mapped;
    const end = at + sizes[piece % sizes.length];
    connection.data(message.subarray(at, end));
    at = end;
    if (connection.session.hasCalls) await turn();
  }
  while (connection.session.open > 0) await turn();
  return { reply: [...decodeMulti(Buffer.concat(written))].at(-1), early };
}

const messageOf = (items) => encode(run(0, "size", { Value: [list(items), METADATA] }), { maxDepth: 5000 });

test("a list gives the same reply however its message is cut", async () => {
  const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 60 }), fc.integer({ min: 1, max: 70_000 })), {
    maxLength: 5,
  });
  const items = fc.array(fc.oneof({ weight: 30, arbitrary: item }, fc.constant(value("String", "bad"))), {
    maxLength: 20,
  });
  await fc.assert(
    fc.asyncProperty(items, sizes, async (vals, cuts) => {
      const message = messageOf(vals);
      expect((await replyTo(message, [...cuts, 9000])).reply).toEqual((await replyTo(message, [message.length])).reply);
    }),
  );
});

const many = Array.from({ length: 2000 }, () => value("String", "four"));

test("work starts before the end, and no cut in the last bytes matters", async () => {
  const message = messageOf(many);
  const whole = await replyTo(message, [message.length]);
  const { reply, early } = await replyTo(message, [message.length - 300, ...Array(300).fill(1)]);
  expect([whole.early, early, reply]).toEqual([0, 1999, whole.reply]);
});

test("an item that is too deep still fails the call by the limit", async () => {
  const deep = Array.from({ length: 500 }).reduce((inner) => list([inner]), value("Int", 1));
  const { reply } = await replyTo(messageOf([...many, deep, ...many]), [9000]);
  expect(reply.CallResponse[1].Error.code).toBe("nu_evergreen::limit");
});
