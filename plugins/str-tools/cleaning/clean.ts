import { stripEscapes } from "#text";
import { inSlices } from "../output.ts";
import { normalize } from "./normalize.ts";

let folding: typeof import("unicode-case-folding") | undefined;

export function casefold(text: string): string {
  return inSlices(text, (slice) => {
    folding ??= require("unicode-case-folding") as typeof import("unicode-case-folding");
    return folding.caseFold(slice);
  });
}

/** A Latin or Greek letter with marks after it, or one that may have some inside it. */
const ACCENTED = /[[\p{sc=Latin}\p{sc=Greek}]&&\p{L}]\p{M}+|[[[\p{sc=Latin}\p{sc=Greek}]&&\p{L}]--\p{ASCII}]/gv;

/** Variation selectors are marks too, but no accents. */
const ACCENT = /[[\p{Mn}&&\p{sc=Inherited}]--\p{Variation_Selector}]/gv;

/** The rest of the text is not normalised, so Hangul and kana come back as they were. */
export function unaccent(text: string): string {
  return inSlices(text, (slice) =>
    slice.replace(ACCENTED, (letter) => {
      const decomposed = normalize(letter, "NFD");
      const bare = decomposed.replace(ACCENT, "");
      return bare === decomposed ? letter : bare;
    }),
  );
}

/** What is left of a control sequence that was cut short holds nothing that a reader wrote. */
const CUT_SHORT = /(?:\x1b\[|\x9b)[0-?]*/g;
const UNWANTED = /[[\p{Cc}\p{Bidi_Control}\u00ad\u180e\u200b\u2060\ufeff]--[\t\n\r]]/gv;
const ODD_SPACE = /[\p{Zs}--[ ]]/gv;

export function clean(text: string): string {
  const visible = stripEscapes(text).replace(CUT_SHORT, "");
  return inSlices(visible, (slice) => slice.replace(UNWANTED, "").replace(ODD_SPACE, " "));
}
