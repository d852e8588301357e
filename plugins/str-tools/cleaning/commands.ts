/**
 * Commands that remove differences a reader does not see or care about. `str clean` removes controls in `clean.ts`,
 * replays cursor movement in `redraws.ts`, and removes invisible characters in `invisible.ts`. The other commands
 * change letters and use `preserve-escapes.ts` to leave escape sequences intact.
 */
import { type Command, textCommand } from "nu-evergreen";
import { clean } from "./clean.ts";
import { casefold, unaccent } from "./folding.ts";
import { type NormalForm, normalize } from "./normalize.ts";
import { mapLettersOutsideEscapes } from "./preserve-escapes.ts";

const category = "Strings";

const normalizeCommand = textCommand({
  name: "str normalize",
  description: "Convert text to a Unicode normalization form",
  category,
  searchTerms: ["unicode", "nfc", "nfd", "compose", "decompose"],
  params: { "--form (-f): string@[nfc nfd nfkc nfkd] = nfc": "Normalization form" },
  returns: "string",
  selectsAllStrings: true,
  map: (text, { form }) =>
    mapLettersOutsideEscapes(text, (segment) => normalize(segment, form.toUpperCase() as NormalForm)),
  examples: [
    { description: "Compose a letter and its accent", example: '"e\\u{301}" | str normalize', result: "\u00e9" },
    { description: "Replace compatibility characters", example: "'Ｈ₂Ｏ' | str normalize --form nfkc", result: "H2O" },
  ],
});

const casefoldCommand = textCommand({
  name: "str casefold",
  description: "Apply Unicode case folding, for case-insensitive comparison",
  category,
  searchTerms: ["lowercase", "insensitive", "compare"],
  returns: "string",
  map: casefold,
  examples: [
    {
      description: "Ignore case in duplicates",
      example: "[Straße STRASSE] | str casefold | uniq",
      result: ["strasse"],
    },
  ],
});

const unaccentCommand = textCommand({
  name: "str unaccent",
  description: "Remove accents from Latin and Greek letters",
  category,
  searchTerms: ["diacritics", "accents", "search"],
  params: { "--all": "Also remove strokes (ø, ł), and Arabic and Hebrew vowel points" },
  returns: "string",
  selectsAllStrings: true,
  map: (text, { all }) => unaccent(text, all),
  examples: [
    {
      description: "Leave other scripts unchanged",
      example: "'Việt Αθήνα мой' | str unaccent",
      result: "Viet Αθηνα мой",
    },
    { description: "Remove strokes too", example: "'Wrocław, Tromsø' | str unaccent --all", result: "Wroclaw, Tromso" },
  ],
});

const cleanCommand = textCommand({
  name: "str clean",
  description:
    "Remove escape sequences and invisible characters, and replace unusual spaces with plain ones\nTabs and line endings are kept, as are the invisible characters that an emoji or a script needs.",
  category,
  searchTerms: ["sanitize", "invisible", "strip", "nbsp"],
  params: { "--redraws": "Keep only the final state of lines that are redrawn" },
  returns: "string",
  selectsAllStrings: true,
  map: (text, { redraws }) => clean(text, redraws),
  examples: [
    { description: "Clean text from a web page", example: '"ls\\u{a0}-l\\u{200b}" | str clean', result: "ls -l" },
    {
      description: "Clean every string in a table",
      example: '[[item count]; ["tea\\u{200b}" 2]] | str clean',
      result: [{ item: "tea", count: 2 }],
    },
    {
      description: "Clean a progress line",
      example: '"sent 5%\\rsent 100%" | str clean --redraws',
      result: "sent 100%",
    },
  ],
});

export const cleaningCommands: readonly Command[] = [normalizeCommand, casefoldCommand, unaccentCommand, cleanCommand];
