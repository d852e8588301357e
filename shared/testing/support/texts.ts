/** Generators of text that is hard to measure, wrap and clean, for property tests. */
import * as fc from "fast-check";

const WORDS = [
  ..."abcxyz01.,-(!",
  "word",
  "é",
  "e\u0301",
  "ß",
  "±",
  "Привет",
  "東",
  "京。",
  "ｶﾞ",
  "한",
  "\u1112\u1161\u11ab",
];
const SCRIPTS = [
  "क्षि",
  "नमस्ते",
  "น้ำ",
  "مرحبا",
  "שָׁלוֹם",
  "\u06001",
  "a\u0323\u0301",
  " \u0301",
  "\u00a0",
  "\u200b",
  "\u00ad",
];
const EMOJI = ["👍", "👍🏽", "👩‍🚀", "👨‍👩‍👧", "🇯🇵", "❤\ufe0f", "☎\ufe0e", "1\ufe0f\u20e3"];
const SPACES = [" ", " ", " ", " ", "  "];

export const STYLES: readonly string[] = [
  ...["0", "", "1", "22", "31", "39", "1;44", "4:3", "24", "38;5;0", "48;2;1;0;3", "38:2::9:8:7"].map(
    (code) => `\x1b[${code}m`,
  ),
  "\x1b]8;id=1;file:///a\x07",
  "\x1b]8;;file:///b\x1b\\",
  "\x1b]8;;\x07",
];
export const CONTROLS: readonly string[] = ["\x1b[K", "\x1b[2A", "\x1b]0;title\x07", "\x1b(B"];

export const OVERSTRIKES: readonly string[] = [
  ...["b\bb", "_\bu", "u\b_", "_\b_", "_\bx\bx", "+\bo", "-\b-", "é\bé", "e\u0301\be\u0301", "👍\b👍"],
  ...["東\b東", "_\b東", "東\b\b東", "__\b\b東", "\x1b[1mk\x1b[0m\b\x1b[1mk"],
];
const INVISIBLE = [..."\u2060\ufe00\u{e0100}\u{e0067}\u{e007f}\u3164\u115f\u1160\u034f\u180b\u180eᠠ🏴\f"];

const VISIBLE = [...WORDS, ...SCRIPTS, ...EMOJI, ...SPACES];

/** Generates strings of up to 40 of these parts. */
export function madeOf(parts: readonly string[]): fc.Arbitrary<string> {
  return fc.array(fc.constantFrom(...parts), { maxLength: 40, size: "max" }).map((chosen) => chosen.join(""));
}

export const styledLine: fc.Arbitrary<string> = madeOf([...VISIBLE, ...STYLES, ...CONTROLS]);
export const styledText: fc.Arbitrary<string> = madeOf([...VISIBLE, ...STYLES, ...CONTROLS, "\n", "\r\n", "\t"]);

/** Text with overstrikes and carriage returns, as `man` and progress bars print it. */
export const printedText: fc.Arbitrary<string> = madeOf([...VISIBLE, ...STYLES, ...OVERSTRIKES, "\n", "\r", "\t"]);

/** Text that also has fragments of grapheme clusters and of escape sequences, in any order. */
export const brokenText: fc.Arbitrary<string> = madeOf([
  ...VISIBLE,
  ...STYLES,
  ...OVERSTRIKES,
  ...INVISIBLE,
  ..."\b\b__",
  ..."\x1b\x1b[]\\P;3m\x07\x9b\x9c\x9d\r\n\t\u200d\u200c\ufe0f\u0301\u094d\u0915\u0600\u1100\u1161\u11a8🇯🇵🏽",
]);

/** Generates a text together with a random split of it into chunks, at code point boundaries. */
export function inPieces(texts: fc.Arbitrary<string>): fc.Arbitrary<[string, string[]]> {
  return fc.tuple(texts, fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 1 })).map(([text, sizes]) => {
    const points = [...text];
    const pieces: string[] = [];
    while (points.length > 0) pieces.push(points.splice(0, sizes[pieces.length % sizes.length]).join(""));
    return [text, pieces];
  });
}
