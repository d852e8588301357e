/** Commands that extract the text around a delimiter (`find.ts`) or increment a number in a string (`number.ts`). */
import { type Command, NuError, textCommand } from "nu-evergreen";
import { invalidArgument } from "../arguments.ts";
import { invalidInput } from "../nu-errors.ts";
import { DelimiterFinder, findDelimiter } from "./find.ts";
import { addToDigits, findLastNumber } from "./number.ts";

const category = "Strings";

const STRICT_FLAG = { "--strict (-s)": "Fail if a delimiter is not found" } as const;

const BEFORE_AFTER_PARAMS = {
  "delimiter: string": "Text to search for",
  "--last (-l)": "Use the last match",
  "--inclusive (-i)": "Include the delimiter",
  ...STRICT_FLAG,
} as const;

function checkDelimiter(delimiter: string, name: string): void {
  if (delimiter === "") throw invalidArgument("The delimiter cannot be empty", name);
}

function handleNoMatch(fallback: string, delimiter: string, strict: boolean): string {
  if (!strict) return fallback;
  throw new NuError(`Delimiter not found: ${JSON.stringify(delimiter)}`, {
    label: "no match in this text",
    help: "remove `--strict` to allow text without the delimiter",
    code: "nu_plugin_str_tools::not_found",
  });
}

const afterCommand = textCommand({
  name: "str after",
  description: "Return the text after a delimiter, or an empty string if it is not found",
  category,
  searchTerms: ["suffix", "partition", "split", "substring"],
  params: BEFORE_AFTER_PARAMS,
  returns: "string",
  check: ({ delimiter }) => checkDelimiter(delimiter, "delimiter"),
  map(text, { delimiter, last, inclusive, strict }) {
    const match = findDelimiter(text, delimiter, last);
    return match ? text.slice(inclusive ? match.start : match.end) : handleNoMatch("", delimiter, strict);
  },
  examples: [
    { description: "Get a header's value", example: "'Date: 12:30' | str after ': '", result: "12:30" },
    { description: "Get a file extension", example: "'logs.tar.xz' | str after . --last --inclusive", result: ".xz" },
  ],
});

const beforeCommand = textCommand({
  name: "str before",
  description: "Return the text before a delimiter, or the whole string if it is not found",
  category,
  searchTerms: ["prefix", "partition", "split", "substring"],
  params: BEFORE_AFTER_PARAMS,
  returns: "string",
  check: ({ delimiter }) => checkDelimiter(delimiter, "delimiter"),
  map(text, { delimiter, last, inclusive, strict }) {
    const match = findDelimiter(text, delimiter, last);
    return match ? text.slice(0, inclusive ? match.end : match.start) : handleNoMatch(text, delimiter, strict);
  },
  examples: [
    { description: "Get user names", example: "[ana@example.org root] | str before @", result: ["ana", "root"] },
  ],
});

const betweenCommand = textCommand({
  name: "str between",
  description: "Return the text between two delimiters, or an empty string if either is not found",
  category,
  searchTerms: ["inside", "brackets", "extract", "substring"],
  params: {
    "left: string": "Opening delimiter",
    "right: string": "Closing delimiter",
    "--last (-l)": "Start from the last opening delimiter",
    ...STRICT_FLAG,
  },
  returns: "string",
  check({ left, right }) {
    checkDelimiter(left, "left");
    checkDelimiter(right, "right");
  },
  map(text, { left, right, last, strict }) {
    const finder = new DelimiterFinder(text);
    const leftMatch = last ? finder.last(left) : finder.first(left);
    const rightMatch = leftMatch && finder.first(right, leftMatch.end);
    return rightMatch
      ? text.slice(leftMatch.end, rightMatch.start)
      : handleNoMatch("", leftMatch ? right : left, strict);
  },
  examples: [
    {
      description: "Get an address",
      example: "'Ana <ana@example.org>' | str between '<' '>'",
      result: "ana@example.org",
    },
  ],
});

const incrementCommand = textCommand({
  name: "str increment",
  description:
    "Increment the last run of digits, keeping leading zeros\nA minus sign or decimal point is not part of the number.",
  category,
  searchTerms: ["bump", "next", "counter", "version"],
  params: { "--by (-n): bigint = 1": "Amount to add, which may be negative" },
  returns: "string",
  map(text, { by }) {
    const number = findLastNumber(text);
    if (!number) throw invalidInput("There are no digits to increment");
    const sum = addToDigits(text.slice(number.start, number.end), by);
    if (sum === undefined) throw invalidInput(`Adding ${by} would make the number negative`);
    return text.slice(0, number.start) + sum + text.slice(number.end);
  },
  examples: [
    { description: "Name the next file", example: "'take-009.wav' | str increment", result: "take-010.wav" },
    { description: "Subtract two", example: "'page 11' | str increment --by -2", result: "page 09" },
  ],
});

export const substringCommands: readonly Command[] = [afterCommand, beforeCommand, betweenCommand, incrementCommand];
