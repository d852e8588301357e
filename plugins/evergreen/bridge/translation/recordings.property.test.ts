/** Checks the translation against real messages: what one release sent must become what the other sends itself. */
import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { Cursor, dialectFor, encodingHeader, haveSameIr, NEWEST_MINOR, OLDEST_MINOR, toJson, Writer } from "#internal";
import { NPM_ENGINES } from "../../../../shared/testing/support/engines.ts";
import { loadRecordings } from "../../testing/recordings.ts";
import { reencode } from "../../testing/reencode.ts";
import { Peer } from "../peer.ts";
import { MessageEditor } from "./message-editor.ts";
import { message } from "./messages.ts";

const RECORDINGS = loadRecordings();
const CONFIG = "configuration: engine: EngineCallResponse Config";

const parse = (frame) => JSON.parse(toJson(frame.fork()));

/** Returns the translation as JSON text, which keeps every number exact, or else the error. */
function translate(frame, from, to) {
  const editor = new MessageEditor(frame, dialectFor(from), dialectFor(to)).apply(message);
  if (editor.error) return { error: editor.error };
  const result = Cursor.over(editor.result());
  const json = toJson(result);
  if (result.at < result.end) return { error: "bytes are left over" };
  // Parsing drops a repeated key, which Nushell would refuse.
  const countKeys = (text) => text.split('":').length;
  return countKeys(json) === countKeys(JSON.stringify(JSON.parse(json))) ? { json } : { error: "a key is repeated" };
}

/** The paths of the parts that another release may rightly send in another form, or not at all. */
const NOT_COMPARED = [
  // Signatures are reduced to what every release reads.
  /\.(?:input_output_types|category|default_value|result|completion)$/,
  // These are optional, or hold whatever the release or the plugin has put there.
  /\.metadata\.custom(?:\.table_width\w+)?$|\.keybindings\.0\.name$|\.tui\.\w+$|\.data$/,
  // Up to 0.114, a placeholder stands for the word to complete.
  /GetCompletion\.call\.call\.arguments\.(?:6|7\.Named\.2)$/,
];

/** The paths of the parts whose type is the same on every run, but whose value is not. */
const ONLY_TYPE = [
  /(?<!Range)\.(?:start|end)$|id$|\.(?:pos|strip|Identifier|GetBlockIR|captures\.\d\.0|CompletionItems\.0\.value)$/,
  /^\.CallResponse\.0$/,
  // The defaults of these settings differ by release or by system.
  /\.Config\.(?:display_errors|filesize|shell_integration|clip\.resident_mode)/,
  // 0.111 marks the output of `ls` in two ways, and needs only one.
  /ListStream\.metadata\.data_source$/,
];

const kindOf = (node) => (Array.isArray(node) ? "list" : node === null ? "null" : typeof node);

/** Lists where `actual` falls short of `own`. Nushell ignores an unknown key, and reads a missing one as null. */
function differences(actual, own, path = "") {
  if (NOT_COMPARED.some((pattern) => pattern.test(path))) return [];
  // A stream of a plugin from before 0.97 has no metadata.
  if (path.startsWith(".CallResponse") && path.endsWith(".metadata") && actual === undefined) return [];
  if (kindOf(actual ?? null) !== kindOf(own)) return [`${path} is ${kindOf(actual)}, not ${kindOf(own)}`];
  if (own === null) return [];
  if (typeof own === "object")
    return Object.keys(own).flatMap((key) => differences(actual[key], own[key], `${path}.${key}`));
  // The bridge puts every column of a cell path in quotes.
  const isEqual = String(actual).replace(/[\\"]/g, "") === String(own).replace(/[\\"]/g, "");
  return isEqual || ONLY_TYPE.some((pattern) => pattern.test(path)) ? [] : [`${path} is ${actual}, not ${own}`];
}

/** Every translation that the bridge can be asked for. A release before the oldest can only be a plugin's. */
const CASES = RECORDINGS.flatMap((from) =>
  [...from.messages].flatMap(([label, wide]) => {
    const frame = Cursor.over(reencode(wide));
    const isSupported = (to) => (label.includes(": engine: ") ? from : to).minor >= OLDEST_MINOR;
    return RECORDINGS.filter(isSupported).map((to) => ({
      label,
      frame,
      from: from.minor,
      to: to.minor,
      own: to.messages.get(label),
    }));
  }),
);

test("there is a recording of the newest release in the table, and of each that the tests run", () => {
  const needed = [NEWEST_MINOR, ...NPM_ENGINES.map(({ minor }) => minor)];
  expect(RECORDINGS.map(({ minor }) => minor)).toEqual(expect.arrayContaining(needed));
});

describe.each(RECORDINGS)("a translation to 0.$minor", ({ minor, messages }) => {
  const cases = CASES.filter(({ to }) => to === minor);

  test("has the keys, types and values of that release's own message", () => {
    const problems = cases.flatMap(({ label, frame, from, own }) => {
      if (!own || label.endsWith("IrBlock")) return [];
      const { json, error } = translate(frame, from, minor);
      return (error ? [error] : differences(JSON.parse(json), parse(own))).map((it) => `0.${from} ${label}: ${it}`);
    });
    expect(problems).toEqual([]);
  });

  test("is refused exactly if that release has no such call, or compiles code differently", () => {
    const isRefused = ({ frame, from }) => translate(frame, from, minor).error !== undefined;
    const mustBeRefused = ({ label, from, own }) =>
      own
        ? label.endsWith("IrBlock") && !haveSameIr(dialectFor(from), dialectFor(minor))
        : /(?:Completion|CompletionItems|Save|BlockIR|IrBlock)$/.test(label);
    const wrong = cases.filter((each) => isRefused(each) !== mustBeRefused(each));
    expect(wrong.map(({ from, label }) => `0.${from} ${label}`)).toEqual([]);
  });

  test("of its own messages edits only the configuration and signatures", () => {
    const isEdited = ({ frame }) =>
      new MessageEditor(frame, dialectFor(minor), dialectFor(minor)).apply(message).edited;
    const labels = cases.filter((each) => each.from === minor && isEdited(each)).map(({ label }) => label);
    expect(labels.filter((label) => !/^syntax|(?:Config|Signature)$/.test(label))).toEqual([]);
  });

  test.if(minor >= OLDEST_MINOR)("of its own configuration changes no setting", () => {
    const own = messages.get(CONFIG);
    const withoutSpans = (json) => JSON.parse(json, (key, node) => (key === "span" ? undefined : node));
    expect(withoutSpans(translate(own, minor, minor).json)).toMatchObject(withoutSpans(toJson(own.fork())));
  });
});

test("a configuration with no settings gets the newest release's defaults", () => {
  const empty = Cursor.over(new Writer().plain({ EngineCallResponse: [0, { Config: {} }] }).view());
  const own = parse(RECORDINGS.at(-1).messages.get(CONFIG.replace("configuration", "defaults")));
  const { Config } = own.EngineCallResponse[1];
  // The bridge has no default colours, hooks, keys or menus.
  Object.assign(Config, { color_config: {}, explore: {}, keybindings: [], menus: [] });
  Config.hooks.display_output = null;
  expect(differences(JSON.parse(translate(empty, 140, NEWEST_MINOR).json), own)).toEqual([]);
});

test("a message with wider headers is read and translated like the original", () => {
  const widths = fc.array(fc.nat(8), { minLength: 1, maxLength: 7 });
  fc.assert(
    fc.property(fc.constantFrom(...CASES), widths, ({ frame, from, to }, choices) => {
      let token = 0;
      const wide = reencode(frame, (count) => choices[token++ % choices.length] % count);
      const [peer, results] = [new Peer(), []];
      peer.listen({ message: (each) => results.push(translate(each.frame, from, to)), batchEnd() {} });
      peer.data(Buffer.concat([encodingHeader("msgpack"), wide, wide]));
      expect(results).toEqual([0, 1].map(() => translate(frame, from, to)));
    }),
    { numRuns: Math.max(1000, fc.readConfigureGlobal().numRuns ?? 0) },
  );
});

test("binary data and a bare variant are read with any headers", () => {
  fc.assert(
    fc.property(fc.uint8Array(), fc.nat(8), (bytes, choice) => {
      const widen = (data) => reencode(Cursor.over(new Writer().plain(data).view()), (count) => choice % count);
      expect(Cursor.over(widen([...bytes])).binary()).toEqual(bytes);
      const [peer, kinds] = [new Peer(), []];
      peer.listen({ message: ({ frame }) => kinds.push(frame.variant()), batchEnd() {} });
      peer.data(Buffer.concat([encodingHeader("msgpack"), widen("Goodbye")]));
      expect(kinds).toEqual(["Goodbye"]);
    }),
  );
});
