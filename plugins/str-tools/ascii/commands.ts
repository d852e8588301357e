/**
 * `str deunicode` and `str slug`. Text is first composed to NFC. `notation.ts` then rewrites numbers and formulas, and
 * `letters.ts` transliterates the rest, using the lookup in `table.ts` and the rules in `kana.ts` and `languages.ts`.
 */
import { type Command, textCommand } from "nu-evergreen";
import { checkAtLeast, invalidChoice } from "../arguments.ts";
import { deunicode } from "./deunicode.ts";
import { LANGUAGE_CODES, type Language, parseLanguage } from "./languages.ts";
import { slug } from "./slug.ts";

const category = "Strings";

const LANGUAGE_FLAG = {
  "--language (-l): string": "Use this language's spelling rules: de, da, nb, no, bg or uk",
} as const;

const complete = { language: LANGUAGE_CODES };

/** The flag declares no choices, because those would reject a region (`de-CH`) or upper case. */
function resolveLanguage(tag: string | undefined): Language | undefined {
  if (tag === undefined) return undefined;
  const language = parseLanguage(tag);
  if (language) return language;
  throw invalidChoice(`Unknown language ${JSON.stringify(tag)}`, "language", LANGUAGE_CODES);
}

const deunicodeCommand = textCommand({
  name: "str deunicode",
  description: "Transliterate text to ASCII\nA visible character with no ASCII spelling becomes `[?]`.",
  category,
  searchTerms: ["ascii", "transliterate", "romanize"],
  params: LANGUAGE_FLAG,
  complete,
  returns: "string",
  check: ({ language }) => void resolveLanguage(language),
  map: (text, { language }) => deunicode(text, resolveLanguage(language)),
  examples: [
    {
      description: "Transliterate Polish and Russian",
      example: "'Łódź, Москва' | str deunicode",
      result: "Lodz, Moskva",
    },
    {
      description: "Keep the meaning of numbers",
      example: "'1¾ m² ≠ 2 m²' | str deunicode",
      result: "1 3/4 m^2 != 2 m^2",
    },
    { description: "Use Danish spelling", example: "'Århus, Tønder' | str deunicode -l da", result: "Aarhus, Toender" },
  ],
});

const slugCommand = textCommand({
  name: "str slug",
  description:
    "Convert text to a lowercase ASCII slug for a URL\nDifferent texts can have the same slug, so check for duplicates before renaming files.",
  category,
  searchTerms: ["slugify", "url", "filename", "kebab"],
  params: {
    "--separator (-s): string = '-'": "Text to put between words",
    "--max-length: int": "Maximum length; whole words are dropped to fit",
    "--unicode": "Keep non-Latin letters",
    ...LANGUAGE_FLAG,
  },
  complete,
  returns: "string",
  check({ maxLength = 0, language }) {
    checkAtLeast(maxLength, 0, "maxLength", "--max-length");
    resolveLanguage(language);
  },
  map: (text, args) => slug(text, { ...args, language: resolveLanguage(args.language) }),
  examples: [
    { description: "Convert a title", example: "'Über 10 Brücken!' | str slug", result: "uber-10-brucken" },
    {
      description: "Use German spelling",
      example: `"Wie geht's, Jörg?" | str slug --language de`,
      result: "wie-gehts-joerg",
    },
    {
      description: "Keep the extension of a file name",
      example: "'Café Menu.tar.gz' | split row . | str slug | str join .",
      result: "cafe-menu.tar.gz",
    },
    { description: "Keep Cyrillic letters", example: "'Привет, Zoë' | str slug --unicode -s _", result: "привет_zoe" },
  ],
});

export const transliterationCommands: readonly Command[] = [deunicodeCommand, slugCommand];
