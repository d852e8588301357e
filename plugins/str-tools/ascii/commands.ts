import { type Command, textCommand } from "nu-evergreen";
import { checkAtLeast, notAChoice } from "../arguments.ts";
import { deunicode } from "./deunicode.ts";
import { LANGUAGE_CODES, type Language, languageOf } from "./languages.ts";
import { slug } from "./slug.ts";

const category = "Strings";

const LANGUAGE = {
  "--language (-l): string": "Spell as this language does: de, da, nb, no, bg or uk, with or without a region",
} as const;

const complete = { language: LANGUAGE_CODES };

/** Not declared as choices, which could take neither regions nor capitals. */
function languageNamed(given: string | undefined): Language | undefined {
  if (given === undefined) return undefined;
  const language = languageOf(given);
  if (language) return language;
  throw notAChoice(`Unknown language ${JSON.stringify(given)}`, "language", LANGUAGE_CODES);
}

const deunicodeCommand = textCommand({
  name: "str deunicode",
  description: "Transliterate text to ASCII\nA visible character that has no spelling leaves `[?]`.",
  category,
  searchTerms: ["ascii", "transliterate", "romanize"],
  params: LANGUAGE,
  complete,
  returns: "string",
  check: ({ language }) => void languageNamed(language),
  map: (text, { language }) => deunicode(text, languageNamed(language)),
  examples: [
    { description: "Any script", example: "'Łódź, Москва' | str deunicode", result: "Lodz, Moskva" },
    {
      description: "Numbers keep their meaning",
      example: "'1¾ m² ≠ 2 m²' | str deunicode",
      result: "1 3/4 m^2 != 2 m^2",
    },
    { description: "As Danish has it", example: "'Århus, Tønder' | str deunicode -l da", result: "Aarhus, Toender" },
  ],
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
    ...LANGUAGE,
  },
  complete,
  returns: "string",
  check({ maxLength = 0, language }) {
    checkAtLeast(maxLength, 0, "maxLength", "--max-length");
    languageNamed(language);
  },
  map: (text, args) => slug(text, { ...args, language: languageNamed(args.language) }),
  examples: [
    { description: "A title", example: "'Über 10 Brücken!' | str slug", result: "uber-10-brucken" },
    { description: "In German", example: `"Wie geht's, Jörg?" | str slug --language de`, result: "wie-gehts-joerg" },
    { description: "Keep the script", example: "'Привет, Zoë' | str slug --unicode -s _", result: "привет_zoe" },
  ],
});

export const ascii: readonly Command[] = [deunicodeCommand, slugCommand];
