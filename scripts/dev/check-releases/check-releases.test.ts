import { describe, expect, test } from "bun:test";
import { parseSerializedTypes } from "./rust-parser.ts";
import { diffSchemas, parseSchema } from "./schema.ts";
import { findDisagreements } from "./table.ts";

const DERIVE = "#[derive(Debug, Serialize, Deserialize)]";

function parse(source) {
  return Object.fromEntries(
    parseSerializedTypes(source).map(({ name, members }) => [name, Object.fromEntries(members)]),
  );
}

/** Builds a schema whose `PluginInput` contains `payload`, from the given extra files. */
function schemaOf(payload, ...files) {
  const messages = `${DERIVE} enum PluginInput { Call(${payload}) } ${DERIVE} enum PluginOutput { Goodbye }`;
  return parseSchema({ "lib.rs": messages, ...Object.fromEntries(files.map((file, index) => [`${index}.rs`, file])) });
}

describe("the Rust parser", () => {
  test("reads unit, tuple and struct variants, and drops discriminants", () => {
    const source = `${DERIVE} pub enum Shape<T> where T: Clone {
      #[default] Dot = 1 << 2,
      Line(i64, Map<String, Vec<T>>),
      Box { width: u32, label: Option<String>, },
    }`;
    expect(parse(source)).toEqual({
      Shape: { Dot: "", Line: "(i64, Map<String, Vec<T>>)", Box: "{ width: u32, label: Option<String> }" },
    });
  });

  test("reads named fields, tuple structs and aliases, without visibility or module paths", () => {
    const source = `#![allow(unused)]
      ${DERIVE} pub(crate) struct Pen { pub r#type: crate::ink::Ink, pub(super) caps: Map<u8, fn(u8) -> u8>, size: [u8; 2] }
      ${DERIVE} pub struct Ink(pub std::string::String);
      pub type Pens = Vec<Pen>;`;
    expect(parse(source)).toEqual({
      Pen: { type: "Ink", caps: "Map<u8, fn(u8) -> u8>", size: "[u8; 2]" },
      Ink: { "(contents)": "(String)" },
      Pens: { "(contents)": "Vec<Pen>" },
    });
  });

  test("applies rename and skip, and keeps other serde attributes", () => {
    const source = `#[cfg_attr(feature = "io", derive(serde::Serialize))] #[serde(untagged)] enum Pet {
      #[serde(rename = "Hound")] Dog { #[serde(skip)] cache: Cache, #[serde(default)] #[doc(hidden)] age: u8 },
      #[serde(skip)] Ghost,
      #[serde(skip_deserializing)] Cat,
    }`;
    expect(parse(source)).toEqual({
      Pet: {
        "(attributes)": "#[serde(untagged)]",
        Hound: "{ age: u8 #[serde(default)] }",
        Cat: "#[serde(skip_deserializing)]",
      },
    });
  });

  test("records the code of a hand-written impl instead of the type's fields", () => {
    const source = `pub struct Path<T> { parts: Vec<T> }
      impl<T: Display> serde::Serialize for Path<T> { fn serialize(&self) { self.to_string() } }
      impl<'de, T> Deserialize<'de> for Path<T> where T: FromStr { fn deserialize() { Text::parse() } }
      impl<T: Serialize> Debug for Other<T> { }`;
    expect(parse(source)).toEqual({
      Path: {
        "(impl Serialize)": expect.stringContaining("to_string"),
        "(impl Deserialize)": expect.stringContaining("Text"),
      },
    });
  });

  test("enters inline modules, but skips test code, function bodies and types without serde", () => {
    const source = `use a::{b, c};
      mod inner { ${DERIVE} struct Kept; }
      #[cfg(test)] mod tests { ${DERIVE} struct Fixture; }
      fn build() { ${DERIVE} struct Local; }
      #[derive(Debug)] struct Plain { a: u8 }`;
    expect(Object.keys(parse(source))).toEqual(["Kept"]);
  });

  test("ignores brackets and declarations inside comments and literals", () => {
    const source = String.raw`// ${DERIVE} struct Commented {
      /* { /* nested */ ${DERIVE} struct AlsoCommented; */
      fn text<'a>(x: &'a str) { ['{', '\'', '"', '\u{7b}', '🦀', b'(']; "} \" // /*"; r#"" } "#; br"\"; }
      ${DERIVE} struct Real { /// A doc comment, with a ) in it.
        a: u8 }`;
    expect(parse(source)).toEqual({ Real: { a: "u8" } });
  });

  test.each(["struct A {", "fn a() { ) }", "/* open"])(
    "rejects the malformed source `%s`, naming its file",
    (source) => {
      expect(() => schemaOf("u8", source)).toThrow(/Cannot parse 0\.rs: un/);
    },
  );
});

describe("a schema", () => {
  test("contains only the types that a message can reach, including through aliases and cycles", () => {
    const source = `type Trees = Vec<Tree>; ${DERIVE} enum Tree { Unused, Node(Box<Tree>) } ${DERIVE} struct Unused;`;
    expect([...schemaOf("Trees", source).keys()].sort()).toEqual(["PluginInput", "PluginOutput", "Tree", "Trees"]);
  });

  test("keeps two types of the same name apart", () => {
    const schema = schemaOf("Range", `${DERIVE} struct Range { a: u8 }`, `${DERIVE} enum Range { B }`);
    expect([...schema.keys()].filter((key) => key.startsWith("Range"))).toEqual(["Range (0.rs)", "Range (1.rs)"]);
  });

  test("cannot be built without the message types", () => {
    expect(() => parseSchema({ "lib.rs": "" })).toThrow("PluginInput");
  });

  test("has a diff that lists added, removed and changed members, but not reordering or reformatting", () => {
    const before = schemaOf("Note", `${DERIVE} struct Note { id: u32, old: bool, tags: Vec<a::Tag> }`);
    const after = schemaOf(
      "Note",
      `${DERIVE} struct Note { pub tags: Vec<\n Tag,\n>, id: u64, tone: Tone } ${DERIVE} enum Tone { Low }`,
    );
    expect(diffSchemas(before, after)).toEqual([
      "- Note.id: u32",
      "+ Note.id: u64",
      "- Note.old: bool",
      "+ Note.tone: Tone",
      "+ Tone.Low",
    ]);
  });
});

describe("the table check", () => {
  const check = (minor, type, source, previousSource = source) =>
    findDisagreements(minor, schemaOf(type, source), schemaOf(type, previousSource)).filter((it) => it.includes(type));

  test("names each variant that only the table or only the release has", () => {
    const source = `${DERIVE} enum EditBindings { Emacs, Vi, Helix }`;
    expect(check(115, "EditBindings", source)).toEqual([]);
    expect(check(114, "EditBindings", source)).toEqual([expect.stringMatching(/^EditBindings has the variant Helix/)]);
    expect(check(115, "EditBindings", source.replace("Vi, ", ""))).toEqual([
      expect.stringMatching(/^the table's EditMode has the variant Vi/),
    ]);
  });

  test("fails if an enum is missing, or has an attribute that changes its variants", () => {
    expect(check(115, "EditBindings", "")).toEqual(["found no serialized enum EditBindings"]);
    const source = `${DERIVE} #[serde(rename_all = "lowercase")] enum EditBindings { Emacs, Vi, Helix }`;
    expect(check(115, "EditBindings", source)).toEqual([expect.stringContaining("rename_all")]);
  });

  test("names a dialect flag that the types contradict", () => {
    const source = `${DERIVE} struct PipelineMetadata { path_columns: Vec<String> }`;
    expect(check(111, "PipelineMetadata", source)).toEqual([]);
    expect(check(110, "PipelineMetadata", source)).toEqual([expect.stringContaining("pathColumns is false")]);
  });

  test("reports a change to the IR in a release that the table does not list for one", () => {
    const [before, after] = ["u32", "u64"].map((type) => `${DERIVE} struct IrBlock { count: ${type} }`);
    expect(check(112, "IrBlock", after, before)).toEqual([]);
    expect(check(113, "IrBlock", after, before)).toEqual([expect.stringContaining("IR_CHANGES lacks 113")]);
  });
});
