import { checkpoint, countGraphemes, splitGraphemes } from "#text";
import { clean } from "../cleaning/clean.ts";
import { normalize } from "../cleaning/normalize.ts";
import { StringBuilder } from "../string-builder.ts";
import { compose } from "./deunicode.ts";
import type { Language } from "./languages.ts";
import { type LetterOptions, transliterateLetters } from "./letters.ts";
import { transliterateNotation } from "./notation.ts";

export interface SlugOptions {
  readonly separator: string;
  /** Counted in grapheme clusters. */
  readonly maxLength: number | undefined;
  readonly unicode: boolean;
  readonly language: Language | undefined;
}

/** Matches a non-Latin letter with its marks (group 1), or a run of any other characters. */
const NON_LATIN_LETTER_OR_OTHER =
  /([\p{L}--[\p{sc=Latin}ʹ-ʿ]][\p{M}--\p{Variation_Selector}]*)|[^\p{L}--[\p{sc=Latin}ʹ-ʿ]]+/gv;

/** Letters that people type, although NFKC replaces them: Thai ำ, Lao ຳ and ໜ, Armenian և, Korean ㅋ and a few more. */
const TYPED_LETTERS = /([\u0587\u0675-\u0678\u0e33\u0eb3\u0edc\u0edd\u0f77\u0f79\u10fc\u2d6f\u3131-\u318e]+)/;

/** Replaces presentation forms, such as ligatures and full-width letters, without changing how a word is spelt. */
function foldPresentationForms(text: string): string {
  return text
    .split(TYPED_LETTERS)
    .map((part, index) => (index % 2 === 0 ? normalize(part, "NFKC") : part))
    .join("");
}

function transliterateLatinOnly(text: string, letterOptions: LetterOptions): string {
  const output = new StringBuilder();
  for (const [part, kept] of foldPresentationForms(text).matchAll(NON_LATIN_LETTER_OR_OTHER))
    output.add(kept ?? transliterateLetters(part, letterOptions));
  return foldPresentationForms(output.toString().toLowerCase());
}

/**
 * Punctuation that does not separate words: an apostrophe inside a word (but not the foot mark in 5'10), Hebrew
 * abbreviation marks, and the dot in Catalan's l·l.
 */
const WORD_INTERNAL_PUNCTUATION =
  /['’‘`´′＇׳](?:(?<=[\p{L}\p{M}].)(?=[\p{L}\d])|(?<=\d.)(?=\p{L}))|["״](?<=\p{sc=Hebrew}.)(?=\p{sc=Hebrew})|·(?<=l.)(?=l)/giu;

/** A slug that is too long loses whole words, unless even the first does not fit. */
export function slug(text: string, { separator, maxLength, unicode, language }: SlugOptions): string {
  const letterOptions = { language, omitSigns: true };
  const visible = transliterateNotation(compose(clean(text)), true).replace(WORD_INTERNAL_PUNCTUATION, "");
  const lower = unicode
    ? transliterateLatinOnly(visible, letterOptions)
    : transliterateLetters(visible, letterOptions).toLowerCase();
  const output = new StringBuilder();
  let remaining = maxLength ?? Number.POSITIVE_INFINITY;
  for (const [word] of lower.matchAll(/[\p{L}\p{M}\d]+/gu)) {
    const part = output.length === 0 ? word : separator + word;
    const size = maxLength === undefined ? 0 : countGraphemes(part);
    checkpoint(64);
    if (size > remaining)
      return output.length > 0
        ? output.toString()
        : Iterator.from(splitGraphemes(word)).take(remaining).toArray().join("");
    output.add(part);
    remaining -= size;
  }
  return output.toString();
}
