import { type Command, NuError, textCommand } from "nu-evergreen";
import { missing, notAChoice } from "../arguments.ts";
import { ALGORITHMS, type Algorithm, LEFT_OUT, score } from "./algorithms.ts";
import { type Pair, pairOf } from "./pair.ts";
import { commonPrefix } from "./prefix.ts";
import { PAIR_LIMIT } from "./quadratic.ts";

const category = "Strings";

function noOther(): NuError {
  return missing("the other string", "give a string to compare with, or pipe in a list of strings");
}

/** A null is passed over, since it is no text that could differ. */
async function prefixOfAll(texts: AsyncIterable<string | null>): Promise<string> {
  let prefix: string | undefined;
  try {
    for await (const text of texts) if (text !== null) prefix = commonPrefix(prefix ?? text, text);
  } catch (error) {
    // A wrong type is refused in the words of every other text command.
    if (!(error instanceof NuError && error.message.startsWith("Expected oneof"))) throw error;
    const { message, label, code, at } = error;
    const help = "convert it first with `into string`";
    throw new NuError(message.replace(/oneof<.*?>/, "string"), { label, code, at, help });
  }
  return prefix ?? "";
}

const commonPrefixCommand = textCommand({
  name: "str common-prefix",
  description:
    "Take the clusters that two strings, or all those of a list, start with\nWith another string given, each item of a list is compared with that.",
  category,
  searchTerms: ["lcp", "shared", "stem", "start"],
  params: { "other?: string": "What to compare with" },
  returns: "string",
  map: (text, { other = "" }) => commonPrefix(text, other),
  whole: {
    when: ({ other }) => other === undefined,
    run: {
      "list<oneof<string, nothing>> -> string": prefixOfAll,
      "string -> string": () => {
        throw noOther();
      },
    },
  },
  examples: [
    { description: "Of a list", example: "[docs/api.md docs/architecture.md] | str common-prefix", result: "docs/a" },
    { description: "Of two strings", example: "'Marseille' | str common-prefix Marsala", result: "Mars" },
  ],
});

const namesOfAlgorithms = (): string[] => ALGORITHMS.map(({ name }) => name);

/** Not declared as choices, which could take neither short names nor capitals. */
function algorithmNamed(given: string): Algorithm {
  const wanted = given.toLowerCase();
  const found = ALGORITHMS.find(({ name, short }) => name === wanted || short === wanted);
  if (found) return found;
  const [leftOut] = Object.entries(LEFT_OUT).find((names) => names.includes(wanted)) ?? [];
  const message = leftOut
    ? `The algorithm ${leftOut} of nu_plugin_strutils is not supported`
    : `Unknown algorithm ${JSON.stringify(given)}`;
  throw notAChoice(message, "algorithm", namesOfAlgorithms(), "; `str similarity --list` gives their short names");
}

function checkSize({ a, b }: Pair, algorithms: readonly Algorithm[]): void {
  const slow = algorithms.find(({ quadratic }) => quadratic);
  if (!slow || a.length * b.length <= PAIR_LIMIT) return;
  const others = ALGORITHMS.filter(({ quadratic }) => !quadratic).map(({ name }) => name);
  throw new NuError(`${a.length} by ${b.length} clusters is over the limit of 1,000,000,000 pairs for ${slow.name}`, {
    label: "too long to compare",
    help: `these have no such limit: ${others.join(", ")}`,
    code: "nu_evergreen::limit",
  });
}

const similarityCommand = textCommand({
  name: "str similarity",
  description:
    "Measure how far apart, or how alike, two strings are\nlevenshtein, damerau_levenshtein and hamming count differences, so 0 means equal. With the others, more means more alike.",
  category,
  searchTerms: ["distance", "levenshtein", "fuzzy", "compare", "edit"],
  params: {
    "string?: string": "What to compare with",
    "--algorithm (-a): string = levenshtein": "A long or short name from --list",
    "--normalize (-n)": "Divide a count by the longer length, to get 0 to 1",
    "--list (-l)": "Give the algorithms' names instead",
    "--all (-A)": "Give a table, with a row for each algorithm",
  },
  complete: { algorithm: namesOfAlgorithms },
  // A number or a table, as the flags say.
  returns: "any",
  check({ string, algorithm }) {
    if (string === undefined) throw missing("the string to compare with", "give it after the command");
    algorithmNamed(algorithm);
  },
  map(text, { string = "", algorithm, normalize, all }) {
    const pair = pairOf(text, string);
    const chosen = algorithmNamed(algorithm);
    checkSize(pair, all ? ALGORITHMS : [chosen]);
    if (!all) return score(chosen, pair, normalize);
    return ALGORITHMS.map((each) => ({ algorithm: each.name, distance: score(each, pair, normalize) }));
  },
  whole: {
    when: ({ list }) => list,
    run: { "nothing -> table": () => ALGORITHMS.map(({ name, short }) => ({ algorithm: name, short })) },
  },
  examples: [
    { description: "Edits to each word", example: "[form farm from] | str similarity form", result: [0, 1, 2] },
    { description: "A swap as one edit in four", example: "'from' | str similarity form -a dlev -n", result: 0.25 },
    {
      description: "The short names",
      example: "str similarity --list | get short | first 3",
      result: ["cos", "dlev", "ham"],
    },
  ],
});

export const comparing: readonly Command[] = [commonPrefixCommand, similarityCommand];
