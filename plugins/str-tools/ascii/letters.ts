/** Transliterates characters to ASCII, taking the neighbouring characters into account. */
import { checkpoint } from "#text";
import { TextRewriter } from "../cleaning/preserve-escapes.ts";
import { KANA, transliterateKanaAt } from "./kana.ts";
import { ALPHABETS, type ContextRule, type Language } from "./languages.ts";
import { isSilent, toAscii, UNKNOWN } from "./table.ts";

export interface LetterOptions {
  readonly language: Language | undefined;
  /** Omits the punctuation in some spellings, such as the `'` for ь, so that a slug does not split the word there. */
  readonly omitSigns: boolean;
}

interface Entry {
  readonly text: string;
  readonly contextRule?: ContextRule | undefined;
  /** Selects the rule by which the surrounding text can change the spelling. */
  readonly kind: "fixed" | "capital" | "unit" | "kana" | "ditto" | "silent";
}

function createEntry(character: string, { language, omitSigns }: LetterOptions): Entry {
  const lower = character.toLowerCase();
  const matchCase = (override: string): string =>
    lower === character ? override : override.charAt(0).toUpperCase() + override.slice(1);
  const alphabet = language && ALPHABETS[language];
  const override = alphabet?.letters[lower];
  const rule = alphabet?.contextRules?.[lower];
  let text = override === undefined ? toAscii(character) : matchCase(override);
  if (KANA.test(character)) return { text, kind: "kana" };
  if (character === "μ" || character === "Ω") return { text, kind: "unit" };
  if (character === "々") return { text, kind: "ditto" };
  if (isSilent(character)) return { text, kind: "silent" };
  if (omitSigns && text !== UNKNOWN && /[\p{L}\p{M}]/u.test(character)) text = text.replace(/[^a-z\d ]/gi, "");
  const contextRule = rule && ([rule[0], matchCase(rule[1])] as const);
  const hasLowercase = /[a-z]/.test(text + (contextRule?.[1] ?? ""));
  return { text, contextRule, kind: /[\p{Lu}ß]/u.test(character) && hasLowercase ? "capital" : "fixed" };
}

const MAX_CACHE_ENTRIES = 1 << 14;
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
export function transliterateLetters(text: string, options: LetterOptions): string {
  if (!/[^\0-\x7f]/.test(text)) return text;
  const cache = caches.getOrInsertComputed(`${options.language} ${options.omitSigns}`, () => new Map());
  const rewriter = new TextRewriter(text);
  const { plain } = rewriter;
  const contextRules = options.language && ALPHABETS[options.language].contextRules;
  let previous = "";
  let previousWasKana = false;
  for (let at = 0; at < plain.length; ) {
    const codePoint = plain.codePointAt(at) as number;
    if (codePoint < 0x80 && !contextRules?.[plain.charAt(at)]) {
      if ((++at & 0xfff) === 0) checkpoint(0xfff);
      previous = "";
      continue;
    }
    if (cache.size === MAX_CACHE_ENTRIES) cache.clear();
    let entry = cache.get(codePoint);
    if (!entry) {
      entry = createEntry(String.fromCodePoint(codePoint), options);
      cache.set(codePoint, entry);
    }
    let size = codePoint > 0xffff ? 2 : 1;
    let ascii = entry.contextRule && matchesAt(entry.contextRule[0], plain, at) ? entry.contextRule[1] : entry.text;
    if (entry.kind === "kana") [ascii, size] = transliterateKanaAt(plain, at, previousWasKana ? previous : "");
    else if (entry.kind === "capital" && matchesAt(IN_CAPITALS, plain, at)) ascii = ascii.toUpperCase();
    else if (entry.kind === "unit" && matchesAt(UNIT, plain, at)) ascii = plain[at] === "μ" ? "u" : "Ohm";
    else if (entry.kind === "ditto" && /\w/.test(previous)) ascii = previous;
    else if (entry.kind === "silent" && (previous !== "" || /\p{L}|\p{M}/u.test(plain.charAt(at + size)))) ascii = "";
    if (options.omitSigns && entry.kind !== "fixed") ascii = ascii.replace(/['-]/g, "");
    rewriter.replace(at, at + size, ascii);
    at += size;
    previous = ascii || previous;
    previousWasKana = entry.kind === "kana";
  }
  return rewriter.finish();
}
