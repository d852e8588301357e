import { type Command, textCommand } from "nu-evergreen";
import { checkAtLeast } from "../arguments.ts";
import { casefold, clean, unaccent } from "./clean.ts";
import { type Form, normalize } from "./normalize.ts";
import { deunicode, slug } from "./transliterate.ts";

const category = "Strings";

const normalizeCommand = textCommand({
  name: "str normalize",
  description: "Put text into a Unicode normal form",
  category,
  searchTerms: ["unicode", "nfc", "nfd", "compose", "decompose"],
  params: { "--form (-f): string@[nfc nfd nfkc nfkd] = nfc": "The form" },
  returns: "string",
  map: (text, { form }) => normalize(text, form.toUpperCase() as Form),
  examples: [
    { description: "Join a letter and its accent", example: '"e\\u{301}" | str normalize', result: "\u00e9" },
    { description: "Undo compatibility forms", example: "'Ｈ₂Ｏ' | str normalize --form nfkc", result: "H2O" },
  ],
});

const casefoldCommand = textCommand({
  name: "str casefold",
  description: "Fold case, to make a key for comparing, joining and grouping",
  category,
  searchTerms: ["lowercase", "insensitive", "compare"],
  returns: "string",
  map: casefold,
  examples: [{ description: "One street", example: "[Straße STRASSE] | str casefold | uniq", result: ["strasse"] }],
});

const unaccentCommand = textCommand({
  name: "str unaccent",
  description:
    "Drop the accents from Latin and Greek letters\nLetters such as ø and ł have no separate accent, and stay; `str deunicode` changes those.",
  category,
  searchTerms: ["diacritics", "accents", "search"],
  returns: "string",
  map: unaccent,
  examples: [
    { description: "Other scripts keep theirs", example: "'Việt Αθήνα мой' | str unaccent", result: "Viet Αθηνα мой" },
  ],
});

const deunicodeCommand = textCommand({
  name: "str deunicode",
  description: "Transliterate text to ASCII",
  category,
  searchTerms: ["ascii", "transliterate", "romanize"],
  returns: "string",
  map: deunicode,
  examples: [{ description: "Any script", example: "'Łódź, Москва' | str deunicode", result: "Lodz, Moskva" }],
});

const slugCommand = textCommand({
  name: "str slug",
  description: "Make a name for a URL or a file: lower-case ASCII words, joined",
  category,
  searchTerms: ["slugify", "url", "filename", "kebab"],
  params: {
    "--separator (-s): string = '-'": "What goes between words",
    "--max-length: int": "The most characters; whole words are dropped to fit",
    "--unicode": "Keep letters that are not Latin",
  },
  returns: "string",
  check: ({ maxLength = 0 }) => checkAtLeast(maxLength, 0, "maxLength", "--max-length"),
  map: slug,
  examples: [
    { description: "A title", example: "'Über 10 Brücken!' | str slug", result: "uber-10-brucken" },
    { description: "Keep the script", example: "'Привет, Zoë' | str slug --unicode -s _", result: "привет_zoe" },
  ],
});

const cleanCommand = textCommand({
  name: "str clean",
  description:
    "Remove escape sequences and invisible characters, and make every space a plain one\nTabs, line endings and the joiners that emoji and scripts need stay.",
  category,
  searchTerms: ["sanitize", "invisible", "strip", "nbsp"],
  returns: "string",
  map: clean,
  examples: [{ description: "Pasted from a web page", example: '"ls\\u{a0}-l\\u{200b}" | str clean', result: "ls -l" }],
});

export const cleaning: readonly Command[] = [
  normalizeCommand,
  casefoldCommand,
  unaccentCommand,
  deunicodeCommand,
  slugCommand,
  cleanCommand,
];
