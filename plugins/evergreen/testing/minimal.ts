/**
 * `bun bare.ts RELEASE VERSION [range]`: a plugin that owes nothing to the kit. It greets unprompted, as a Rust one does.
 * Its one command, `bare VERSION`, gives its process's id. With `range`, its signature holds what not every release reads.
 */
import { dialectOf } from "../../../shared/protocol/handshake.ts";
import { hello, value } from "../../../shared/testing/support/messages.ts";

const [release = "", version, extra] = process.argv.slice(2);
const asText = dialectOf({ protocol: "nu-plugin", version: release })?.textForms;
const range = value("Range", asText ? "1..5" : { IntRange: { start: 1, step: 1, end: { Included: 5 } } });

const sig = {
  name: `bare ${version}`,
  description: "",
  extra_description: "",
  search_terms: [],
  required_positional: [],
  optional_positional: [],
  named: [],
  input_output_types: [],
  allow_variants_without_examples: true,
  is_filter: false,
  creates_scope: false,
  allows_unknown_args: false,
  category: "Default",
};
const examples = extra === "range" ? [{ example: "1..5", description: "", result: range }] : [];

console.log(`\x04json${JSON.stringify(hello(release))}`);
for await (const line of console) {
  const [id, call] = (line && JSON.parse(line).Call) || [];
  const described = call === "Metadata" ? { Metadata: { version } } : { Signature: [{ sig, examples }] };
  const reply = call?.Run ? { PipelineData: { Value: [value("Int", process.pid), null] } } : described;
  if (call) console.log(JSON.stringify({ CallResponse: [id, reply] }));
}
