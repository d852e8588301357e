import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { countClusters } from "#text";
import { brokenText } from "../../../shared/testing/support/texts.ts";
import { reveal } from "../inside/reveal.ts";
import { casefold, clean, unaccent } from "./clean.ts";
import { normalize } from "./normalize.ts";
import { deunicode, slug } from "./transliterate.ts";

const FORMS = ["NFC", "NFD", "NFKC", "NFKD"];
const text = fc.oneof(brokenText, fc.string({ unit: "binary" }), fc.string({ unit: "grapheme" }));
const slugOf = (options) => (input) => slug(input, { separator: "-", unicode: false, ...options });

const CLEANERS = [
  ...FORMS.map((form) => [form, (input) => normalize(input, form)]),
  ...Object.entries({ casefold, unaccent, deunicode, clean, reveal }),
  ["slug", slugOf({})],
  ["slug --unicode", slugOf({ unicode: true })],
  ["slug --max-length", slugOf({ unicode: true, maxLength: 7 })],
];

test.each(CLEANERS)("%s is idempotent", (_, change) => {
  fc.assert(fc.property(text, (input) => void expect(change(change(input))).toBe(change(input))));
});

test.each(CLEANERS.slice(0, -3))("%s gives a long text, which it takes in slices, the same result", (_, change) => {
  const line = "Ε\u0301ΑΣ ｶﾞ\u00a0👩‍🚀 1\ufe0f\u20e3 \u1112\u1161\u11ab 東\u0301ß\n";
  expect(change(line.repeat(9000)) === change(line).repeat(9000)).toBe(true);
});

test("a long run of marks normalises as ICU would have it", () => {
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

test("transliterations are ASCII, and slugs are words within their length", () => {
  fc.assert(
    fc.property(text, fc.nat(20), (input, maxLength) => {
      expect(deunicode(input)).toMatch(/^[\0-\x7f]*$/);
      expect(slugOf({})(input)).toMatch(/^([a-z0-9]+(-[a-z0-9]+)*)?$/);
      expect(countClusters(slugOf({ unicode: true, maxLength })(input))).toBeLessThanOrEqual(maxLength);
    }),
  );
});

test("the folding table covers every letter that the runtime says has a folding", () => {
  const all = Array.from({ length: 0x20000 }, (_, point) => String.fromCodePoint(point));
  expect(all.filter((it) => /\p{Changes_When_Casefolded}/u.test(it) && casefold(it) === it)).toEqual([]);
});
