/** `make test-strutils`: runs the same calls through `nu_plugin_strutils` and ours. `STRUTILS` names a build of it. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "@msgpack/msgpack";
import * as fc from "fast-check";
import { defaultNu, runScript, scratchFolder } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../bundled-plugins.ts";
import { rustPeers } from "../bench/peers.ts";
import { isWanted, printHeader, printRow } from "../bench/report.ts";
import { SAMPLES, type Sample } from "./samples.ts";

const RUNS = 1000;

/** Their examples that the docs say give something else: 25 algorithms, compressed bytes, and CRLF made LF. */
const OTHER_EXAMPLES = /str similarity.* (--list|-A)|str compress --\w+$|\r\n.*str dedent/;

const cwd = scratchFolder();
const ours = join(ROOT, "dist/nu_plugin_str_tools");
const theirs = process.env.STRUTILS ?? rustPeers().get("strutils") ?? "";
if (!theirs) throw new Error("This check needs Cargo, or STRUTILS set to a build of nu_plugin_strutils 0.24.0");

/** The results as NUON, which tells int from float. All errors are alike. */
async function results(plugin: string, code: string, inputs: readonly object[]): Promise<string[]> {
  writeFileSync(join(cwd, "inputs.json"), JSON.stringify(inputs));
  const script = `open inputs.json | each {|it| try { ${code} | to nuon } catch { 'an error' } }`;
  // Not as JSON, in which Nushell leaves some controls raw.
  await runScript(defaultNu(), [plugin], `${script} | save --force results.msgpack`, { cwd });
  return decode(readFileSync(join(cwd, "results.msgpack"))) as string[];
}

function report(title: string, inputs: readonly object[], a: string[], b: string[], mayDiffer = false): void {
  const differing = inputs.flatMap((input, at) =>
    a[at] === b[at] ? [] : JSON.stringify([...Object.values(input), a[at], b[at]]),
  );
  const [shortest = ""] = differing.toSorted((x, y) => x.length - y.length);
  const isFault = differing.length > 0 && !mayDiffer;
  const refused = a.filter((result) => result === "an error").length;
  const same = `${inputs.length - differing.length} of ${inputs.length}${isFault ? " **unexpected**" : ""}`;
  printRow(title, same, String(refused), shortest.slice(0, 160));
  if (isFault || refused === inputs.length) process.exitCode = 1;
}

async function compare(title: string, code: string, inputs: readonly object[], mayDiffer?: boolean): Promise<void> {
  report(title, inputs, await results(theirs, code, inputs), await results(ours, code, inputs), mayDiffer);
}

function inputsOf({ a, b, code }: Pick<Sample, "a" | "b" | "code">): Promise<object[]> {
  const fields = { a, ...(b && { b }), ...(b && code.includes("$it.c") && { c: b }) };
  const record = fc.record({ ...fields, ...(code.includes("$it.n") && { n: fc.nat(11) }) });
  return fc.sample(record, { seed: 98, numRuns: RUNS });
}

/** What one plugin compresses, the other must read. */
async function crossRead(flag: string): Promise<void> {
  const inputs = await inputsOf({ a: fc.string({ unit: "binary", size: "medium" }), code: "$it.n" });
  const code = `$it.a | str compress ${flag} -q ($it.n mod ${flag === "-b" ? 12 : 10}) | encode hex`;
  const texts = await results(ours, "$it.a", inputs);
  for (const [title, writer, reader] of [
    ["theirs, read by ours", theirs, ours],
    ["ours, read by theirs", ours, theirs],
  ] as const) {
    const packed = (await results(writer, code, inputs)).map((hex) => ({ hex: hex.replaceAll('"', "") }));
    const read = await results(reader, `$it.hex | decode hex | str decompress ${flag}`, packed);
    report(`\`str compress ${flag}\`: ${title}`, inputs, texts, read);
  }
}

printHeader("Call", "The same", "Refused by theirs", "The shortest that is not: arguments, theirs, ours");
const LIST_EXAMPLES = "scope commands | where type == plugin | get examples | flatten | get example | to json";
for (const example of JSON.parse(await runScript(defaultNu(), [theirs], LIST_EXAMPLES)) as string[]) {
  // The folder's listing changes from run to run.
  const code = example.replace(/^ls /, "[[name size]; [a 1kb]] ");
  const title = `Example: ${JSON.stringify(example.slice(0, 70))}`;
  if (isWanted(title)) await compare(title, code, [{}], OTHER_EXAMPLES.test(example));
}
for (const sample of SAMPLES) {
  const title = `\`${sample.code}\`${sample.title ? `: ${sample.title}` : ""}`;
  if (isWanted(title)) await compare(title, `$it.a | ${sample.code}`, await inputsOf(sample), sample.differs);
}
for (const flag of ["-b", "-f", "-z"]) if (isWanted("str compress")) await crossRead(flag);
