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

const SLICE_LENGTH = 1 << 14;

/** No word and no spelling rule reaches across a line feed, or across a space before a plain letter. */
const SLICE_BOUNDARY = /\n| [a-z]/g;

/** Works on one slice at a time, since each step makes a copy of its text. */
function* slugWords(text: string, { unicode, language }: SlugOptions): Generator<string> {
  const letterOptions = { language, omitSigns: true };
  for (let at = 0; at < text.length; ) {
    SLICE_BOUNDARY.lastIndex = at + SLICE_LENGTH;
    const end = SLICE_BOUNDARY.exec(text)?.index ?? text.length;
    const visible = transliterateNotation(compose(text.slice(at, end)), true).replace(WORD_INTERNAL_PUNCTUATION, "");
    const lower = unicode
      ? transliterateLatinOnly(visible, letterOptions)
      : transliterateLetters(visible, letterOptions).toLowerCase();
    for (const [word] of lower.matchAll(/[\p{L}\p{M}\d]+/gu)) yield word;
    at = end;
  }
}

/** A slug that is too long loses whole words, unless even the first does not fit. */
export function slug(text: string, options: SlugOptions): string {
  const { separator, maxLength } = options;
  const output = new StringBuilder();
  let remaining = maxLength ?? Number.POSITIVE_INFINITY;
  for (const word of slugWords(clean(text), options)) {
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
