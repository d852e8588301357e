/** Commands that show what a string consists of: its grapheme clusters, words, code points and invisible characters. */
import { type ArgsOf, type Command, textCommand } from "nu-evergreen";
import { getWidthMeasurer, splitGraphemes, splitUnicode10Graphemes } from "#text";
import { AMBIGUOUS_WIDE_FLAG, invalidArgument } from "../arguments.ts";
import { locate } from "../layout/locate.ts";
import { listHandlers } from "../long-lists.ts";
import { inspect } from "./inspect.ts";
import { reveal } from "./reveal.ts";
import { splitWords } from "./words.ts";

const category = "Strings";

const GRAPHEMES_PARAMS = { "--unicode-10": "Use the rules of Unicode 10" } as const;

const graphemesCommand = textCommand({
  name: "str graphemes",
  description: "Split text into grapheme clusters (user-perceived characters)",
  category,
  searchTerms: ["clusters", "characters", "split", "emoji"],
  params: GRAPHEMES_PARAMS,
  returns: "list<string>",
  ...listHandlers((text, { unicode10 }: ArgsOf<typeof GRAPHEMES_PARAMS>) =>
    unicode10 ? splitUnicode10Graphemes(text) : splitGraphemes(text),
  ),
  examples: [{ description: "Keep a flag whole", example: "'né🇧🇷' | str graphemes", result: ["n", "é", "🇧🇷"] }],
});

const wordsCommand = textCommand({
  name: "str words",
  description: "Split text into words, dropping spaces, punctuation and escape sequences",
  category,
  searchTerms: ["split", "tokenize", "segment"],
  returns: "list<string>",
  ...listHandlers(splitWords),
  examples: [
    {
      description: "Split English and Hindi",
      example: `"Don't pay 1.50, मित्र!" | str words`,
      result: ["Don't", "pay", "1.50", "मित्र"],
    },
  ],
});

const LOCATE_PARAMS = {
  "text: string": "Text to search for",
  "--unit (-u): string@[graphemes cells bytes] = graphemes": "Unit of the positions",
  ...AMBIGUOUS_WIDE_FLAG,
} as const;

const locateCommand = textCommand({
  name: "str locate",
  description:
    "Return the zero-based position of every match\nMatches cover whole grapheme clusters and do not overlap. Escape sequences count only as bytes.",
  category,
  searchTerms: ["find", "index", "search", "position"],
  params: LOCATE_PARAMS,
  returns: "list<int>",
  check({ text }) {
    if (text === "") throw invalidArgument("The text to search for cannot be empty", "text");
  },
  ...listHandlers((haystack, { text, unit, ambiguousWide }: ArgsOf<typeof LOCATE_PARAMS>) =>
    locate(haystack, text, unit, getWidthMeasurer(ambiguousWide)),
  ),
  examples: [
    { description: "Count characters", example: "'山-川-海' | str locate '-'", result: [1, 3] },
    { description: "Count terminal columns", example: "'山-川-海' | str locate '-' --unit cells", result: [2, 5] },
  ],
});

const inspectCommand = textCommand({
  name: "str inspect",
  description: "Show the code points, names and width of each grapheme cluster",
  category,
  searchTerms: ["unicode", "code points", "names", "debug"],
  params: AMBIGUOUS_WIDE_FLAG,
  returns:
    "table<grapheme: string, offset: int, width: int, code_points: list<string>, names: list<string>, categories: list<string>>",
  keepsByteOrderMark: true,
  // A row is a record of three values and three lists, none of them empty.
  ...listHandlers(
    (text, { ambiguousWide }: ArgsOf<typeof AMBIGUOUS_WIDE_FLAG>) => inspect(text, getWidthMeasurer(ambiguousWide)),
    10,
  ),
  examples: [
    {
      description: "Identify a dash",
      example: "'–' | str inspect",
      result: [{ grapheme: "–", offset: 0, width: 1, code_points: ["U+2013"], names: ["EN DASH"], categories: ["Pd"] }],
    },
  ],
});

const revealCommand = textCommand({
  name: "str reveal",
  description: "Show control characters, invisible characters and unusual spaces as escapes",
  category,
  searchTerms: ["invisible", "hidden", "escape", "debug"],
  returns: "string",
  keepsByteOrderMark: true,
  map: reveal,
  examples: [
    { description: "Reveal a no-break space", example: '"a\\u{a0}b\\r" | str reveal', result: "a\\u{a0}b\\r" },
  ],
});

export const inspectionCommands: readonly Command[] = [
  graphemesCommand,
  wordsCommand,
  locateCommand,
  inspectCommand,
  revealCommand,
];
