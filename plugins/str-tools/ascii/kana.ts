/**
 * Transliterates kana in Hepburn, doubling long vowels because ASCII has no macron. `table.ts` spells each kana, and
 * this file combines them into syllables. `wanakana` is not used: it returns `fuairu` for ファイル, and overflows the stack
 * on a long text.
 */
import { toAscii } from "./table.ts";

export const KANA: RegExp = /[\u3041-\u3096\u309d\u309e\u30a1-\u30fa\u30fc-\u30fe]/;

const CONTEXT_DEPENDENT = new Set("ーんンっッゝゞヽヾ");
const SMALL = new Set("ぁぃぅぇぉァィゥェォゃゅょャュョゎヮ");
const SMALL_GLIDE = /[ゃゅょャュョゎヮ]/;

/** The consonants that remain of a syllable when a small vowel follows it, as in loanwords (ファ is `fa`). */
const STEMS: Readonly<Record<string, string>> = {
  ...{ u: "w", i: "y", ku: "kw", gu: "gw", fu: "f", vu: "v", tsu: "ts", su: "s", zu: "z" },
  ...{ te: "t", de: "d", to: "t", do: "d" },
};

const cache = new Map<string, string>();

function transliterateSingle(kana: string): string {
  return cache.getOrInsertComputed(kana, toAscii);
}

/** Returns the syllable that a kana forms with a following small kana, or undefined if they form none. */
function transliteratePair(kana: string, small: string): string | undefined {
  const isGlide = SMALL_GLIDE.test(small);
  const [syllable, ending] = [transliterateSingle(kana), transliterateSingle(small)];
  const vowel = ending.slice(-1);
  if (/^(?:sh|ch|j)i$/.test(syllable) && (isGlide || vowel === "e")) return syllable.slice(0, -1) + vowel;
  if (/^.i$/.test(syllable) && (isGlide || vowel === "e")) return `${syllable[0]}y${vowel}`;
  // A small vowel that repeats the syllable's vowel only lengthens it.
  const stem = !isGlide && syllable.endsWith(vowel) ? undefined : STEMS[syllable];
  if (stem === undefined) return undefined;
  return isGlide && stem.endsWith("w") ? stem.slice(0, -1) + ending : stem + ending;
}

/**
 * Returns the spelling of the syllable at `at`, and its length in kana. `previous` is the spelling of the kana before
 * it, or empty if there is none.
 */
export function transliterateKanaAt(text: string, at: number, previous: string): [spelling: string, size: number] {
  const [kana, next] = [text.charAt(at), text.charAt(at + 1)];
  if (!CONTEXT_DEPENDENT.has(kana) && !SMALL.has(next)) return [transliterateSingle(kana), 1];
  const following = KANA.test(next) && !/[っッーゝゞヽヾ]/.test(next) ? transliterateSingle(next) : "";
  if (kana === "ー") return [/[aeiou]$/.exec(previous)?.[0] ?? (previous === "" ? "-" : ""), 1];
  if (kana === "ん" || kana === "ン") return [/^[aeiouy]/.test(following) ? "n'" : "n", 1];
  if (kana === "っ" || kana === "ッ") {
    // A small tsu doubles the next consonant. Without one it is a glottal stop, which Hepburn does not write.
    const doubled = /^[^aeiou]/.exec(following)?.[0].replace("c", "t");
    return [doubled ?? (/\p{L}/u.test(text.charAt(at - 1) + next) ? "" : "tsu"), 1];
  }
  // An iteration mark repeats the previous kana, voiced if the mark is voiced.
  if (/[ゝゞヽヾ]/.test(kana)) {
    const base = text
      .charAt(at - 1)
      .normalize("NFD")
      .charAt(0);
    const repeated = /[ゞヾ]/.test(kana) ? `${base}\u3099`.normalize().charAt(0) : base;
    return [previous === "" || /[ーゝゞヽヾ]/.test(base) ? previous || "-" : transliterateSingle(repeated), 1];
  }
  const joined = transliteratePair(kana, next);
  return joined === undefined ? [transliterateSingle(kana), 1] : [joined, 2];
}

/** Converts half-width kana to full width, and spacing sound marks to combining ones, so that NFC can compose them. */
export function widenKana(text: string): string {
  return text
    .replace(/[\uff66-\uff9f]+/g, (run) => run.normalize("NFKC"))
    .replace(/[゛゜](?<=[\u3041-\u30fa].)/g, (mark) => (mark === "゛" ? "\u3099" : "\u309a"));
}
