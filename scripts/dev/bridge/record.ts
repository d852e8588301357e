/**
 * `make record-release NU=PATH`: records the real messages between that Nushell and the sampler, built for the same
 * release. The bridge takes no part. `make test` then checks each translation against the recordings of both releases.
 *
 * A recording has one line for the first message of each wanted kind in each scenario of `scenarios.ts`: `{"LABEL": MESSAGE}`.
 * The messages are JSON, which keeps them readable and has the same structure as MessagePack.
 */
import { readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ConfigHome, scriptPlugin } from "../../../plugins/evergreen/testing/homes.ts";
import { RECORDINGS } from "../../../plugins/evergreen/testing/recordings.ts";
import type { Cursor } from "../../../shared/codec/cursor.ts";
import { JsonReader, toJson } from "../../../shared/codec/json.ts";
import { nuFromEnvironment } from "../../../shared/testing/nu.ts";
import { describeEngine } from "../../../shared/testing/support/engines.ts";
import { builtFor } from "./builds.ts";
import { SCENARIOS } from "./scenarios.ts";

const KEPT_KEYS = new Map([
  ["ValueMap", "SAMPLE"],
  ["color_config", "int"],
  ["explore", "own"],
  ["tui", "border"],
]);

const nu = nuFromEnvironment() ?? "";
if (!nu) throw new Error("Set NU to the path of the Nushell to record");
const { release, minor } = describeEngine(nu);
const sampler = builtFor(join(import.meta.dir, "sampler"), release);

const home = new ConfigHome();
// Refusing the local socket makes Nushell use stdio, which `tee` can copy.
const copyingSampler = `test "$1" = --stdio || exit 1
echo >>plugin; tee -a engine | SAMPLER_JSON=1 '${sampler}' --stdio | tee -a plugin`;
const plugin = scriptPlugin("sampler", copyingSampler, home.folder);
const lines = new Map<string, string>();

/** The variants that lead to a message's payload, such as `Call CustomValueOp Operation`. */
function kindOf(frame: Cursor): string {
  const cursor = frame.fork();
  const kind = cursor.variant();
  if (kind === "EngineCall") return `${kind} ${cursor.field("call").variant()}`;
  if (!kind.includes("Call")) return kind;
  const payload = cursor.items()[1] as Cursor;
  const name = payload.variant();
  return name === "CustomValueOp" ? `${kind} ${name} ${payload.items()[1]?.variant()}` : `${kind} ${name}`;
}

async function record(scenario: string, kinds: RegExp, action: () => Promise<unknown>): Promise<void> {
  const sides = ["engine", "plugin"];
  for (const side of sides) writeFileSync(join(home.folder, side), "");
  await action();
  for (const side of sides) {
    const reader = new JsonReader((frame) => {
      const label = `${scenario}: ${side}: ${kindOf(frame)}`;
      if (!lines.has(label) && kinds.test(kindOf(frame))) lines.set(label, shortened(frame));
    });
    reader.push(Buffer.from(readFileSync(join(home.folder, side), "utf8").replaceAll("\x04json", "")));
  }
}

async function complete(code: string): Promise<void> {
  using shell = await home.openShell(nu, "sampler");
  shell.type(`${code}\t`);
  await shell.waitFor(/offer\d/);
}

/** Keeps one entry of each long collection. That also leaves out the environment of the machine. */
function shorten(key: string, node: unknown, { source }: { source?: string } = {}): unknown {
  // A JavaScript number would round a 64-bit int, and turn the float 2.0 into an int.
  if (typeof node === "number") return (JSON as unknown as { rawJSON(text?: string): unknown }).rawJSON(source);
  if (Array.isArray(node)) {
    if (key === "Signature") return node.filter(({ sig }) => sig.name === "sampler show");
    return key === "keybindings" || key === "menus" ? node.slice(-1) : node;
  }
  const kept = KEPT_KEYS.get(key);
  return kept ? { [kept]: (node as Record<string, unknown>)[kept] } : node;
}

function shortened(frame: Cursor): string {
  return JSON.stringify(JSON.parse(toJson(frame.fork()), shorten)).replaceAll(realpathSync(home.folder), "DIRECTORY");
}

await record("registration", /CallResponse/, () => home.add(nu, plugin));
for (const [name, { since = 0, kinds, code, isCompleted }] of Object.entries(SCENARIOS)) {
  if (minor >= since) await record(name, kinds, () => (isCompleted ? complete(code) : home.runWithStderr(nu, code)));
}

const file = join(RECORDINGS, `0.${minor}.jsonl`);
writeFileSync(file, [...lines].map(([label, json]) => `{${JSON.stringify(label)}:${json}}\n`).join(""));
console.log(`Recorded ${lines.size} messages of Nushell ${release} in ${file}`);
