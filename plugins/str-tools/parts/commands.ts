import { type Command, NuError, textCommand } from "nu-evergreen";
import { invalid } from "../arguments.ts";
import { badInput } from "../reporting.ts";
import { Finder, find } from "./find.ts";
import { add, lastNumber } from "./number.ts";

const category = "Strings";

const STRICT = { "--strict (-s)": "Fail if a delimiter is not found" } as const;

const AROUND = {
  "delimiter: string": "What to look for",
  "--last (-l)": "Use its last match instead of its first",
  "--inclusive (-i)": "Keep the delimiter too",
  ...STRICT,
} as const;

function checkDelimiter(delimiter: string, name: string): void {
  if (delimiter === "") throw invalid("The delimiter cannot be empty", name);
}

function unmatched(fallback: string, delimiter: string, strict: boolean): string {
  if (!strict) return fallback;
  throw new NuError(`Delimiter not found: ${JSON.stringify(delimiter)}`, {
    label: "no match in this text",
    help: "without `--strict`, this is no error",
    code: "nu_plugin_str_tools::not_found",
  });
}

const afterCommand = textCommand({
  name: "str after",
  description: "Take the text after a delimiter\nWithout a match, that is nothing.",
  category,
  searchTerms: ["suffix", "partition", "split", "substring"],
  params: AROUND,
  returns: "string",
  check: ({ delimiter }) => checkDelimiter(delimiter, "delimiter"),
  map(text, { delimiter, last, inclusive, strict }) {
    const match = find(text, delimiter, last);
    return match ? text.slice(inclusive ? match.start : match.end) : unmatched("", delimiter, strict);
  },
  examples: [
    { description: "A header's value", example: "'Date: 12:30' | str after ': '", result: "12:30" },
    { description: "An extension", example: "'logs.tar.xz' | str after . --last --inclusive", result: ".xz" },
  ],
});

const beforeCommand = textCommand({
  name: "str before",
  description: "Take the text before a delimiter\nWithout a match, that is all of it.",
  category,
  searchTerms: ["prefix", "partition", "split", "substring"],
  params: AROUND,
  returns: "string",
  check: ({ delimiter }) => checkDelimiter(delimiter, "delimiter"),
  map(text, { delimiter, last, inclusive, strict }) {
    const match = find(text, delimiter, last);
    return match ? text.slice(0, inclusive ? match.end : match.start) : unmatched(text, delimiter, strict);
  },
  examples: [{ description: "User names", example: "[ana@example.org root] | str before @", result: ["ana", "root"] }],
});

const betweenCommand = textCommand({
  name: "str between",
  description: "Take the text between a left delimiter and the next right one\nWithout both, that is nothing.",
  category,
  searchTerms: ["inside", "brackets", "extract", "substring"],
  params: {
    "left: string": "What comes before the text",
    "right: string": "What comes after it",
    "--last (-l)": "Start from the last left delimiter instead of the first",
    ...STRICT,
  },
  returns: "string",
  check({ left, right }) {
    checkDelimiter(left, "left");
    checkDelimiter(right, "right");
  },
  map(text, { left, right, last, strict }) {
    const finder = new Finder(text);
    const opening = last ? finder.last(left) : finder.first(left);
    const closing = opening && finder.first(right, opening.end);
    return closing ? text.slice(opening.end, closing.start) : unmatched("", opening ? right : left, strict);
  },
  examples: [
    { description: "An address", example: "'Ana <ana@example.org>' | str between '<' '>'", result: "ana@example.org" },
  ],
});

const incrementCommand = textCommand({
  name: "str increment",
  description: "Add to the last run of digits, keeping its leading zeros\nA minus sign or a point is no part of it.",
  category,
  searchTerms: ["bump", "next", "counter", "version"],
  params: { "--by (-n): bigint = 1": "What to add; it may be negative" },
  returns: "string",
  map(text, { by }) {
    const number = lastNumber(text);
    if (!number) throw badInput("There are no digits to increment");
    const sum = add(text.slice(number.start, number.end), by);
    if (sum === undefined) throw badInput(`Adding ${by} would make the number negative`);
    return text.slice(0, number.start) + sum + text.slice(number.end);
  },
  examples: [
    { description: "The next file", example: "'take-009.wav' | str increment", result: "take-010.wav" },
    { description: "Two back", example: "'page 11' | str increment --by -2", result: "page 09" },
  ],
});

export const parts: readonly Command[] = [afterCommand, beforeCommand, betweenCommand, incrementCommand];
