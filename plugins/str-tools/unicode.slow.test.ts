/** Runs every command on every code point, and checks the Unicode versions that the manual states. */
import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { UNICODE_VERSION } from "linebreak";
import { loadPlugin } from "nu-evergreen/testing";
import { unicodeType } from "unicode-name";
import { createTempDirectory } from "../../shared/testing/nu.ts";
import { NEWEST, ROOT, STR_TOOLS } from "../../shared/testing/support/engines.ts";
import { quote } from "../../shared/value/quote.ts";
import { codePointName } from "./inspection/names.ts";

const plugin = await loadPlugin(STR_TOOLS, NEWEST);

const ALL = Array.from({ length: 0x110000 }, (_, point) => point)
  .filter((point) => point >> 11 !== 0x1b)
  .map((point) => String.fromCodePoint(point));
const ASSIGNED = ALL.filter((it) => /Graphic|Format|Control/.test(unicodeType(it)));

function openCommandFor(text) {
  const path = join(createTempDirectory(), "text");
  writeFileSync(path, text);
  return `open --raw ${quote(path)}`;
}

const everything = openCommandFor(ALL.join("").replace(/.{64}/gsu, "$& \n"));

const ARGUMENTS = {
  after: ["é"],
  align: ["a", "-s ' '"],
  before: ["é --last"],
  between: ["a 山"],
  clean: ["", "--redraws"],
  "common-prefix": ["(0..9 | each { char -i $in } | str join)"],
  deunicode: ["", "-l da", "-l uk"],
  escape: ["", "--html"],
  indent: ["x"],
  locate: ["a -u cells"],
  normalize: ["", "-f nfkd"],
  pad: ["140 -a center"],
  similarity: ["kitten --all"],
  slice: ["9..-9 -u cells"],
  slug: ["", "--unicode"],
  truncate: ["20 -p middle --words", "-w 20 --pad"],
  unaccent: ["--all"],
  unescape: ["", "--html"],
  wrap: ["-w 20 --hang --refill", "-w 20 --reflow"],
};
/** Steps that run before the commands that reject a NUL, an unclosed quote, an unknown escape or uncompressed text. */
const INPUT_FILTERS = {
  "bytes decompress": "bytes compress",
  "str decompress": "str compress",
  "str shl-quote": "str replace (char nul) ''",
  "str shl-split": `str replace '"' '' | str replace "'" ''`,
  "str unescape": String.raw`str replace '\' '\\'`,
};
const names = await plugin.evaluate("scope commands | where type == plugin | get name");
const CALLS = names.flatMap((name) =>
  (ARGUMENTS[name.slice(4)] ?? [""]).map((rest) =>
    [INPUT_FILTERS[name], `${name} ${rest}`].filter(Boolean).join(" | "),
  ),
);

/** These commands return a value per code point, which is slow in Nushell, so they skip the unassigned code points. */
const MANY_VALUES = /^str (inspect|graphemes)/;

test.each(CALLS.filter((call) => !MANY_VALUES.test(call)))("%s accepts every code point", async (call) => {
  expect(await plugin.evaluate(`${everything} | ${call} | to nuon | str length`)).toBeGreaterThan(1);
});

test("inspect and graphemes return every assigned character, and names are unique", async () => {
  const text = openCommandFor(ASSIGNED.join(""));
  const script = `let text = (${text} | decode utf-8); let rows = ($text | str inspect); let names = ($rows.names | flatten)
    [($rows.grapheme == ($text | str graphemes)) (($rows.grapheme | str join) == $text) ($names | length) ($names | where $it starts-with '<')]`;
  expect(await plugin.evaluate(script)).toEqual([true, true, ASSIGNED.length, []]);
  const all = ALL.map((it) => codePointName(it.codePointAt(0)));
  expect([new Set(all).size, all.filter((name) => !name.startsWith("<")).length]).toEqual([
    ALL.length,
    ASSIGNED.length,
  ]);
});

test("inspect derives the names that the library lacks, and labels unnamed code points", async () => {
  const script = String.raw`"\u{19191}\u{3d000}\u{fa6e}\u{e000}\u{ffff}" | str inspect | get names | flatten`;
  expect(await plugin.evaluate(script)).toEqual([
    ...["JURCHEN CHARACTER-19191", "SMALL SEAL CHARACTER-3D000"],
    ...["<reserved-FA6E>", "<private-use-E000>", "<noncharacter-FFFF>"],
  ]);
});

/** Returns the command's result for each character, which is placed between two bars on a line of its own. */
async function mapCharacters(characters, command) {
  const lines = await plugin.evaluate(`${openCommandFor(characters.map((it) => `|${it}|`).join("\n"))} | ${command}`);
  return lines.split("\n").map((line) => line.slice(1, -1));
}

test("deunicode spells every visible character in ASCII, and clean keeps just the visible ones", async () => {
  const characters = ASSIGNED.filter((it) => !/[\p{Cc}\p{Z}\ufff9-\ufffb]/u.test(it));
  const [transliterated, cleaned] = [
    await mapCharacters(characters, "str deunicode"),
    await mapCharacters(characters, "str clean"),
  ];
  expect(
    characters.filter((it, i) => !/[\p{Mn}\p{Me}\p{Cf}\p{DI}]/u.test(it) && !/^[ -~]+$/.test(transliterated[i])),
  ).toEqual([]);
  expect(characters.filter((it, i) => cleaned[i] !== (/\p{DI}/u.test(it) ? "" : it))).toEqual([]);
});

test("words loses no letter or digit, even one that is tied to an emoji", async () => {
  const letters = ASSIGNED.filter((it) => /[[\p{L}\p{Nd}]--\p{Grapheme_Extend}]/v.test(it));
  const text = openCommandFor(letters.map((it) => `${it}\u200d🛑`).join(" "));
  expect(await plugin.evaluate(`${text} | str words | length`)).toBe(letters.length);
});

test("the manual states the Unicode versions that the executable uses", async () => {
  /** Each pair of probes checks whether a character added in Unicode 17, and one added in 18, is recognized. */
  const probesByFeature = {
    Clusters: ["1acf", "1ade"].map((hex) => String.raw`("a\u{${hex}}" | str graphemes | length) == 1`),
    Names: [0x20c1, 0x20c2].map((point) => `(char -i ${point} | str inspect).0.names.0 !~ '<'`),
    Categories: [0x20c1, 0x20c2].map((point) => `(char -i ${point} | str inspect).0.categories.0 != Cn`),
    Emoji: ["1faea", "1faeb"].map((hex) => String.raw`("\u{${hex}}\u{fe0e}" | str clean | str length) == 7`),
    Words: ["10940", "18e00"].map((hex) => String.raw`("\u{${hex}}" | str words | length) == 1`),
    "Normal forms": ["a7f1", "209d"].map((hex) => String.raw`("\u{${hex}}" | str normalize -f nfkd) =~ '\p{ASCII}'`),
    "Case folding": ["a7ce", "a7dd"].map((hex) => String.raw`("\u{${hex}}" | str casefold) != "\u{${hex}}"`),
  };
  const found = { "Line breaks": Number.parseInt(UNICODE_VERSION, 10) };
  for (const [what, probes] of Object.entries(probesByFeature)) {
    const results = await plugin.evaluate(`[${probes.map((probe) => `(${probe})`).join(" ")}]`);
    found[what] = 17 + results.lastIndexOf(true);
  }
  // ICU is the system's on some platforms.
  if (process.platform !== "linux") for (const what of ["Words", "Normal forms"]) delete found[what];
  const manual = readFileSync(join(ROOT, "docs/str-tools.md"), "utf8");
  const stated = (what) => Number(new RegExp(`^\\| [^|]*${what}[^|]*\\| (\\d+)`, "im").exec(manual)?.[1]);
  expect(Object.fromEntries(Object.keys(found).map((what) => [what, stated(what)]))).toEqual(found);
});
