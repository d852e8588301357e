import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { toKatakana, toRomaji } from "wanakana";
import { countGraphemes, stripEscapes } from "#text";
import { brokenText, madeOf, STYLES } from "../../../shared/testing/support/texts.ts";
import { deunicode } from "./deunicode.ts";
import { slug } from "./slug.ts";

const tricky = madeOf([..."2½²⁻ⁿ₂⅟①≠\u0338·μΩ㎡ЖУкьßÖ'’ しゃっんーゝﾊﾞ゛々서ـ🏽", ...STYLES]);
const text = fc.oneof(brokenText, tricky, fc.string({ unit: "binary" }), fc.string({ unit: "grapheme" }));
const language = fc.constantFrom(undefined, "de", "da", "nb", "bg", "uk");
const slugOf = (input, options) => slug(input, { separator: "-", unicode: false, ...options });
const wordOf = (letters) => fc.string({ unit: fc.constantFrom(...letters), minLength: 2 });

test("transliterations are ASCII, and slugs are words within their length", () => {
  fc.assert(
    fc.property(text, fc.nat(20), language, (input, maxLength, language) => {
      expect(stripEscapes(deunicode(input, language))).toMatch(/^[\0-\x7f]*$/);
      expect(slugOf(input, { language })).toMatch(/^([a-z0-9]+(-[a-z0-9]+)*)?$/);
      const kept = slugOf(input, { unicode: true, maxLength, language });
      expect(countGraphemes(kept)).toBeLessThanOrEqual(maxLength);
      expect(slugOf(kept, { unicode: true, maxLength, language })).toBe(kept);
    }),
  );
});

test("colours and the normal form do not affect a transliteration", () => {
  fc.assert(
    fc.property(tricky, (input) => {
      // A mark composes only with a letter that it touches.
      fc.pre(!/[m\x07\\][\u0338ﾞ゛]/.test(input));
      expect(stripEscapes(deunicode(input))).toBe(deunicode(stripEscapes(input)));
      expect(deunicode(input.normalize("NFD"))).toBe(deunicode(input));
    }),
  );
});

test("a word in capitals stays in capitals", () => {
  fc.assert(
    fc.property(wordOf("ЖЩЮЯХЦЧШАЬЁЄЇЙЗГИЪΘΨΧÆŒÞÄÖÜÅØA"), language, (word, language) => {
      expect(deunicode(word, language)).toBe(deunicode(word.toLowerCase(), language).toUpperCase());
    }),
  );
});

test("a slug never splits a word", () => {
  const letters = [..."aéьъжіїעאשءعأقـゃっんあー々서ㅇʻʼˈː", "फ\u093c"];
  fc.assert(
    fc.property(
      wordOf(letters),
      fc.constantFrom("", "'", "’", "\u00ad", "\u200c"),
      fc.boolean(),
      (word, inside, unicode) => {
        expect(slugOf(`a${word}${inside}${word}`, { unicode })).not.toContain("-");
      },
    ),
  );
});

test("kana are transliterated as wanakana does", () => {
  const plain = [..."かきくけこさしすせそたちつてとはひふへほぱぴぷぺぽがぎぐげござじずぜぞだづでどばびぶべぼ"];
  const glides = [..."きしちひぎじびぴ"].flatMap((kana) => [..."ゃゅょ"].map((small) => kana + small));
  const others = [..."あいうえおなにぬねのまみむめもやゆよらりるれろわん", "にゃ", "みょ", "りゅ"];
  const doubled = [...plain, ...glides].map((syllable) => `っ${syllable}`);
  fc.assert(
    fc.property(wordOf([...plain, ...glides, ...others, ...doubled]), (word) => {
      expect([deunicode(word), deunicode(toKatakana(word))]).toEqual([toRomaji(word), toRomaji(word)]);
    }),
  );
});
