/** Transliterates characters to ASCII, taking the neighbouring characters into account. */
import { checkpoint } from "#text";
import { Rewrite } from "../cleaning/rewrite.ts";
import { KANA, kanaAt } from "./kana.ts";
import { ALPHABETS, type Exception, type Language } from "./languages.ts";
import { isSilent, spellingOf, UNKNOWN } from "./table.ts";

export interface Spelling {
  readonly language: Language | undefined;
  /** Omits the punctuation in some spellings, such as the `'` for ь, so that a slug does not split the word there. */
  readonly bare: boolean;
}

interface Entry {
  readonly text: string;
  readonly exception?: Exception | undefined;
  /** Selects the rule by which the surrounding text can change the spelling. */
  readonly kind: "fixed" | "capital" | "unit" | "kana" | "ditto" | "silent";
}

function entryOf(character: string, { language, bare }: Spelling): Entry {
  const lower = character.toLowerCase();
  const inCase = (own: string): string => (lower === character ? own : own.charAt(0).toUpperCase() + own.slice(1));
  const alphabet = language && ALPHABETS[language];
  const own = alphabet?.letters[lower];
  const other = alphabet?.exceptions?.[lower];
  let text = own === undefined ? spellingOf(character) : inCase(own);
  if (KANA.test(character)) return { text, kind: "kana" };
  if (character === "μ" || character === "Ω") return { text, kind: "unit" };
  if (character === "々") return { text, kind: "ditto" };
  if (isSilent(character)) return { text, kind: "silent" };
  if (bare && text !== UNKNOWN && /[\p{L}\p{M}]/u.test(character)) text = text.replace(/[^a-z\d ]/gi, "");
  const exception = other && ([other[0], inCase(other[1])] as const);
  const hasSmallLetters = /[a-z]/.test(text + (exception?.[1] ?? ""));
  return { text, exception, kind: /[\p{Lu}ß]/u.test(character) && hasSmallLetters ? "capital" : "fixed" };
}

const CACHE_SIZE = 1 << 14;
const caches = new Map<string, Map<number, Entry>>();

/**
 * Matches at a capital letter in an all-capitals word, where Ж is `ZH` and not `Zh`. A one-letter word follows the
 * words beside it. Most texts have no capital ß, so ß counts as a capital after two others.
 */
const IN_CAPITALS = new RegExp(
  [
    String.raw`(?<!\p{Ll})\p{Lu}[\p{M}'’ʼ]{0,2}\p{Lu}`,
    String.raw`(?<=\p{Lu}[\p{M}'’ʼ]{0,2})\p{Lu}(?!\p{M}{0,2}[\p{Ll}--ß])`,
    String.raw`(?<=\p{Lu}{2})(?:ß(?!\p{Ll})|\p{Lu})|(?<=\p{Lu})ß\p{Lu}`,
    String.raw`(?<!\p{L})\p{Lu} \p{Lu}{2}|(?<=\p{Lu}{2},? )\p{Lu}(?! ?\p{L}?\p{Ll})`,
  ].join("|"),
  "vy",
);

/** Matches μ and Ω in units. Read as Greek letters, those of `5 μm` and `10 kΩ` would become `mm` and `kO`. */
const UNIT = /(?<!\p{sc=Greek})μ[A-Za-z]|(?<=\d ?)μΩ|(?<=\d ?μ?|[kMGmµ])Ω(?!\p{L})/uy;

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

/** The text must be in NFC with full-width kana, as `compose` returns it. */
export function spellLetters(text: string, spelling: Spelling): string {
  if (!/[^\0-\x7f]/.test(text)) return text;
  const cache = caches.getOrInsertComputed(`${spelling.language} ${spelling.bare}`, () => new Map());
  const rewrite = new Rewrite(text);
  const { plain } = rewrite;
  const exceptions = spelling.language && ALPHABETS[spelling.language].exceptions;
  let last = "";
  let lastWasKana = false;
  for (let at = 0; at < plain.length; ) {
    const point = plain.codePointAt(at) as number;
    if (point < 0x80 && !exceptions?.[plain.charAt(at)]) {
      if ((++at & 0xfff) === 0) checkpoint(0xfff);
      last = "";
      continue;
    }
    if (cache.size === CACHE_SIZE) cache.clear();
    let entry = cache.get(point);
    if (!entry) {
      entry = entryOf(String.fromCodePoint(point), spelling);
      cache.set(point, entry);
    }
    let size = point > 0xffff ? 2 : 1;
    let spelt = entry.exception && matchesAt(entry.exception[0], plain, at) ? entry.exception[1] : entry.text;
    if (entry.kind === "kana") [spelt, size] = kanaAt(plain, at, lastWasKana ? last : "");
    else if (entry.kind === "capital" && matchesAt(IN_CAPITALS, plain, at)) spelt = spelt.toUpperCase();
    else if (entry.kind === "unit" && matchesAt(UNIT, plain, at)) spelt = plain[at] === "μ" ? "u" : "Ohm";
    else if (entry.kind === "ditto" && /\w/.test(last)) spelt = last;
    else if (entry.kind === "silent" && (last !== "" || /\p{L}|\p{M}/u.test(plain.charAt(at + size)))) spelt = "";
    if (spelling.bare && entry.kind !== "fixed") spelt = spelt.replace(/['-]/g, "");
    rewrite.replace(at, at + size, spelt);
    at += size;
    last = spelt || last;
    lastWasKana = entry.kind === "kana";
  }
  return rewrite.finish();
}
