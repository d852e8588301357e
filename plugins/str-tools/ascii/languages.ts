/** Language-specific spellings, which override the general table. */

export type Language = "de" | "da" | "nb" | "bg" | "uk";

/** A spelling that applies only where the sticky pattern matches at the letter. */
export type ContextRule = readonly [where: RegExp, spelling: string];

export interface Alphabet {
  /** Keyed by lowercase letter, like `contextRules`. */
  readonly letters: Readonly<Record<string, string>>;
  readonly contextRules?: Readonly<Record<string, ContextRule>>;
}

const NORDIC = { letters: { æ: "ae", ø: "oe", å: "aa", ä: "ae", ö: "oe", ǿ: "oe", ǻ: "aa" } };

/** Follows the Transliteration Act of 2009, which also prescribes the spelling "Bulgaria". */
const BULGARIAN: Alphabet = {
  letters: { й: "y", х: "h", щ: "sht", ъ: "a", ь: "y" },
  contextRules: {
    я: [/(?<=и\p{M}?)я(?!\p{M}?\p{L})/iuy, "a"],
    ъ: [/(?<=(?<!\p{L})б)ългария(?!\p{L})/iuy, "u"],
  },
};

const STARTS_WORD = /(?<![\p{L}\p{M}]|\p{sc=Cyrillic}\p{M}?['’`])./uy;
const APOSTROPHE: ContextRule = [/(?<=\p{sc=Cyrillic}\p{M}?).\p{sc=Cyrillic}/uy, ""];

/** Follows the Cabinet of Ministers' resolution 55 of 2010. */
const UKRAINIAN: Alphabet = {
  letters: { г: "h", ґ: "g", є: "ie", и: "y", ї: "i", й: "i", ь: "", ю: "iu", я: "ia" },
  contextRules: {
    ...{ є: [STARTS_WORD, "ye"], ї: [STARTS_WORD, "yi"], й: [STARTS_WORD, "y"] },
    ...{ ю: [STARTS_WORD, "yu"], я: [STARTS_WORD, "ya"] },
    // зг is `zgh`, because `zh` stands for ж.
    г: [/(?<=з)г/iuy, "gh"],
    ...{ "'": APOSTROPHE, "’": APOSTROPHE, ʼ: APOSTROPHE, "`": APOSTROPHE },
  },
};

export const ALPHABETS: Readonly<Record<Language, Alphabet>> = {
  de: { letters: { ä: "ae", ö: "oe", ü: "ue" } },
  da: NORDIC,
  nb: NORDIC,
  bg: BULGARIAN,
  uk: UKRAINIAN,
};

export const LANGUAGE_CODES: readonly string[] = ["de", "da", "nb", "no", "bg", "uk"];

/** Parses a language tag such as `de`, `DE-ch` or `uk_UA.UTF-8`. */
export function parseLanguage(tag: string): Language | undefined {
  const [code = ""] = tag.toLowerCase().split(/[-_]/);
  if (code === "no") return "nb";
  return LANGUAGE_CODES.includes(code) ? (code as Language) : undefined;
}
