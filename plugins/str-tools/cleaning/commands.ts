import { type Command, textCommand } from "nu-evergreen";
import { clean } from "./clean.ts";
import { casefold, unaccent } from "./letters.ts";
import { type Form, normalize } from "./normalize.ts";
import { respell } from "./rewrite.ts";

const category = "Strings";

const normalizeCommand = textCommand({
  name: "str normalize",
  description: "Put text into a Unicode normal form",
  category,
  searchTerms: ["unicode", "nfc", "nfd", "compose", "decompose"],
  params: { "--form (-f): string@[nfc nfd nfkc nfkd] = nfc": "The form" },
  returns: "string",
  map: (text, { form }) => respell(text, (stretch) => normalize(stretch, form.toUpperCase() as Form)),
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
    "Drop the accents from Latin and Greek letters\nLetters such as ø and ł have no separate accent, and stay unless you give `--all`.",
  category,
  searchTerms: ["diacritics", "accents", "search"],
  params: { "--all": "Also drop strokes, and Arabic and Hebrew vowel points" },
  returns: "string",
  map: (text, { all }) => unaccent(text, all),
  examples: [
    { description: "Other scripts keep theirs", example: "'Việt Αθήνα мой' | str unaccent", result: "Viet Αθηνα мой" },
    { description: "Strokes too", example: "'Wrocław, Tromsø' | str unaccent --all", result: "Wroclaw, Tromso" },
  ],
});

const cleanCommand = textCommand({
  name: "str clean",
  description:
    "Remove escape sequences and invisible characters, and make every space a plain one\nTabs and line endings stay, and so do the joiners, selectors and tags that an emoji or a script needs. Overstrikes become their letter.",
  category,
  searchTerms: ["sanitize", "invisible", "strip", "nbsp"],
  params: { "--redraws": "Keep only what a terminal would finally show of lines that are drawn over" },
  returns: "string",
  map: (text, { redraws }) => clean(text, redraws),
  examples: [
    { description: "Pasted from a web page", example: '"ls\\u{a0}-l\\u{200b}" | str clean', result: "ls -l" },
    { description: "A progress line", example: '"sent 5%\\rsent 100%" | str clean --redraws', result: "sent 100%" },
  ],
});

export const cleaning: readonly Command[] = [normalizeCommand, casefoldCommand, unaccentCommand, cleanCommand];
