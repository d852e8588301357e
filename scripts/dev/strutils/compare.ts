/**
 * `make test-strutils`: runs the Rust plugin `nu_plugin_strutils` and `str_tools` on the same calls, and compares the
 * results. The calls are the Rust plugin's own examples and those in `samples.ts`. Set `STRUTILS` to the path of an
 * existing build to skip building it.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "@msgpack/msgpack";
import * as fc from "fast-check";
import { createTempDirectory, defaultNu, runScript } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../bundled-plugins.ts";
import { buildRustPeers } from "../bench/peers.ts";
import { isWanted, printHeader, printRow } from "../bench/report.ts";
import { SAMPLES, type Sample } from "./samples.ts";

const RUNS = 1000;

/** Examples with a documented difference: the list of 25 algorithms, compressed bytes, and CRLF converted to LF. */
const DIFFERING_EXAMPLES = /str similarity.* (--list|-A)|str compress --\w+$|\r\n.*str dedent/;

const cwd = createTempDirectory();
const ours = join(ROOT, "dist/nu_plugin_str_tools");
const theirs = process.env.STRUTILS ?? buildRustPeers().get("strutils") ?? "";
if (!theirs) throw new Error("This check needs Cargo, or STRUTILS set to a build of nu_plugin_strutils 0.24.0");

/** Runs `code` on each input. Results are NUON, which distinguishes ints from floats. Any two errors count as equal. */
async function evaluateEach(plugin: string, code: string, inputs: readonly object[]): Promise<string[]> {
  writeFileSync(join(cwd, "inputs.json"), JSON.stringify(inputs));
  const script = `open inputs.json | each {|it| try { ${code} | to nuon } catch { 'an error' } }`;
  // MessagePack is used because Nushell's JSON output leaves some control characters unescaped.
  await runScript(defaultNu(), [plugin], `${script} | save --force results.msgpack`, { cwd });
  return decode(readFileSync(join(cwd, "results.msgpack"))) as string[];
}

function report(title: string, inputs: readonly object[], a: string[], b: string[], mayDiffer = false): void {
  const differing = inputs.flatMap((input, at) =>
    a[at] === b[at] ? [] : JSON.stringify([...Object.values(input), a[at], b[at]]),
  );
  const [shortest = ""] = differing.toSorted((x, y) => x.length - y.length);
  const isUnexpected = differing.length > 0 && !mayDiffer;
  const errorCount = a.filter((result) => result === "an error").length;
  const same = `${inputs.length - differing.length} of ${inputs.length}${isUnexpected ? " **unexpected**" : ""}`;
  printRow(title, same, String(errorCount), shortest.slice(0, 160));
  if (isUnexpected || errorCount === inputs.length) process.exitCode = 1;
}

async function compare(title: string, code: string, inputs: readonly object[], mayDiffer?: boolean): Promise<void> {
  report(title, inputs, await evaluateEach(theirs, code, inputs), await evaluateEach(ours, code, inputs), mayDiffer);
}

function generateInputs({ a, b, code }: Pick<Sample, "a" | "b" | "code">): Promise<object[]> {
  const fields = { a, ...(b && { b }), ...(b && code.includes("$it.c") && { c: b }) };
  const record = fc.record({ ...fields, ...(code.includes("$it.n") && { n: fc.nat(11) }) });
  return fc.sample(record, { seed: 98, numRuns: RUNS });
}

/** Checks that each plugin can decompress what the other compressed. */
async function checkCompressionRoundTrip(flag: string): Promise<void> {
  const inputs = await generateInputs({ a: fc.string({ unit: "binary", size: "medium" }), code: "$it.n" });
  const code = `$it.a | str compress ${flag} -q ($it.n mod ${flag === "-b" ? 12 : 10}) | encode hex`;
  const texts = await evaluateEach(ours, "$it.a", inputs);
  for (const [title, writer, reader] of [
    ["theirs, read by ours", theirs, ours],
    ["ours, read by theirs", ours, theirs],
  ] as const) {
    const compressed = (await evaluateEach(writer, code, inputs)).map((hex) => ({ hex: hex.replaceAll('"', "") }));
    const read = await evaluateEach(reader, `$it.hex | decode hex | str decompress ${flag}`, compressed);
    report(`\`str compress ${flag}\`: ${title}`, inputs, texts, read);
  }
}

printHeader("Call", "Equal results", "Errors in strutils", "Shortest difference (arguments, strutils, str_tools)");
const LIST_EXAMPLES = "scope commands | where type == plugin | get examples | flatten | get example | to json";
for (const example of JSON.parse(await runScript(defaultNu(), [theirs], LIST_EXAMPLES)) as string[]) {
  // Replace `ls` with a fixed table, because the directory's contents change between runs.
  const code = example.replace(/^ls /, "[[name size]; [a 1kb]] ");
  const title = `Example: ${JSON.stringify(example.slice(0, 70))}`;
  if (isWanted(title)) await compare(title, code, [{}], DIFFERING_EXAMPLES.test(example));
}
for (const sample of SAMPLES) {
  const title = `\`${sample.code}\`${sample.title ? `: ${sample.title}` : ""}`;
  if (isWanted(title)) await compare(title, `$it.a | ${sample.code}`, await generateInputs(sample), sample.mayDiffer);
}
for (const flag of ["-b", "-f", "-z"]) if (isWanted("str compress")) await checkCompressionRoundTrip(flag);
