/**
 * `bun mirror.ts RELEASE`: a plugin that owes nothing to the kit, and shows what it is sent. It writes the shapes of its
 * release from 0.93 on, and exits on a message that the release lacks, as a Rust plugin does.
 */
import { hello, SPAN, value } from "../../../shared/testing/support/messages.ts";

const [release = ""] = process.argv.slice(2);
const minor = Number(release.split(".")[1]);

interface Run {
  readonly name: string;
  readonly call: { readonly positional: object[]; readonly named: [unknown, object][] };
  readonly input: Record<string, { id?: number; stdout?: { id: number } }>;
}

function signature(name: string, more: object = {}): object {
  const words = minor < 98 ? { usage: "Shows", extra_usage: "it" } : { description: "Shows", extra_description: "it" };
  const lists = {
    search_terms: [],
    required_positional: [],
    optional_positional: [],
    named: [],
    input_output_types: [],
  };
  const switches = { allow_variants_without_examples: true, is_filter: false, creates_scope: false };
  const sig = { name: `mirror ${name}`, category: "Default", allows_unknown_args: false };
  return { sig: { ...sig, ...words, ...lists, ...switches, ...more }, examples: [] };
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

function give(id: number, result: object): void {
  reply(id, { Value: minor < 97 ? result : [result, null] });
}

let nextStream = 0;

function run(id: number, { name, call, input }: Run): void {
  const given = Object.values(input)[0];
  const incoming = given?.stdout?.id ?? given?.id;
  if (incoming !== undefined) send({ Drop: incoming });
  const [first, second, third] = [nextStream++, nextStream++, nextStream++];
  const raw = (stream: number, text: string): object => ({ Data: [stream, { Raw: { Ok: [...Buffer.from(text)] } }] });
  if (name === "mirror config") send({ EngineCall: { context: id, id, call: "GetConfig" } });
  else if (name === "mirror header") give(id, value("String", JSON.stringify(input)));
  else if (name === "mirror sloppy") give(id, value("Record", {}));
  else if (name === "mirror items") {
    reply(id, { ListStream: minor < 94 ? { id: first } : { id: first, span: SPAN } });
    send({ Data: [first, { List: value("Int", 7) }] }, { End: first });
  } else if (name === "mirror program") {
    const [stdout, stderr] = [first, second].map((stream) => ({ id: stream, is_binary: false }));
    reply(id, { ExternalStream: { span: SPAN, stdout, stderr, exit_code: { id: third }, trim_end_newline: false } });
    send(raw(second, "err\n"), { End: second }, { Data: [third, { List: value("Int", 3) }] }, { End: third });
    send(raw(first, "out\n"), { End: first });
  } else give(id, { List: { vals: [...call.positional, ...call.named.map(([, each]) => each)], span: SPAN } });
}

console.log(`\x04json${JSON.stringify(hello(release))}`);
for await (const line of console) {
  const message = JSON.parse(line || "{}");
  const [id, call] = message.Call ?? message.EngineCallResponse ?? [];
  if ((message.Signal && minor < 97) || (call === "Metadata" && minor < 95)) process.exit(1);
  if (call === "Metadata") send({ CallResponse: [id, { Metadata: { version: "1.0.0" } }] });
  else if (call === "Signature") send({ CallResponse: [id, { Signature: SIGNATURES }] });
  else if (call?.Config) give(id, value("String", JSON.stringify(call.Config)));
  else if (call) run(id, call.Run);
}
