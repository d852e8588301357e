import { stripOverstrikes } from "#text";
import { normalize } from "../cleaning/normalize.ts";
import { outsideEscapes } from "../cleaning/rewrite.ts";
import { widenKana } from "./kana.ts";
import type { Language } from "./languages.ts";
import { spellLetters } from "./letters.ts";
import { spellNotation } from "./notation.ts";

/** Composes the text, so that every encoding of が or é is transliterated the same way. */
export function composed(text: string): string {
  return normalize(widenKana(text), "NFC");
}

export function deunicode(text: string, language?: Language): string {
  // A non-ASCII letter may become several letters, which one backspace cannot overstrike, so it loses its overstrike.
  const unstruck = (stretch: string): string => stripOverstrikes(stretch, (source) => /[^\0-\x7f]/.test(source));
  const prepared = outsideEscapes(text, (stretch) => composed(unstruck(stretch)));
  return spellLetters(spellNotation(prepared, false), { language, bare: false });
}
