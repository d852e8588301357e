import { expect, test } from "bun:test";
import { runProgram } from "../../shared/testing/nu.ts";
import { LEN } from "../../shared/testing/support/engines.ts";

async function exchange(...requests) {
  const stdin = requests.map((it) => (typeof it === "string" ? it : JSON.stringify(it))).join("\n");
  const { stdout, stderr, code } = await runProgram([LEN], { stdin });
  expect([code, stderr]).toEqual([0, ""]);
  return stdout.split("\n").slice(0, -1);
}

const reply = (ok) => `{"jsonrpc":"2.0","method":"response","params":{"Ok":${ok}}}`;
const filter = (params) => ({ method: "filter", params });

test("replies to the JSON-RPC requests of 2019 match byte for byte", async () => {
  const requests = ["config", "begin_filter", "end_filter"].map((method) => ({ method }));
  expect(await exchange(...requests, filter({ item: { Primitive: { String: "oogabooga" } } }))).toEqual([
    reply(
      '{"name":"len","usage":"Return the length of a string","positional":[],"rest_positional":null,"named":{},"is_filter":true}',
    ),
    reply("[]"),
    reply("[]"),
    reply('[{"Ok":{"Value":{"item":{"Primitive":{"Int":9}},"tag":{"anchor":null,"span":{"end":0,"start":0}}}}}]'),
  ]);
});

test("replies to later JSON-RPC releases include extra_usage, and repeat the request's value key and tag", async () => {
  const tag = { anchor: { File: "a" }, span: { start: 12, end: 10 } };
  const [config, filtered] = await exchange(
    { jsonrpc: "2.0", method: "config", params: [] },
    filter({ value: { Primitive: { Line: "é" } }, tag }),
  );
  expect(JSON.parse(config).params.Ok.extra_usage).toBe("");
  expect(JSON.parse(filtered).params.Ok).toEqual([{ Ok: { Value: { value: { Primitive: { Int: 2 } }, tag } } }]);
});

test("an invalid request gets an error reply, and the plugin keeps serving until quit", async () => {
  const bad = ["{not json", "null", filter({ item: { Primitive: { Int: 1 } } }), filter(null), { method: "sink" }];
  const replies = await exchange(...bad, "", { method: "end_filter" }, { method: "quit" }, { method: "config" });
  expect(replies.map((line) => JSON.parse(line).params.Err?.error.UntaggedRuntimeError.reason)).toEqual([
    "the request is not JSON",
    "unknown method null",
    "len needs a string as its input",
    "len needs a string as its input",
    'unknown method "sink"',
    undefined,
  ]);
});

test.if(process.platform !== "win32")("a usage hint is printed only when run at a terminal", async () => {
  const { promise, resolve } = Promise.withResolvers();
  const child = Bun.spawn([LEN], { terminal: { data: (_, bytes) => resolve(Buffer.from(bytes).toString()) } });
  expect(await promise).toContain("--help");
  child.terminal.write("\x04");
  expect(await child.exited).toBe(0);
  child.terminal.close();
  expect((await runProgram([LEN])).stderr).toBe("");
});
