import { stripOverstrikes } from "#text";
import { normalize } from "../cleaning/normalize.ts";
import { mapOutsideEscapes } from "../cleaning/preserve-escapes.ts";
import { widenKana } from "./kana.ts";
import type { Language } from "./languages.ts";
import { transliterateLetters } from "./letters.ts";
import { transliterateNotation } from "./notation.ts";

/** Composes the text, so that every encoding of が or é is transliterated the same way. */
export function compose(text: string): string {
  return normalize(widenKana(text), "NFC");
}

export function deunicode(text: string, language?: Language): string {
  // A non-ASCII letter may become several letters, which one backspace cannot overstrike, so it loses its overstrike.
  const removeOverstrikes = (segment: string): string =>
    stripOverstrikes(segment, (source) => /[^\0-\x7f]/.test(source));
  const prepared = mapOutsideEscapes(text, (segment) => compose(removeOverstrikes(segment)));
  return transliterateLetters(transliterateNotation(prepared, false), { language, omitSigns: false });
}
