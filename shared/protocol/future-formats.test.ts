/** No real Nushell sends a format that we cannot read, so these tests write the engine's messages themselves. */
import { describe, expect, test } from "bun:test";
import { decodeMultiStream, encode } from "@msgpack/msgpack";
import { DEMO, LEN } from "../testing/support/engines.ts";
import { hello, run, SPAN, value } from "../testing/support/messages.ts";

/** Makes one call, and returns its reply. */
async function replyTo(executable, name, input, ...positional) {
  const child = Bun.spawn([executable, "--stdio"], { stdin: "pipe" });
  const call = run(0, name, input ? { Value: [input, null] } : "Empty", ...positional);
  child.stdin.write(Buffer.concat([encode(hello("0.200.0")), encode(call)]));
  await child.stdin.flush();
  try {
    for await (const message of decodeMultiStream(child.stdout))
      if (message.CallResponse) return message.CallResponse[1];
  } finally {
    child.kill();
  }
}

const member = { val: "a", optional: false, casing: "Sensitive", span: SPAN };

describe.each([
  ["range as new text", "Range", "1 to 9 by 2"],
  ["range of a new kind", "Range", { StepRange: { start: 1, step: 1, end: "Unbounded" } }],
  ["range with a new bound", "Range", { IntRange: { start: 1, step: 1, end: { Count: 3 } } }],
  ["range as an array", "Range", [1, 2, 9]],
  ["cell path as new text", "CellPath", "@a/0"],
  ["cell path with a new member", "CellPath", { members: [{ Pattern: member }] }],
  ["cell path with a new casing", "CellPath", { members: [{ String: { ...member, casing: "Smart" } }] }],
])("a %s", (_, kind, payload) => {
  const future = value(kind, payload);
  const row = value("Record", { a: value("String", "four"), b: future });

  test("passes through in a cell that the command does not touch", async () => {
    const reply = await replyTo(LEN, "len", row, value("CellPath", "$.a"));
    expect(reply.PipelineData.Value[0]).toEqual(value("Record", { a: value("Int", 4), b: future }));
  });

  test("is returned unchanged by a handler for `any`", async () => {
    for (const input of [future, row]) {
      expect((await replyTo(DEMO, "demo echo", input)).PipelineData.Value[0]).toEqual(input);
    }
  });

  test("fails a call that needs its value, with advice to upgrade", async () => {
    const reply =
      kind === "Range"
        ? await replyTo(DEMO, "demo items", undefined, { List: { vals: [future], span: SPAN } })
        : await replyTo(LEN, "len", row, future);
    expect(reply.Error).toMatchObject({
      msg: expect.stringContaining("0.200.0"),
      help: expect.stringContaining("upgrade the plugin"),
      code: "nu_evergreen::unknown_message",
    });
  });
});
