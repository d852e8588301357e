/**
 * `bun minimal.ts RELEASE VERSION [OPTION...]`: a stand-in plugin that sends its Hello unprompted, as a Rust plugin does.
 * Its command `bare VERSION` returns its process id. A release of `NU_VERSION` is read from that variable. The options are:
 *
 * - `range`: its signature contains a range, which not every release can read.
 * - `exact`: it exits on a Hello with any other version, as Nushell's example scripts do.
 * - `custom`: `expr` returns a custom value, which supports operators, and `expr name` accepts only such a value.
 * - `typed`: `two` returns an int and `word` a string, as they declare. `pick` declares a list, and returns a string.
 * - `failing`: `crash` exits, `garble` replies with a range that no release can read, and `garble all` with nonsense.
 * - `shuffled`: `shuffled` lists the columns of its record types in a new order at each start, as Go's library does.
 * - `lingering`: `close` closes its output, and `hang` blocks. Both write `pid` in its directory, and `outlived` a
 *   minute later.
 * - `saves`: it logs its start, and then its exit after a pause, to `events` in its directory.
 * - `stays`: it appends its process id to `pids` in its directory, and lives on for a minute after its input has ended.
 */
import { appendFileSync, closeSync, writeFileSync } from "node:fs";
import { dialectOf } from "../../../shared/protocol/handshake.ts";
import { hello, value } from "../../../shared/testing/support/messages.ts";
import { signature, valueReply } from "./wire.ts";

const [argument = "", version, ...options] = process.argv.slice(2);
const release = argument === "NU_VERSION" ? (process.env.NU_VERSION ?? "") : argument;
const asText = dialectOf({ protocol: "nu-plugin", version: release })?.textForms;
const range = value("Range", asText ? "1..5" : { IntRange: { start: 1, step: 1, end: { Included: 5 } } });
const examples = options.includes("range") ? [{ example: "1..5", description: "", result: range }] : [];

const EXPR = { Custom: "expr" };
const expr = value("Custom", { type: "PluginCustomValue", name: "expr", data: [] });

const signatures = [signature(`bare ${version}`, {}, examples)];
if (options.includes("custom")) {
  signatures.push(signature("expr", { input_output_types: [["Any", EXPR]] }));
  signatures.push(signature("expr name", { input_output_types: [[EXPR, "String"]] }));
}
if (options.includes("typed")) {
  const outputs = Object.entries({ two: "Int", word: "String", pick: { List: "Any" } });
  signatures.push(...outputs.map(([name, type]) => signature(name, { input_output_types: [["Any", type]] })));
}
if (options.includes("failing")) signatures.push(...["crash", "garble", "garble all"].map((name) => signature(name)));
if (options.includes("lingering")) signatures.push(signature("close"), signature("hang"));
if (options.includes("shuffled")) {
  const columns = (): string[][] => [..."abcdefgh"].sort(() => Math.random() - 0.5).map((name) => [name, "Any"]);
  const named = [{ long: "flag", desc: "", required: false, arg: { Record: columns() } }];
  const pairs = ["Int", "String"].map((output) => [{ Table: columns() }, output]);
  signatures.push(signature("shuffled", { named, input_output_types: pairs }));
}

const LINGER_MS = 60_000;

function linger(closesOutput: boolean): never {
  writeFileSync("pid", String(process.pid));
  if (closesOutput) closeSync(1);
  Bun.sleepSync(LINGER_MS);
  writeFileSync("outlived", "");
  process.exit(0);
}

function run(name: string): object {
  if (name === "close" || name === "hang") linger(name === "close");
  if (name === "crash") process.exit(101);
  if (name === "garble") return valueReply(value("Range", "1 through 5"));
  if (name === "garble all") return { Ordering: "Sideways" };
  if (name === "two") return valueReply(value("Int", 2));
  if (name === "word" || name === "pick") return valueReply(value("String", "a"));
  if (name === "expr") return valueReply(expr);
  return valueReply(name === "expr name" ? value("String", "named") : value("Int", process.pid));
}

function replyTo(call: string | { Run?: { name: string }; CustomValueOp?: [unknown, unknown] }): object {
  if (typeof call === "string") return call === "Metadata" ? { Metadata: { version } } : { Signature: signatures };
  if (call.Run) return run(call.Run.name);
  return valueReply(call.CustomValueOp?.[1] === "ToBaseValue" ? value("String", "base") : expr);
}

if (options.includes("saves")) appendFileSync("events", "started ");
if (options.includes("stays")) appendFileSync("pids", `${process.pid} `);
console.log(`\x04json${JSON.stringify(hello(release))}`);
for await (const line of console) {
  const message = JSON.parse(line || "{}");
  if (message === "Goodbye") break;
  if (message.Hello && message.Hello.version !== release && options.includes("exact")) process.exit(1);
  const [id, call] = message.Call ?? [];
  if (call) console.log(JSON.stringify({ CallResponse: [id, replyTo(call)] }));
}
if (options.includes("saves")) {
  await Bun.sleep(700);
  console.error("saving");
  appendFileSync("events", "saved ");
}
if (options.includes("stays")) await Bun.sleep(LINGER_MS);
process.exit(0);
