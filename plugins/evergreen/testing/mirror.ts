/**
 * `bun mirror.ts RELEASE`: a stand-in plugin that returns what it receives. It uses the message formats of its release,
 * from 0.93 on, and exits on a message that the release lacks, as a Rust plugin does.
 */
import { hello, SPAN, value } from "../../../shared/testing/support/messages.ts";
import { signature as baseSignature } from "./wire.ts";

const [release = ""] = process.argv.slice(2);
const minor = Number(release.split(".")[1]);

interface Run {
  readonly name: string;
  readonly call: { readonly positional: object[]; readonly named: [unknown, object][] };
  readonly input: Record<string, { id?: number; stdout?: { id: number } }>;
}

function signature(name: string, fields: object = {}): object {
  // An undefined field is left out of the JSON.
  const legacyText = { usage: "Shows", extra_usage: "it", description: undefined, extra_description: undefined };
  const text = minor < 98 ? legacyText : { description: "Shows", extra_description: "it" };
  return baseSignature(`mirror ${name}`, { ...text, ...fields });
}

const FLAGS = { out: "Filepath", folder: "Directory", list: { List: "Filepath" }, text: "String", any: "Any" };

const SIGNATURES = [
  signature("paths", {
    rest_positional: { name: "a", desc: "", shape: { OneOf: ["Int", "Filepath"] } },
    named: Object.entries(FLAGS).map(([long, arg]) => ({ long, arg, desc: "", required: false })),
  }),
  signature("words", { rest_positional: { name: "a", desc: "", shape: { OneOf: ["String", "Filepath"] } } }),
  signature("sloppy", { input_output_types: [["String", { Table: [] }]] }),
  ...["header", "items", "program", "config"].map((name) => signature(name)),
];

function send(...messages: readonly unknown[]): void {
  for (const message of messages) console.log(JSON.stringify(message));
}

function reply(id: number, header: unknown): void {
  send({ CallResponse: [id, { PipelineData: header }] });
}

function replyWithValue(id: number, result: object): void {
  reply(id, { Value: minor < 97 ? result : [result, null] });
}

let nextStream = 0;

function run(id: number, { name, call, input }: Run): void {
  const header = Object.values(input)[0];
  const incoming = header?.stdout?.id ?? header?.id;
  if (incoming !== undefined) send({ Drop: incoming });
  const [first, second, third] = [nextStream++, nextStream++, nextStream++];
  const raw = (stream: number, text: string): object => ({ Data: [stream, { Raw: { Ok: [...Buffer.from(text)] } }] });
  if (name === "mirror config") send({ EngineCall: { context: id, id, call: "GetConfig" } });
  else if (name === "mirror header") replyWithValue(id, value("String", JSON.stringify(input)));
  else if (name === "mirror sloppy") replyWithValue(id, value("Record", {}));
  else if (name === "mirror items") {
    reply(id, { ListStream: minor < 94 ? { id: first } : { id: first, span: SPAN } });
    send({ Data: [first, { List: value("Int", 7) }] }, { End: first });
  } else if (name === "mirror program") {
    const [stdout, stderr] = [first, second].map((stream) => ({ id: stream, is_binary: false }));
    reply(id, { ExternalStream: { span: SPAN, stdout, stderr, exit_code: { id: third }, trim_end_newline: false } });
    send(raw(second, "err\n"), { End: second }, { Data: [third, { List: value("Int", 3) }] }, { End: third });
    send(raw(first, "out\n"), { End: first });
  } else
    replyWithValue(id, { List: { vals: [...call.positional, ...call.named.map(([, each]) => each)], span: SPAN } });
}

console.log(`\x04json${JSON.stringify(hello(release))}`);
for await (const line of console) {
  const message = JSON.parse(line || "{}");
  const [id, call] = message.Call ?? message.EngineCallResponse ?? [];
  if ((message.Signal && minor < 97) || (call === "Metadata" && minor < 95)) process.exit(1);
  if (call === "Metadata") send({ CallResponse: [id, { Metadata: { version: "1.0.0" } }] });
  else if (call === "Signature") send({ CallResponse: [id, { Signature: SIGNATURES }] });
  else if (call?.Config) replyWithValue(id, value("String", JSON.stringify(call.Config)));
  else if (call) run(id, call.Run);
}
