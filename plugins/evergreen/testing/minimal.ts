/**
 * `bun minimal.ts RELEASE VERSION [OPTION...]`: a stand-in plugin that sends its Hello unprompted, as a Rust plugin does.
 * Its command `bare VERSION` returns its process id. A release of `NU_VERSION` is read from that variable. The options are:
 *
 * - `range`: its signature contains a range, which not every release can read.
 * - `exact`: it exits on a Hello with any other version, as Nushell's example scripts do.
 * - `custom`: `expr` returns a custom value, which supports operators, and `expr name` accepts only such a value.
 * - `failing`: `crash` exits, `garble` replies with a range that no release can read, and `garble all` with nonsense.
 */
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
if (options.includes("failing")) signatures.push(...["crash", "garble", "garble all"].map((name) => signature(name)));

function run(name: string): object {
  if (name === "crash") process.exit(101);
  if (name === "garble") return valueReply(value("Range", "1 through 5"));
  if (name === "garble all") return { Ordering: "Sideways" };
  if (name === "expr") return valueReply(expr);
  return valueReply(name === "expr name" ? value("String", "named") : value("Int", process.pid));
}

function replyTo(call: string | { Run?: { name: string }; CustomValueOp?: [unknown, unknown] }): object {
  if (typeof call === "string") return call === "Metadata" ? { Metadata: { version } } : { Signature: signatures };
  if (call.Run) return run(call.Run.name);
  return valueReply(call.CustomValueOp?.[1] === "ToBaseValue" ? value("String", "base") : expr);
}

console.log(`\x04json${JSON.stringify(hello(release))}`);
for await (const line of console) {
  const message = JSON.parse(line || "{}");
  if (message.Hello && message.Hello.version !== release && options.includes("exact")) process.exit(1);
  const [id, call] = message.Call ?? [];
  if (call) console.log(JSON.stringify({ CallResponse: [id, replyTo(call)] }));
}
