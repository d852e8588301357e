import { type Command, textCommand } from "nu-evergreen";
import { countClusters, rulerFor, stripEscapes, widthMeter, widthOf, widthOfUtf8 } from "#text";
import { AMBIGUOUS, checkInline, checkWidth, invalid } from "../arguments.ts";
import { alignCommand } from "./align-command.ts";
import { dedent, expandTabs, indent, pad } from "./arrange.ts";
import { slice } from "./cut.ts";
import { truncateCommand } from "./truncate-command.ts";

const category = "Strings";

const widthCommand = textCommand({
  name: "str width",
  description: "Count the terminal cells of the widest line",
  category,
  searchTerms: ["columns", "cells", "length", "display", "wcwidth"],
  params: AMBIGUOUS,
  returns: "int",
  map: (text, { ambiguousWide }) => widthOf(text, ambiguousWide),
  mapUtf8: (bytes, start, end, { ambiguousWide }) => widthOfUtf8(bytes, start, end, ambiguousWide),
  fold: ({ ambiguousWide }) => widthMeter(ambiguousWide),
  examples: [
    { description: "Wide characters take two cells", example: "'東京' | str width", result: 4 },
    { description: "Colours take none", example: '"\\e[31mab\\e[0m" | str width', result: 2 },
  ],
});

const padCommand = textCommand({
  name: "str pad",
  description: "Pad each line to a number of cells",
  category,
  searchTerms: ["fill", "justify", "center", "align"],
  params: {
    "width: int": "The cells to reach; a wider line is left as it is",
    "--alignment (-a): string@[left right center] = left": "Where the text goes",
    "--character (-c): string = ' '": "What to fill with; spaces make up what a wide one cannot",
    ...AMBIGUOUS,
  },
  returns: "string",
  check({ width, character, ambiguousWide }) {
    checkWidth(width, 0, "width");
    checkInline(character, "character");
    const plain = stripEscapes(character);
    if (widthOf(plain, ambiguousWide) === 0) throw invalid("The character must be at least one cell wide", "character");
    if (countClusters(`a${plain}${plain}a`) !== 2 * countClusters(plain) + 2) {
      throw invalid("The character would merge with its neighbours", "character", "use one that stands alone");
    }
  },
  map: (text, args) => pad(text, args.width, args.alignment, args.character, rulerFor(args.ambiguousWide)),
  examples: [
    { description: "Fill with dots", example: "'東京' | str pad 7 --character '.'", result: "東京..." },
    { description: "Align right", example: "[é 山] | str pad 3 -a right", result: ["  é", " 山"] },
  ],
});

const sliceCommand = textCommand({
  name: "str slice",
  description: "Take a range of clusters or cells",
  category,
  searchTerms: ["substring", "range", "cut", "graphemes"],
  params: {
    "range: range": "As for `str substring`; negative ends count from the end",
    "--unit (-u): string@[graphemes cells] = graphemes": "What the range counts",
    ...AMBIGUOUS,
  },
  returns: "string",
  check({ range }) {
    if (range.float) throw invalid("The range must be of whole numbers", "range");
    if (Math.abs(Number(range.step)) !== 1) throw invalid("The range cannot have a step", "range");
  },
  map(text, { range: { start, end, inclusive }, unit, ambiguousWide }) {
    const bounds = { start: Number(start), end: end === null ? null : Number(end), inclusive };
    return slice(text, bounds, unit, rulerFor(ambiguousWide));
  },
  examples: [
    { description: "The first three characters", example: "'Müller' | str slice 0..<3", result: "Mül" },
    { description: "The last four cells", example: "'北海道' | str slice (-4).. --unit cells", result: "海道" },
  ],
});

const expandTabsCommand = textCommand({
  name: "str expand-tabs",
  description: "Turn tabs into spaces, up to the next tab stop",
  category,
  searchTerms: ["detab", "untabify", "spaces"],
  params: { "--size (-s): int = 8": "The cells between tab stops", ...AMBIGUOUS },
  returns: "string",
  check: ({ size }) => checkWidth(size, 1, "size"),
  map: (text, { size, ambiguousWide }) => expandTabs(text, size, rulerFor(ambiguousWide)),
  examples: [{ description: "Stops every four", example: '"山\\t1" | str expand-tabs --size 4', result: "山  1" }],
});

const indentCommand = textCommand({
  name: "str indent",
  description: "Put a prefix before each line that is not blank",
  category,
  searchTerms: ["prefix", "quote", "comment"],
  params: { "prefix: string": "What to put there", "--all": "Prefix blank lines too, less the prefix's last spaces" },
  returns: "string",
  map: (text, { prefix, all }) => indent(text, prefix, all),
  examples: [
    { description: "Comment out", example: `"one\\n\\ntwo" | str indent '# '`, result: "# one\n\n# two" },
    { description: "Quote", example: `"one\\n\\ntwo" | str indent '> ' --all`, result: "> one\n>\n> two" },
  ],
});

const dedentCommand = textCommand({
  name: "str dedent",
  description: "Remove the indentation that all lines share, blank ones aside",
  category,
  searchTerms: ["unindent", "outdent", "margin"],
  returns: "string",
  map: dedent,
  examples: [{ description: "A block of code", example: '"  if x\\n    y" | str dedent', result: "if x\n  y" }],
});

export const layout: readonly Command[] = [
  widthCommand,
  padCommand,
  truncateCommand,
  sliceCommand,
  alignCommand,
  expandTabsCommand,
  indentCommand,
  dedentCommand,
];
