/**
 * Kana in Hepburn, with long vowels doubled for want of a macron. The spelling of each kana is the table's, and this
 * joins them. (`wanakana` gives `fuairu` for ファイル, and runs out of stack on a long text.)
 */
import { spellingOf } from "./table.ts";

export const KANA: RegExp = /[\u3041-\u3096\u309d\u309e\u30a1-\u30fa\u30fc-\u30fe]/;

const DEPENDENT = new Set("ーんンっッゝゞヽヾ");
const SMALL = new Set("ぁぃぅぇぉァィゥェォゃゅょャュョゎヮ");
const SMALL_GLIDE = /[ゃゅょャュョゎヮ]/;

/** What is left of a syllable before a small vowel, in the sounds of loanwords. */
const STEMS: Readonly<Record<string, string>> = {
  ...{ u: "w", i: "y", ku: "kw", gu: "gw", fu: "f", vu: "v", tsu: "ts", su: "s", zu: "z" },
  ...{ te: "t", de: "d", to: "t", do: "d" },
};

const singles = new Map<string, string>();

function single(kana: string): string {
  return singles.getOrInsertComputed(kana, spellingOf);
}

/** A kana and a small one as one syllable, if they make one. */
function pair(kana: string, small: string): string | undefined {
  const isGlide = SMALL_GLIDE.test(small);
  const [syllable, ending] = [single(kana), single(small)];
  const vowel = ending.slice(-1);
  if (/^(?:sh|ch|j)i$/.test(syllable) && (isGlide || vowel === "e")) return syllable.slice(0, -1) + vowel;
  if (/^.i$/.test(syllable) && (isGlide || vowel === "e")) return `${syllable[0]}y${vowel}`;
  // A small vowel that repeats the syllable's own draws it out.
  const stem = !isGlide && syllable.endsWith(vowel) ? undefined : STEMS[syllable];
  if (stem === undefined) return undefined;
  return isGlide && stem.endsWith("w") ? stem.slice(0, -1) + ending : stem + ending;
}

/** A syllable's spelling, and how many kana it takes. `last` is the spelling of the kana before it, if there is one. */
export function kanaAt(text: string, at: number, last: string): [spelling: string, size: number] {
  const [kana, next] = [text.charAt(at), text.charAt(at + 1)];
  if (!DEPENDENT.has(kana) && !SMALL.has(next)) return [single(kana), 1];
  const following = KANA.test(next) && !/[っッーゝゞヽヾ]/.test(next) ? single(next) : "";
  if (kana === "ー") return [/[aeiou]$/.exec(last)?.[0] ?? (last === "" ? "-" : ""), 1];
  if (kana === "ん" || kana === "ン") return [/^[aeiouy]/.test(following) ? "n'" : "n", 1];
  if (kana === "っ" || kana === "ッ") {
    // It doubles a consonant. With none, it is a catch in the voice, which Hepburn does not write.
    const doubled = /^[^aeiou]/.exec(following)?.[0].replace("c", "t");
    return [doubled ?? (/\p{L}/u.test(text.charAt(at - 1) + next) ? "" : "tsu"), 1];
  }
  if (/[ゝゞヽヾ]/.test(kana)) {
    const base = text
      .charAt(at - 1)
      .normalize("NFD")
      .charAt(0);
    const repeated = /[ゞヾ]/.test(kana) ? `${base}\u3099`.normalize().charAt(0) : base;
    return [last === "" || /[ーゝゞヽヾ]/.test(base) ? last || "-" : single(repeated), 1];
  }
  const joined = pair(kana, next);
  return joined === undefined ? [single(kana), 1] : [joined, 2];
}

/** Half-width kana as full-width ones, and spacing sound marks as combining ones, ready to be composed. */
export function widenKana(text: string): string {
  return text
    .replace(/[\uff66-\uff9f]+/g, (run) => run.normalize("NFKC"))
    .replace(/[゛゜](?<=[\u3041-\u30fa].)/g, (mark) => (mark === "゛" ? "\u3099" : "\u309a"));
}
