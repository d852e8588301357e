import { stripOverstrikes } from "#text";
import { normalize } from "../cleaning/normalize.ts";
import { outsideEscapes } from "../cleaning/rewrite.ts";
import { widenKana } from "./kana.ts";
import type { Language } from "./languages.ts";
import { spellLetters } from "./letters.ts";
import { spellNotation } from "./notation.ts";

/** So that every way to write が or é is spelt alike. */
export function composed(text: string): string {
  return normalize(widenKana(text), "NFC");
}

export function deunicode(text: string, language?: Language): string {
  // A backspace steps over one character, so a letter that may become several is no longer struck twice.
  const unstruck = (stretch: string): string => stripOverstrikes(stretch, (source) => /[^\0-\x7f]/.test(source));
  const prepared = outsideEscapes(text, (stretch) => composed(unstruck(stretch)));
  return spellLetters(spellNotation(prepared, false), { language, bare: false });
}
