/** The letters that a language spells in its own way. */

export type Language = "de" | "da" | "nb" | "bg" | "uk";

/** A spelling that holds only where a sticky pattern matches at the letter. */
export type Exception = readonly [where: RegExp, spelling: string];

export interface Alphabet {
  /** By lower-case letter, as are the exceptions. */
  readonly letters: Readonly<Record<string, string>>;
  readonly exceptions?: Readonly<Record<string, Exception>>;
}

const NORDIC = { letters: { æ: "ae", ø: "oe", å: "aa", ä: "ae", ö: "oe", ǿ: "oe", ǻ: "aa" } };

/** By the Transliteration Act of 2009, which also fixes the country's own name. */
const BULGARIAN: Alphabet = {
  letters: { й: "y", х: "h", щ: "sht", ъ: "a", ь: "y" },
  exceptions: {
    я: [/(?<=и\p{M}?)я(?!\p{M}?\p{L})/iuy, "a"],
    ъ: [/(?<=(?<!\p{L})б)ългария(?!\p{L})/iuy, "u"],
  },
};

const STARTS_WORD = /(?<![\p{L}\p{M}]|\p{sc=Cyrillic}\p{M}?['’`])./uy;
const APOSTROPHE: Exception = [/(?<=\p{sc=Cyrillic}\p{M}?).\p{sc=Cyrillic}/uy, ""];

/** By the Cabinet of Ministers' resolution 55 of 2010. */
const UKRAINIAN: Alphabet = {
  letters: { г: "h", ґ: "g", є: "ie", и: "y", ї: "i", й: "i", ь: "", ю: "iu", я: "ia" },
  exceptions: {
    ...{ є: [STARTS_WORD, "ye"], ї: [STARTS_WORD, "yi"], й: [STARTS_WORD, "y"] },
    ...{ ю: [STARTS_WORD, "yu"], я: [STARTS_WORD, "ya"] },
    // As `zh`, зг would read as ж.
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

/** Of a tag such as `de`, `DE-ch` or `uk_UA.UTF-8`. */
export function languageOf(tag: string): Language | undefined {
  const [code = ""] = tag.toLowerCase().split(/[-_]/);
  if (code === "no") return "nb";
  return LANGUAGE_CODES.includes(code) ? (code as Language) : undefined;
}
