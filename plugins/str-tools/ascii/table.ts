/** The ASCII spelling of a single character, without regard to its context. */

let library: typeof import("any-ascii") | undefined;

export const UNKNOWN = "[?]";

/** Overrides for characters whose spelling in `any-ascii` is empty or changes the meaning. */
const CORRECTIONS: Readonly<Record<string, string>> = {
  ...{ "↔": "<->", "⟷": "<->", "⇔": "<=>", "⟺": "<=>", "⇐": "<==", "⟸": "<==", "⇒": "=>", "⟹": "=>" },
  ...{ "≶": "<>", "≷": "><", "≸": "!<>", "≹": "!><", "≟": "?=", "≆": "!=", "≒": "~=", "≓": "~=" },
  ...{ "℃": "degC", "℉": "degF", "‰": "permille", "‱": "permyriad" },
  // The danda, a lone ieung, alef and tatweel
  ...{ "\u0964": ".", "\u3147": "ng", "\u0627": "a", "\u0640": "-" },
  ...{ "\x85": "\n", "\u2028": "\n", "\u2029": "\n" },
};

const INVISIBLE = /[\p{Mn}\p{Me}\p{Cc}\p{Cf}\p{Default_Ignorable_Code_Point}]/u;

/** Letters that only carry a vowel, lengthen a stroke or mark a tone, and the skin and hair modifiers of emoji. */
const SILENT =
  /[\u0640\u06e5\u06e6\u0787\u07d1\u08ad\u08c9\u0a72\u0a73\u0e45\u0ead\u0f68\u110b\u1147\u1843\u1900\u1970-\u1974\u1980\u1981\u19c8\u19c9\u1a15\u1a4b\u1bc0\u1bc1\u1c23\u1c79\u1c7b\u1c7c\uaaae\uaaaf\p{Emoji_Modifier}\u{1f9b0}-\u{1f9b3}]/u;

const ARROW = /[\u2190-\u21ff\u2794-\u27bf\u27f0-\u27ff\u2900-\u297f]/;
const NEGATION = "\u0338";

/** Whether the character adds nothing to the spelling of the word that contains it. */
export function isSilent(character: string): boolean {
  return SILENT.test(character) || (/\p{Mc}/u.test(character) && toAscii(character) === UNKNOWN);
}

export function toAscii(character: string): string {
  const corrected = CORRECTIONS[character];
  if (corrected !== undefined) return corrected;
  const [base = "", mark] = character.normalize("NFD");
  if (mark === NEGATION) return `!${toAscii(base)}`;
  // Loaded on first use, because the table is half a megabyte.
  library ??= require("any-ascii") as typeof import("any-ascii");
  const spelling = library.default(character);
  if (spelling === "") return INVISIBLE.test(character) ? "" : UNKNOWN;
  // The library spells arrows as `<` and `>`, which would read as comparisons.
  if (ARROW.test(character)) return spelling.replace(/^<$/, "<-").replace(/^>$/, "->");
  // The library starts each syllable with a capital, though Hangul has no case.
  return /\p{sc=Hangul}/u.test(character) ? spelling.toLowerCase() : spelling;
}
