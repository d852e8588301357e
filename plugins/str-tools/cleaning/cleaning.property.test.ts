import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { caseFold } from "unicode-case-folding";
import { findEscapes, stripEscapes } from "#text";
import { brokenText, madeOf, styledText } from "../../../shared/testing/support/texts.ts";
import { deunicode } from "../ascii/deunicode.ts";
import { slug } from "../ascii/slug.ts";
import { codePointName } from "../inspection/names.ts";
import { reveal } from "../inspection/reveal.ts";
import { clean } from "./clean.ts";
import { casefold, unaccent } from "./folding.ts";
import { normalize } from "./normalize.ts";

const FORMS = ["NFC", "NFD", "NFKC", "NFKD"];
const text = fc.oneof(brokenText, fc.string({ unit: "binary" }), fc.string({ unit: "grapheme" }));
const slugOf = (options) => (input) => slug(input, { separator: "-", unicode: false, ...options });

const CLEANERS = [
  ...FORMS.map((form) => [form, (input) => normalize(input, form)]),
  ...Object.entries({ casefold, unaccent, deunicode, clean, reveal }),
  ["clean --redraws", (input) => clean(input, true)],
  ["unaccent --all", (input) => unaccent(input, true)],
  ["deunicode --language", (input) => deunicode(input, "da")],
  ["slug", slugOf({})],
  ["slug --unicode", slugOf({ unicode: true })],
  ["slug --max-length", slugOf({ unicode: true, maxLength: 7 })],
];

test.each(CLEANERS)("%s is idempotent", (_, transform) => {
  fc.assert(fc.property(text, (input) => void expect(transform(transform(input))).toBe(transform(input))));
});

test.each(CLEANERS.slice(0, -3))(
  "%s returns the same result when it processes a long text in slices",
  (_, transform) => {
    const line = "Ε\u0301ΑΣ ｶﾞ\u00a0👩‍🚀 1\ufe0f\u20e3 \u1112\u1161\u11ab 東\u0301ß\n";
    expect(transform(line.repeat(9000)) === transform(line).repeat(9000)).toBe(true);
  },
);

test.each(Object.entries({ casefold, unaccent, deunicode }))(
  "%s leaves escape sequences as they are",
  (_, transform) => {
    const sequences = (input) => Array.from(findEscapes(input), ([sequence]) => sequence);
    fc.assert(
      fc.property(styledText, styledText, (head, tail) => {
        const input = `${head}\x1b]8;;file:///É\x07\u0301${tail}`;
        expect(sequences(transform(input))).toEqual(sequences(input));
      }),
    );
  },
);

test("clean leaves only a few invisible characters in a row, and none among Latin letters", () => {
  const hidden = [
    ..."\u200c\u200d\ufe0f\ufe00\u{e0100}\u{e0067}\u{e0062}\u{e007f}\u3164\u115f\u1160\u034f\u180b\u2062",
  ];
  fc.assert(
    fc.property(
      madeOf([...hidden, ..."aé1 "]),
      madeOf([...hidden, ...hidden, ..."葛ب्क❤🏴👩ᠠ\u1100\u1161\u11a8"]),
      (latin, other) => {
        expect(clean(latin)).toBe(latin.replace(/[^aé1 ]/g, ""));
        expect(clean(other)).not.toMatch(/\p{DI}{7}/u);
        expect(clean(other).replace(/\p{DI}/gu, "")).toBe(other.replace(/\p{DI}/gu, ""));
        expect(clean(clean(other))).toBe(clean(other));
      },
    ),
  );
});

test("--redraws changes nothing in a text without redraws", () => {
  fc.assert(
    fc.property(styledText, (input) => {
      const once = input.replaceAll("\x1b[2A", "").replaceAll(/\r(?!\n)/g, "");
      expect(clean(once, true)).toBe(clean(stripEscapes(once)));
    }),
  );
});

test("unaccent --all removes the stroke from every Latin letter whose name has one", () => {
  const STROKED = /^LATIN (SMALL|CAPITAL) LETTER (?:([A-Z]) (?:WITH .*(?:STROKE|BAR\b).*|BAR)|BARRED ([A-Z]))$/;
  const latin = Array.from({ length: 0xac00 }, (_, point) => String.fromCodePoint(point)).filter((it) =>
    /\p{sc=Latin}/u.test(it),
  );
  const expected = latin.map((letter) => {
    const [, size, base = "", barred = ""] = STROKED.exec(codePointName(unaccent(letter).codePointAt(0))) ?? [];
    return size === "SMALL" ? (base + barred).toLowerCase() : base + barred || unaccent(letter);
  });
  expect(latin.map((letter) => unaccent(letter, true))).toEqual(expected);
});

test("a long run of marks is normalized as ICU does", () => {
  const marks = fc.string({
    unit: fc.constantFrom(..."\u0301\u0300\u0323\u0334\u0345\u0344\u05b0\u0f73\u034f\u093e\uff9e\u{1d165}"),
    minLength: 1024,
    maxLength: 1100,
  });
  fc.assert(
    fc.property(
      marks,
      fc.constantFrom(...FORMS),
      (run, form) => void expect(normalize(`ệ${run}`, form)).toBe(`ệ${run}`.normalize(form)),
    ),
    { numRuns: 40 },
  );
});

test("casefold changes every character with the Changes_When_Casefolded property", () => {
  const all = Array.from({ length: 0x20000 }, (_, point) => String.fromCodePoint(point));
  expect(all.filter((it) => /\p{Changes_When_Casefolded}/u.test(it) && casefold(it) === it)).toEqual([]);
});

test("the ASCII fast path of casefold agrees with the library", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme-ascii" }), (input) => void expect(casefold(input)).toBe(caseFold(input))),
  );
});
