/** Case folding and accent removal, which make different spellings of a word compare equal. */
import { mapSlices } from "../string-builder.ts";
import { normalize } from "./normalize.ts";
import { mapLettersOutsideEscapes, mapOutsideEscapes } from "./preserve-escapes.ts";

let folding: typeof import("unicode-case-folding") | undefined;

function fold(text: string): string {
  // Fast path for ASCII, because the library allocates for every character.
  if (!/\P{ASCII}/u.test(text)) return text.toLowerCase();
  folding ??= require("unicode-case-folding") as typeof import("unicode-case-folding");
  return folding.caseFold(text);
}

export function casefold(text: string): string {
  return mapLettersOutsideEscapes(text, (segment) => mapSlices(segment, fold));
}

/** A Latin or Greek letter that is followed by combining marks, or that may be precomposed with some. */
const ACCENTED = /[[\p{sc=Latin}\p{sc=Greek}]&&\p{L}]\p{M}+|[[[\p{sc=Latin}\p{sc=Greek}]&&\p{L}]--\p{ASCII}]/gv;

/** Excludes variation selectors, which are combining marks but not accents. */
const ACCENT = /[[\p{Mn}&&\p{sc=Inherited}]--\p{Variation_Selector}]/gv;

/** Decomposes only the accented letters, so that Hangul and kana are returned unchanged. */
function removeAccents(text: string): string {
  return text.replace(ACCENTED, (letter) => {
    const decomposed = normalize(letter, "NFD");
    const bare = decomposed.replace(ACCENT, "");
    return bare === decomposed ? letter : bare;
  });
}

/**
 * Letters with a stroke or bar, which Unicode does not decompose. A test checks the list against their Unicode names.
 */
const STROKED = "ȺⱥɃƀƂƃȻȼꞒꞓĐđƋƌꟇꟈɆɇꬳꞘꞙǤǥꞠꞡĦħƗɨɈɉꝀꝁꝂꝃꝄꝅꞢꞣŁłȽƚⱠⱡꝈꝉꞤꞥØøɵꝊꝋⱣᵽꝐꝑꝖꝗꝘꝙɌɍꞦꞧꞨꞩꟉꟊꟌꟍŦŧȾⱦɄʉꞸꞹꝞꝟɎɏƵƶ";
const UNSTROKED = "AaBbBbCcCcDdDdDdEeeFfGgGgHhIiJjKkKkKkKkLlLlLlLlNnOooOoPpPpQqQqRrRrSsSsSsTtTtUuUuVvYyZz";
const STROKE = new RegExp(`[${STROKED}]`, "g");

/**
 * Arabic and Hebrew vowel points and cantillation marks. Hamza and madda are excluded, because they form new letters.
 */
const VOWEL_POINT = /[[\p{Mn}&&[\u0591-\u06ff\u0897-\u08ff\ufb1e]]--[\u0653-\u0655]]/gv;
const POINTED_HEBREW = /[\ufb1d\ufb1f\ufb2a-\ufb4e]/g;

function removeAllMarks(text: string): string {
  const unpointed = text.replace(POINTED_HEBREW, (letter) => letter.normalize("NFD")).replace(VOWEL_POINT, "");
  return removeAccents(unpointed).replace(STROKE, (letter) => UNSTROKED.charAt(STROKED.indexOf(letter)));
}

export function unaccent(text: string, all = false): string {
  return mapOutsideEscapes(text, (segment) => mapSlices(segment, all ? removeAllMarks : removeAccents));
}
