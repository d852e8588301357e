/**
 * `str common-prefix` and `str similarity`. For similarity, `symbol-pair.ts` maps the grapheme clusters of both strings
 * to integers. `algorithms.ts` lists the measures, which are implemented in `linear.ts` and `quadratic.ts`.
 */
import { type Command, NuError, textCommand } from "nu-evergreen";
import { invalidChoice, missingArgument } from "../arguments.ts";
import { ALGORITHMS, type Algorithm, score, UNSUPPORTED_ALGORITHMS } from "./algorithms.ts";
import { commonPrefix } from "./prefix.ts";
import { MAX_LENGTH_PRODUCT } from "./quadratic.ts";
import { createSymbolPair, type SymbolPair } from "./symbol-pair.ts";

const category = "Strings";

function missingOtherString(): NuError {
  return missingArgument("the other string", "give a string to compare with, or pipe in a list of strings");
}

/** Returns the common prefix of all the strings, skipping nulls. */
async function prefixOfAll(texts: AsyncIterable<string | null>): Promise<string> {
  let prefix: string | undefined;
  let row = 0;
  try {
    for await (const text of texts) {
      if (text !== null) prefix = commonPrefix(prefix ?? text, text);
      row++;
    }
  } catch (error) {
    // Rewords a type error to match the one that every other text command reports.
    if (!(error instanceof NuError && error.message.startsWith("Expected oneof"))) throw error;
    throw new NuError(`${error.message.replace(/oneof<.*?>/, "string")} (row ${row})`, error);
  }
  return prefix ?? "";
}

const commonPrefixCommand = textCommand({
  name: "str common-prefix",
  description:
    "Return the common prefix of two strings, or of all strings in a list\nGiven both a list and an argument, each item is compared with the argument.",
  category,
  searchTerms: ["lcp", "shared", "stem", "start"],
  params: { "other?: string": "String to compare with" },
  returns: "string",
  map: (text, { other = "" }) => commonPrefix(text, other),
  whole: {
    when: ({ other }) => other === undefined,
    run: {
      "list<oneof<string, nothing>> -> string": prefixOfAll,
      "string -> string": () => {
        throw missingOtherString();
      },
    },
  },
  examples: [
    {
      description: "Compare a list",
      example: "[docs/api.md docs/architecture.md] | str common-prefix",
      result: "docs/a",
    },
    { description: "Compare two strings", example: "'Marseille' | str common-prefix Marsala", result: "Mars" },
  ],
});

const algorithmNames = (): string[] => ALGORITHMS.map(({ name }) => name);

/** The flag declares no choices, because those would reject short names and upper case. */
function resolveAlgorithm(given: string): Algorithm {
  const wanted = given.toLowerCase();
  const found = ALGORITHMS.find(({ name, short }) => name === wanted || short === wanted);
  if (found) return found;
  const [unsupported] = Object.entries(UNSUPPORTED_ALGORITHMS).find((names) => names.includes(wanted)) ?? [];
  const message = unsupported
    ? `The algorithm ${unsupported} of nu_plugin_strutils is not supported`
    : `Unknown algorithm ${JSON.stringify(given)}`;
  throw invalidChoice(message, "algorithm", algorithmNames(), "; `str similarity --list` shows their short names");
}

function checkSize({ a, b }: SymbolPair, algorithms: readonly Algorithm[]): void {
  const slow = algorithms.find(({ isQuadratic }) => isQuadratic);
  if (!slow || a.length * b.length <= MAX_LENGTH_PRODUCT) return;
  const others = ALGORITHMS.filter(({ isQuadratic }) => !isQuadratic).map(({ name }) => name);
  throw new NuError(`${a.length} by ${b.length} characters is over the limit of 1,000,000,000 pairs for ${slow.name}`, {
    label: "too long to compare",
    help: `these algorithms have no limit: ${others.join(", ")}`,
    code: "nu_evergreen::limit",
  });
}

const similarityCommand = textCommand({
  name: "str similarity",
  description:
    "Measure the distance or similarity between two strings\nFor levenshtein, damerau_levenshtein and hamming, 0 means equal. For the others, higher means more similar.",
  category,
  searchTerms: ["distance", "levenshtein", "fuzzy", "compare", "edit"],
  params: {
    "string?: string": "String to compare with",
    "--algorithm (-a): string = levenshtein": "Algorithm name from --list",
    "--normalize (-n)": "Scale the result to between 0 and 1",
    "--list (-l)": "List the algorithms",
    "--all (-A)": "Return a table with every algorithm's result",
  },
  complete: { algorithm: algorithmNames },
  // The result is a number or a table, depending on the flags.
  returns: "any",
  check({ string, algorithm }) {
    if (string === undefined) throw missingArgument("the string to compare with", "give it after the command");
    resolveAlgorithm(algorithm);
  },
  map(text, { string = "", algorithm, normalize, all }) {
    const pair = createSymbolPair(text, string);
    const chosen = resolveAlgorithm(algorithm);
    checkSize(pair, all ? ALGORITHMS : [chosen]);
    if (!all) return score(chosen, pair, normalize);
    return ALGORITHMS.map((each) => ({ algorithm: each.name, distance: score(each, pair, normalize) }));
  },
  whole: {
    when: ({ list }) => list,
    run: { "nothing -> table": () => ALGORITHMS.map(({ name, short }) => ({ algorithm: name, short })) },
  },
  examples: [
    {
      description: "Count the edits for each word",
      example: "[form farm from] | str similarity form",
      result: [0, 1, 2],
    },
    { description: "Count a swap as one edit", example: "'from' | str similarity form -a dlev -n", result: 0.25 },
    {
      description: "List the short names",
      example: "str similarity --list | get short | first 3",
      result: ["cos", "dlev", "ham"],
    },
  ],
});

export const comparisonCommands: readonly Command[] = [commonPrefixCommand, similarityCommand];
