import { describe, expect, test } from "bun:test";
import { decode, encode } from "@msgpack/msgpack";
import * as fc from "fast-check";
import { Cursor } from "../../../../shared/codec/cursor.ts";
import { JsonReader } from "../../../../shared/codec/json.ts";
import { ValueEncoder } from "../../../../shared/protocol/encode.ts";
import { OutputValidator } from "../../../../shared/protocol/output-validator.ts";
import { dialectFor } from "../../../../shared/protocol/releases.ts";
import { run, SPAN, value } from "../../../../shared/testing/support/messages.ts";
import { CellPath } from "../../../../shared/value/cell-path.ts";
import { Range } from "../../../../shared/value/range.ts";
import { recordOf } from "../../../../shared/value/record.ts";
import { ANY } from "../../../../shared/value/type.ts";
import { MessageEditor } from "./message-editor.ts";
import { message, signaturesOnly } from "./messages.ts";
import { canonicalJson } from "./signatures.ts";
import { value as translateValue } from "./values.ts";

function translate(sent, from, to) {
  const editor = new MessageEditor(Cursor.over(encode(sent)), dialectFor(from), dialectFor(to)).apply(message);
  return editor.error ?? decode(editor.result());
}

const reply = (payload) => ({ CallResponse: [0, payload] });
const valueReply = (each, metadata = null) => reply({ PipelineData: { Value: [each, metadata] } });
const spanned = (item) => ({ item, span: SPAN });

describe("values", () => {
  // Columns that are named like the protocol's own keys.
  const column = fc.constantFrom(
    ..."CellPath Range val vals members casing data_source span String 2 __proto__".split(" "),
  );
  const quarter = fc.integer({ min: -99, max: 99 }).map((it) => it / 4);
  const member = fc.record({
    key: fc.oneof(fc.nat(), fc.string()),
    optional: fc.boolean(),
    ignoreCase: fc.constant(false),
  });
  const anyValue = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: "small" },
      fc.oneof(
        fc.constantFrom(null, 2n ** 63n - 1n, -0, "1..2", "$.a", "\ufeffx"),
        fc.array(member).map((members) => new CellPath(members)),
        fc
          .record({ start: quarter, step: quarter.filter(Boolean), end: fc.option(quarter), inclusive: fc.boolean() })
          .map((fields) => new Range(fields)),
      ),
      fc.array(tie("value")),
      fc.uniqueArray(fc.tuple(column, tie("value")), { selector: ([name]) => name }).map(recordOf),
    ),
  })).value;
  const written = (each, minor) =>
    new ValueEncoder(SPAN, dialectFor(minor), new OutputValidator("msgpack")).value(each, ANY).view();

  test("arrive byte for byte as the core would have encoded them for the receiver", async () => {
    const minor = fc.constantFrom(105, 113, 114, 116, 130);
    await fc.assert(
      fc.property(anyValue, minor, minor, (each, from, to) => {
        const editor = new MessageEditor(Cursor.over(written(each, from)), dialectFor(from), dialectFor(to)).apply(
          translateValue,
        );
        expect([editor.error, Buffer.from(editor.result())]).toEqual([undefined, Buffer.from(written(each, to))]);
      }),
    );
  });

  const path = (more) =>
    value("CellPath", { members: [{ String: { val: "a", span: SPAN, optional: false, ...more } }] });
  const floats = (start, step, end) => value("Range", { FloatRange: { start, step, end: { Included: end } } });

  test("a cell path gains its casing, and never loses it", () => {
    expect(translate(valueReply(path({})), 104, 105)).toEqual(valueReply(path({ casing: "Sensitive" })));
    expect(translate(valueReply(path({ casing: "Insensitive" })), 105, 104)).toContain("ignore case");
    expect(translate(valueReply(value("CellPath", "$.a!")), 114, 104)).toContain("ignore case");
  });

  test("a cell path that ignores case keeps that between releases that have it", () => {
    const [text, map] = [value("CellPath", '$."a"!'), path({ casing: "Insensitive" })].map((it) => valueReply(it));
    expect([translate(map, 105, 114), translate(text, 114, 105)]).toEqual([text, map]);
  });

  test("a range or cell path keeps its bytes where only the casing differs", () => {
    const sent = valueReply(floats(1e17, 0.5, 2e17));
    expect(translate(sent, 104, 105)).toEqual(sent);
    const text = valueReply(value("CellPath", "$.a"));
    expect(translate(text, 140, 116)).toEqual(text);
  });

  test("a range or cell path in an unknown format is kept from a known release, but not from a later one", () => {
    for (const sent of [value("Range", "1 through 5"), value("CellPath", { steps: [] })].map((it) => valueReply(it))) {
      for (const to of [98, 116]) expect(translate(sent, 140, to)).toBeString();
    }
    const sent = valueReply(value("Range", "1 through 5"));
    expect(translate(sent, 140, 141)).toEqual(sent);
  });

  test("a range keeps its step, or is rejected", () => {
    expect(translate(valueReply(floats(0.1, -1, -3.5)), 113, 114)).toEqual(
      valueReply(value("Range", "0.1..-0.9..-3.5")),
    );
    expect(translate(valueReply(floats(-0.13, -1, -3.5)), 113, 114)).toEqual(valueReply(value("Range", "-0.13..-3.5")));
    expect(translate(valueReply(floats(1e17, 0.5, 2e17)), 113, 114)).toContain("different step");
    expect(translate(valueReply(floats(-1e17, -0.5, -2e17)), 113, 114)).toContain("different step");
    expect(translate(valueReply(floats(1, 0, 2)), 113, 114)).toContain("step");
  });
});

test("that a table is from `ls` survives both ways", () => {
  const metadata = (data_source, more) => valueReply(value("Int", 1), { data_source, content_type: null, ...more });
  const modern = metadata("None", { path_columns: ["name"] });
  expect(translate(metadata("Ls"), 110, 113)).toEqual(modern);
  expect(translate(modern, 113, 110)).toEqual(metadata("Ls", { path_columns: ["name"] }));
  expect(translate(metadata({ FilePath: "f" }), 98, 111)).toEqual(metadata({ FilePath: "f" }, { path_columns: [] }));
});

test.each([
  ["Unknown", null, true],
  ["Unknown", { data_source: "None", content_type: null }, true],
  ["Unknown", { data_source: { FilePath: "f" }, content_type: null }, false],
  ["Unknown", { data_source: "None", content_type: "a/b" }, false],
  ["Binary", null, false],
])("0.93 gets bytes of type %s with metadata %j as an external stream", (type, metadata, trim_end_newline) => {
  const stdout = { id: 3, is_binary: type === "Binary", known_size: null };
  expect(translate(run(0, "a", { ByteStream: { id: 3, span: SPAN, type, metadata } }), 98, 93)).toEqual(
    run(0, "a", { ExternalStream: { span: SPAN, stdout, stderr: null, exit_code: null, trim_end_newline } }),
  );
});

describe("the syntax tree of a completion", () => {
  const completion = (tree) => ({ Call: [0, { GetCompletion: { call: { call: { arguments: [tree] } } } }] });

  test("has its constants and signatures translated", () => {
    const tree = (range, shape) =>
      completion([{ pattern: { Value: value("Range", range) } }, { Signature: { named: [{ arg: shape }] } }]);
    const range = { IntRange: { start: 1, step: 1, end: { Included: 2 } } };
    expect(translate(tree("1..2", "ExternalSignature"), 114, 111)).toEqual(tree(range, "Signature"));
  });

  test("is rejected if a member of a path cannot be read", () => {
    expect(translate(completion({ tail: ['"a'] }), 114, 111)).toContain("cannot be read");
  });
});

describe("custom values", () => {
  const op = (payload) => ({ Call: [0, { CustomValueOp: [spanned({ name: "n", data: [] }), payload] }] });
  const operation = (operator) => op({ Operation: [spanned(operator), value("Int", 1)] });

  test.each([
    [115, "Concatenate", 102, "Concat"],
    [115, "Concatenate", 100, "Append"],
    [98, "Plus", 103, "Add"],
    [103, "FloorDivide", 102, "FloorDivision"],
  ])("0.%d's %s is 0.%d's %s", (from, name, to, there) => {
    expect(translate(operation({ Math: name }), from, to)).toEqual(operation({ Math: there }));
  });

  test("the other side of a comparison is translated", () => {
    const compared = (range) => op({ PartialCmp: value("Range", range) });
    const range = { IntRange: { start: 1, step: 1, end: { Included: 2 } } };
    expect(translate(compared(range), 113, 114)).toEqual(compared("1..2"));
  });

  test.each(["Assignment", "Bits", "Boolean"])("an unknown operator of the kind %s is rejected", (kind) => {
    expect(translate(operation({ [kind]: "Novel" }), 140, 116)).toContain("Novel");
  });

  test("paths are reshaped, and what the plugin lacks is rejected", () => {
    const [bare, whole] = [spanned("a"), { column_name: spanned("a"), optional: false, casing: "Sensitive" }];
    expect(translate(op({ FollowPathString: whole }), 108, 107)).toEqual(op({ FollowPathString: bare }));
    expect(translate(op({ FollowPathString: bare }), 107, 108)).toEqual(op({ FollowPathString: whole }));
    expect(translate(operation({ Comparison: "NotEndsWith" }), 108, 107)).toContain("NotEndsWith");
    expect(translate(op({ Save: {} }), 108, 107)).toContain("Save");
    expect(translate(reply("Ok"), 108, 107)).toEqual(reply({ PipelineData: "Empty" }));
  });
});

describe("a signature keeps only what every release reads", () => {
  const signed = (sig, examples = []) => reply({ Signature: [{ sig, examples }] });

  test.each([
    [
      98,
      {
        input_output_types: [["ListStream", { List: "Block" }]],
        named: [{ arg: { List: { CompleterWrapper: ["Int", 3] } } }],
      },
      {
        input_output_types: [
          [{ List: "Any" }, { List: "Any" }],
          ["Any", "Any"],
        ],
        named: [{ arg: { List: "Int" } }],
      },
    ],
    [
      115,
      { input_output_types: [[{ OneOf: ["Int", "Bool"] }, { OneOf: [] }]], category: "Deprecated" },
      {
        input_output_types: [
          ["Int", "Any"],
          ["Bool", "Any"],
        ],
        category: { Custom: "deprecated" },
      },
    ],
    [
      140,
      {
        rest_positional: { shape: "Tensor", completion: { Builtin: "EnvVar" }, default_value: value("Range", "1..2") },
      },
      { rest_positional: { shape: "Any", completion: null, default_value: null } },
    ],
  ])("from 0.%d", (from, sig, portable) => {
    expect(translate(signed(sig), from, 114)).toEqual(signed(portable));
  });

  test.each([
    [101, "Int>Int String>Int", "Any>Any"],
    [101, "Int>expr String>expr", "Any>expr"],
    [101, "Int>expr String>frame", "Any>Any"],
    [101, "Nothing>Int", "Nothing>Any"],
    [101, "Any>Any Int>Int", ""],
    [101, "", ""],
    [102, "Int>Int Int>Bool String>Any Bool>Int", "Int>Any Bool>Any"],
    [102, "Int>expr String>expr", ""],
    [102, "Int>exprs", ""],
    [102, "ab>Int ba>Int", "ab>Any"],
    [102, "AB>Int BA>Int", "AB>Any"],
    [113, "Int>Int", "Int>Any"],
    [114, "Int>Int String>Bool", ""],
  ])("from 0.%d, `%s` gains `%s`, which relaxes later checks but keeps a custom output", (from, declared, added) => {
    const [ab, ba] = ["ab", "ba"].map((names) => [...names].map((name) => [name, "Int"]));
    const [expr, frame] = [{ Custom: "expr" }, { Custom: "frame" }];
    const types = {
      expr,
      frame,
      exprs: { List: expr },
      ab: { Record: ab },
      ba: { Record: ba },
      AB: { Table: ab },
      BA: { Table: ba },
    };
    const pairOf = (text) => text.split(">").map((name) => types[name] ?? name);
    const typed = (text) => signed({ input_output_types: text.match(/\S+/g)?.map(pairOf) ?? [] });
    expect(translate(typed(declared), from, from)).toEqual(typed(`${declared} ${added}`));
  });

  test("wherever a type or a shape is nested", () => {
    const columns = (inner) => [{ Record: [["a", inner]] }, { Table: [["a", inner]] }];
    const nested = (type, shape) => {
      const shapes = [...columns(shape), { Closure: [shape] }, { Keyword: [[], shape] }, { OneOf: [shape] }];
      const parameters = shapes.map((each) => ({ shape: each }));
      return signed({
        input_output_types: [columns(type)],
        required_positional: parameters,
        optional_positional: parameters,
      });
    };
    const sent = nested("Block", { CompleterWrapper: ["ExternalSignature", 3] });
    expect(translate(sent, 115, 114)).toEqual(nested("Any", "Signature"));
  });

  test("also between two sides of one release, where nothing else is edited", () => {
    const isEdited = (sent) =>
      new MessageEditor(Cursor.over(encode(sent)), dialectFor(115), dialectFor(115)).apply(signaturesOnly).edited;
    const [portable, recent] = ["Int", "Block"].map((type) => signed({ input_output_types: [[type, "Int"]] }));
    expect([recent, portable, reply({ Novel: 1 }), "Goodbye"].map(isEdited)).toEqual([true, false, false, false]);
  });

  test("a `oneof` output becomes one pair for each alternative", () => {
    const pairs = (...outputs) => signed({ input_output_types: outputs.map((output) => ["Int", output]) });
    const custom = [{ Custom: "a" }, { Custom: "b" }];
    expect(translate(pairs({ OneOf: custom }), 115, 115)).toEqual(pairs(...custom));
  });

  test("an example loses a result that not every release reads", () => {
    const examples = (last) => [{ result: value("Int", 1) }, { result: last }];
    const nested = { List: { vals: [value("CellPath", "$.a")], span: SPAN } };
    expect(translate(signed({}, examples(nested)), 114, 115)).toEqual(signed({}, examples(null)));
  });
});

test("types are compared whatever the order of their columns, but of nothing else", () => {
  const [a, b] = [
    ["a", "Int"],
    ["b", "Int"],
  ];
  const pairs = [
    [{ Record: [a, b] }, "Int"],
    [{ Record: [b, a] }, "Int"],
    ["Int", { Record: [a, b] }],
  ];
  const [original, shuffled, swapped] = pairs.map((pair) => canonicalJson(Cursor.over(encode(pair))));
  expect([shuffled === original, swapped === original]).toEqual([true, false]);
});

describe("the configuration", () => {
  const response = (Config) => ({ EngineCallResponse: [0, { Config }] });
  const config = (sent, from, to) => translate(response(sent), from, to).EngineCallResponse[1].Config;
  const closure = { block_id: 1, captures: [] };
  const hook = value("Closure", closure);
  const hookList = { List: { vals: [hook], span: SPAN } };
  const old = {
    show_banner: false,
    use_ansi_coloring: false,
    filesize: { metric: false, format: "kib" },
    hooks: { pre_prompt: hookList, env_change: value("Record", { PWD: hookList }) },
    menus: [{ source: hook }],
  };
  const modern = {
    show_banner: "None",
    use_ansi_coloring: "False",
    filesize: { unit: { Unit: "KiB" } },
    hooks: { pre_prompt: [hook], env_change: { PWD: [hook] } },
    menus: [{ source: closure }],
  };

  test("is converted to the plugin's layout", () => {
    expect(config(old, 98, 116)).toMatchObject(modern);
    expect(config(modern, 116, 98)).toMatchObject(old);
    expect(config(modern, 116, 103).show_banner).toEqual(value("Bool", false));
  });

  test("has a list of hooks for one hook or none, and no source for a menu without one", () => {
    const nothing = { Nothing: { span: SPAN } };
    const sent = {
      hooks: { pre_prompt: hook, pre_execution: nothing, env_change: nothing },
      menus: [{ source: nothing }],
    };
    const { hooks, menus } = config(sent, 98, 116);
    expect([hooks.pre_prompt, hooks.pre_execution, hooks.env_change, menus[0].source]).toEqual([[hook], [], {}, null]);
  });

  test("keeps the settings that the recordings leave at their default", () => {
    const mode = value("String", "diff");
    for (const precision of [null, 3]) {
      const sent = { filesize: { precision }, menus: [{ input_mode: mode, output_mode: mode }] };
      expect(config(sent, 115, 116)).toMatchObject(sent);
    }
  });

  test("is flat for the oldest releases", () => {
    const sent = { completions: { sort: "Alphabetical" }, shell_integration: { osc133: false } };
    expect([config(sent, 98, 96).completion_sort, config(sent, 98, 93).shell_integration]).toEqual([
      "Alphabetical",
      false,
    ]);
  });

  test("is rejected if a value in it cannot be translated", () => {
    expect(translate(response({ plugins: { a: value("CellPath", "$.a!") } }), 114, 104)).toContain("ignore case");
  });

  test("has the default for a setting that the plugin's release cannot decode", () => {
    const sent = { float_precision: "many", table: { mode: "Frameless", show_empty: false }, history: 5 };
    const table = { mode: "Rounded", show_empty: false };
    expect(config(sent, 140, 111)).toMatchObject({ float_precision: 2, table, history: { isolation: false } });
    expect(config(sent, 140, 112).table.mode).toBe("Frameless");
  });

  test("reaches a plugin newer than the table unchanged, but only from an engine that is at least as new", () => {
    expect(translate(response(modern), 118, 117)).toEqual(response(modern));
    expect(translate(response(modern), 115, 140)).toContain("GetConfig");
  });
});

test.each([
  ["Teleport", { Call: [0, { Teleport: 1 }] }],
  ["no value type `Tensor`", run(0, "a", "Empty", { List: { vals: [{ Tensor: {} }], span: SPAN } })],
  ["Hologram", run(0, "a", { Hologram: 1 })],
  ["Weather", { Weather: 1 }],
  ["Pause", { Signal: "Pause" }],
  ["Pinned", { Option: { Pinned: true } }],
])("a later release's %s is kept from a known one, and passed to another later one", (name, sent) => {
  expect(translate(sent, 140, 116)).toContain(name);
  expect(translate(sent, 140, 141)).toEqual(sent);
});

test.each([{ EngineCallResponse: [0, { ValueMap: null }] }, { Call: null }, { Data: [0, null] }])(
  "a part of an unexpected kind is left for the receiver to judge: %j",
  (sent) => {
    expect(translate(sent, 98, 116)).toEqual(sent);
  },
);

test("JSON is cut into its messages wherever the chunks end", async () => {
  const messages = fc.array(
    fc.oneof(fc.string(), fc.record({ Data: fc.array(fc.string({ unit: fc.constantFrom(...'"\\{}[]é\n') })) })),
  );
  await fc.assert(
    fc.property(messages, fc.integer({ min: 1, max: 9 }), fc.nat(2), (sent, size, indent) => {
      const got = [];
      const splitter = new JsonReader((frame) => got.push(decode(frame.rest())));
      const bytes = Buffer.from(sent.map((each) => JSON.stringify(each, null, indent)).join(" ".repeat(indent)));
      for (let at = 0; at < bytes.length; at += size) splitter.push(bytes.subarray(at, at + size));
      expect(JSON.stringify(got)).toBe(JSON.stringify(sent));
    }),
  );
});
