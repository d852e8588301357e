import { checkpoint, clustersOf, countClusters } from "#text";
import { clean } from "../cleaning/clean.ts";
import { normalize } from "../cleaning/normalize.ts";
import { Output } from "../output.ts";
import { composed } from "./deunicode.ts";
import type { Language } from "./languages.ts";
import { type Spelling, spellLetters } from "./letters.ts";
import { spellNotation } from "./notation.ts";

export interface SlugOptions {
  readonly separator: string;
  /** Counted in grapheme clusters. */
  readonly maxLength: number | undefined;
  readonly unicode: boolean;
  readonly language: Language | undefined;
}

/** Matches a non-Latin letter with its marks (group 1), or a run of any other characters. */
const KEPT_OR_NOT = /([\p{L}--[\p{sc=Latin}ʹ-ʿ]][\p{M}--\p{Variation_Selector}]*)|[^\p{L}--[\p{sc=Latin}ʹ-ʿ]]+/gv;

function keepingScripts(text: string, spelling: Spelling): string {
  const output = new Output();
  for (const [part, kept] of normalize(text, "NFKC").matchAll(KEPT_OR_NOT))
    output.add(kept ?? spellLetters(part, spelling));
  return normalize(output.toString().toLowerCase(), "NFKC");
}

/**
 * Punctuation that does not separate words: an apostrophe inside a word (but not the foot mark in 5'10), Hebrew
 * abbreviation marks, and the dot in Catalan's l·l.
 */
const INSIDE_A_WORD =
  /['’‘`´′＇׳](?:(?<=[\p{L}\p{M}].)(?=[\p{L}\d])|(?<=\d.)(?=\p{L}))|["״](?<=\p{sc=Hebrew}.)(?=\p{sc=Hebrew})|·(?<=l.)(?=l)/giu;

/** A slug that is too long loses whole words, unless even the first does not fit. */
export function slug(text: string, { separator, maxLength, unicode, language }: SlugOptions): string {
  const spelling = { language, bare: true };
  const visible = spellNotation(composed(clean(text)), true).replace(INSIDE_A_WORD, "");
  const lower = unicode ? keepingScripts(visible, spelling) : spellLetters(visible, spelling).toLowerCase();
  const output = new Output();
  let room = maxLength ?? Number.POSITIVE_INFINITY;
  for (const [word] of lower.matchAll(/[\p{L}\p{M}\d]+/gu)) {
    const part = output.length === 0 ? word : separator + word;
    const size = maxLength === undefined ? 0 : countClusters(part);
    checkpoint(64);
    if (size > room)
      return output.length > 0 ? output.toString() : Iterator.from(clustersOf(word)).take(room).toArray().join("");
    output.add(part);
    room -= size;
  }
  return output.toString();
}
