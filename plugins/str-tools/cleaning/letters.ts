/** Changes that make two spellings of a word compare equal. */
import { inSlices } from "../output.ts";
import { normalize } from "./normalize.ts";
import { outsideEscapes, respell } from "./rewrite.ts";

let folding: typeof import("unicode-case-folding") | undefined;

function fold(text: string): string {
  // The library makes garbage for each character.
  if (!/\P{ASCII}/u.test(text)) return text.toLowerCase();
  folding ??= require("unicode-case-folding") as typeof import("unicode-case-folding");
  return folding.caseFold(text);
}

export function casefold(text: string): string {
  return respell(text, (stretch) => inSlices(stretch, fold));
}

/** A Latin or Greek letter with marks after it, or one that may have some inside it. */
const ACCENTED = /[[\p{sc=Latin}\p{sc=Greek}]&&\p{L}]\p{M}+|[[[\p{sc=Latin}\p{sc=Greek}]&&\p{L}]--\p{ASCII}]/gv;

/** Variation selectors are marks too, but no accents. */
const ACCENT = /[[\p{Mn}&&\p{sc=Inherited}]--\p{Variation_Selector}]/gv;

/** The rest of the text is not normalised, so Hangul and kana come back as they were. */
function withoutAccents(text: string): string {
  return text.replace(ACCENTED, (letter) => {
    const decomposed = normalize(letter, "NFD");
    const bare = decomposed.replace(ACCENT, "");
    return bare === decomposed ? letter : bare;
  });
}

/** Unicode does not decompose these. A test holds them to the letters that it names for a stroke or a bar. */
const STROKED = "ȺⱥɃƀƂƃȻȼꞒꞓĐđƋƌꟇꟈɆɇꬳꞘꞙǤǥꞠꞡĦħƗɨɈɉꝀꝁꝂꝃꝄꝅꞢꞣŁłȽƚⱠⱡꝈꝉꞤꞥØøɵꝊꝋⱣᵽꝐꝑꝖꝗꝘꝙɌɍꞦꞧꞨꞩꟉꟊꟌꟍŦŧȾⱦɄʉꞸꞹꝞꝟɎɏƵƶ";
const UNSTROKED = "AaBbBbCcCcDdDdDdEeeFfGgGgHhIiJjKkKkKkKkLlLlLlLlNnOooOoPpPpQqQqRrRrSsSsSsTtTtUuUuVvYyZz";
const STROKE = new RegExp(`[${STROKED}]`, "g");

/** Vowel points and the marks of chanting. Hamza and madda stay: with them, a letter is another letter. */
const POINT = /[[\p{Mn}&&[\u0591-\u06ff\u0897-\u08ff\ufb1e]]--[\u0653-\u0655]]/gv;
const POINTED_HEBREW = /[\ufb1d\ufb1f\ufb2a-\ufb4e]/g;

function withoutAnyMarks(text: string): string {
  const unpointed = text.replace(POINTED_HEBREW, (letter) => letter.normalize("NFD")).replace(POINT, "");
  return withoutAccents(unpointed).replace(STROKE, (letter) => UNSTROKED.charAt(STROKED.indexOf(letter)));
}

export function unaccent(text: string, all = false): string {
  return outsideEscapes(text, (stretch) => inSlices(stretch, all ? withoutAnyMarks : withoutAccents));
}
