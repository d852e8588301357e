import { type Command, textCommand } from "nu-evergreen";
import { clustersOf, rulerFor, unicode10Clusters } from "#text";
import { AMBIGUOUS, invalid } from "../arguments.ts";
import { locate } from "../layout/locate.ts";
import { inspect } from "./inspect.ts";
import { reveal } from "./reveal.ts";
import { wordsOf } from "./words.ts";

const category = "Strings";

const graphemesCommand = textCommand({
  name: "str graphemes",
  description: "Split text into what a reader sees as characters",
  category,
  searchTerms: ["clusters", "characters", "split", "emoji"],
  params: { "--unicode-10": "Split by the rules of Unicode 10" },
  returns: "list<string>",
  map: (text, { unicode10 }) => (unicode10 ? unicode10Clusters(text) : clustersOf(text)),
  examples: [{ description: "A flag is one", example: "'né🇧🇷' | str graphemes", result: ["n", "é", "🇧🇷"] }],
});

const wordsCommand = textCommand({
  name: "str words",
  description: "Split text into words, without spaces, punctuation and escape sequences",
  category,
  searchTerms: ["split", "tokenize", "segment"],
  returns: "list<string>",
  map: wordsOf,
  examples: [
    {
      description: "Any script",
      example: `"Don't pay 1.50, मित्र!" | str words`,
      result: ["Don't", "pay", "1.50", "मित्र"],
    },
  ],
});

const locateCommand = textCommand({
  name: "str locate",
  description:
    "Find where each match starts, counting from zero\nMatches cover whole clusters and do not overlap. Escape sequences are passed over, and count only as bytes.",
  category,
  searchTerms: ["find", "index", "search", "position"],
  params: {
    "text: string": "What to look for",
    "--unit (-u): string@[graphemes cells bytes] = graphemes": "What the positions count",
    ...AMBIGUOUS,
  },
  returns: "list<int>",
  check({ text }) {
    if (text === "") throw invalid("The text to look for cannot be empty", "text");
  },
  map: (haystack, { text, unit, ambiguousWide }) => locate(haystack, text, unit, rulerFor(ambiguousWide)),
  examples: [
    { description: "In characters", example: "'山-川-海' | str locate '-'", result: [1, 3] },
    { description: "In cells", example: "'山-川-海' | str locate '-' --unit cells", result: [2, 5] },
  ],
});

const inspectCommand = textCommand({
  name: "str inspect",
  description: "Show the code points, names and width of each cluster",
  category,
  searchTerms: ["unicode", "code points", "names", "debug"],
  params: AMBIGUOUS,
  returns:
    "table<grapheme: string, offset: int, width: int, code_points: list<string>, names: list<string>, categories: list<string>>",
  keepsByteOrderMark: true,
  map: (text, { ambiguousWide }) => inspect(text, rulerFor(ambiguousWide)),
  examples: [
    {
      description: "Which dash is this?",
      example: "'–' | str inspect",
      result: [{ grapheme: "–", offset: 0, width: 1, code_points: ["U+2013"], names: ["EN DASH"], categories: ["Pd"] }],
    },
  ],
});

const revealCommand = textCommand({
  name: "str reveal",
  description: "Show controls, invisible characters and unusual spaces as escapes",
  category,
  searchTerms: ["invisible", "hidden", "escape", "debug"],
  returns: "string",
  keepsByteOrderMark: true,
  map: reveal,
  examples: [{ description: "Why does it not match?", example: '"a\\u{a0}b\\r" | str reveal', result: "a\\u{a0}b\\r" }],
});

export const inside: readonly Command[] = [
  graphemesCommand,
  wordsCommand,
  locateCommand,
  inspectCommand,
  revealCommand,
];
