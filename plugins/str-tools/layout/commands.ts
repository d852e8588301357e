/**
 * Commands that measure and arrange text by display width. `parse.ts` separates escape sequences from the visible text,
 * `styled-text.ts` keeps the two side by side, and `lines.ts` does that one line at a time. The algorithms work on
 * offsets in the visible text, which `grid.ts` maps to columns. `StyledText.render` puts the sequences back, closing and
 * reopening styles at each cut.
 */
import { type Command, textCommand } from "nu-evergreen";
import {
  countGraphemes,
  createWidthCounter,
  displayWidth,
  displayWidthUtf8,
  getWidthMeasurer,
  stripEscapes,
} from "#text";
import { AMBIGUOUS_WIDE_FLAG, checkNoControls, checkWidth, invalidArgument } from "../arguments.ts";
import { alignCommand } from "./align-command.ts";
import { slice } from "./cut.ts";
import { dedent, expandTabs, indent, pad } from "./spacing.ts";
import { truncateCommand } from "./truncate-command.ts";

const category = "Strings";

const widthCommand = textCommand({
  name: "str width",
  description: "Return the display width of the widest line, in terminal columns",
  category,
  searchTerms: ["columns", "cells", "length", "display", "wcwidth"],
  params: AMBIGUOUS_WIDE_FLAG,
  returns: "int",
  map: (text, { ambiguousWide }) => displayWidth(text, ambiguousWide),
  mapUtf8: (bytes, start, end, { ambiguousWide }) => displayWidthUtf8(bytes, start, end, ambiguousWide),
  fold: ({ ambiguousWide }) => createWidthCounter(ambiguousWide),
  examples: [
    { description: "Measure wide characters", example: "'東京' | str width", result: 4 },
    { description: "Ignore colours", example: '"\\e[31mab\\e[0m" | str width', result: 2 },
  ],
});

const padCommand = textCommand({
  name: "str pad",
  description: "Pad each line to a display width",
  category,
  searchTerms: ["fill", "justify", "center", "align"],
  params: {
    "width: int": "Target width; wider lines are unchanged",
    "--alignment (-a): string@[left right center] = left": "Alignment of the text",
    "--character (-c): string = ' '": "Character to pad with",
    ...AMBIGUOUS_WIDE_FLAG,
  },
  returns: "string",
  check({ width, character, ambiguousWide }) {
    checkWidth(width, 0, "width");
    checkNoControls(character, "character");
    const plain = stripEscapes(character);
    if (displayWidth(plain, ambiguousWide) === 0)
      throw invalidArgument("The character must be at least one column wide", "character");
    if (countGraphemes(`a${plain}${plain}a`) !== 2 * countGraphemes(plain) + 2) {
      throw invalidArgument(
        "The character would combine with its neighbours",
        "character",
        "use a non-combining character",
      );
    }
  },
  map: (text, args) => pad(text, args.width, args.alignment, args.character, getWidthMeasurer(args.ambiguousWide)),
  examples: [
    { description: "Pad with dots", example: "'東京' | str pad 7 --character '.'", result: "東京..." },
    { description: "Align right", example: "[é 山] | str pad 3 -a right", result: ["  é", " 山"] },
  ],
});

const sliceCommand = textCommand({
  name: "str slice",
  description: "Return a range of grapheme clusters or terminal columns",
  category,
  searchTerms: ["substring", "range", "cut", "graphemes"],
  params: {
    "range: range": "Range to return; negative indexes count from the end",
    "--unit (-u): string@[graphemes cells] = graphemes": "Unit of the range",
    ...AMBIGUOUS_WIDE_FLAG,
  },
  returns: "string",
  check({ range }) {
    if (range.float) throw invalidArgument("The range must use whole numbers", "range");
    if (Math.abs(Number(range.step)) !== 1) throw invalidArgument("The range cannot have a step", "range");
  },
  map(text, { range: { start, end, inclusive }, unit, ambiguousWide }) {
    const bounds = { start: Number(start), end: end === null ? null : Number(end), inclusive };
    return slice(text, bounds, unit, getWidthMeasurer(ambiguousWide));
  },
  examples: [
    { description: "Get the first three characters", example: "'Müller' | str slice 0..<3", result: "Mül" },
    { description: "Get the last four columns", example: "'北海道' | str slice (-4).. --unit cells", result: "海道" },
  ],
});

const expandTabsCommand = textCommand({
  name: "str expand-tabs",
  description: "Replace each tab with spaces up to the next tab stop",
  category,
  searchTerms: ["detab", "untabify", "spaces"],
  params: { "--size (-s): int = 8": "Columns between tab stops", ...AMBIGUOUS_WIDE_FLAG },
  returns: "string",
  check: ({ size }) => checkWidth(size, 1, "size"),
  map: (text, { size, ambiguousWide }) => expandTabs(text, size, getWidthMeasurer(ambiguousWide)),
  examples: [
    { description: "Use four-column tab stops", example: '"山\\t1" | str expand-tabs --size 4', result: "山  1" },
  ],
});

const indentCommand = textCommand({
  name: "str indent",
  description: "Add a prefix to each non-blank line",
  category,
  searchTerms: ["prefix", "quote", "comment"],
  params: { "prefix: string": "Text to add", "--all": "Prefix blank lines too, without trailing spaces" },
  returns: "string",
  map: (text, { prefix, all }) => indent(text, prefix, all),
  examples: [
    { description: "Comment out lines", example: `"one\\n\\ntwo" | str indent '# '`, result: "# one\n\n# two" },
    { description: "Quote a message", example: `"one\\n\\ntwo" | str indent '> ' --all`, result: "> one\n>\n> two" },
  ],
});

const dedentCommand = textCommand({
  name: "str dedent",
  description: "Remove the indentation that all non-blank lines share",
  category,
  searchTerms: ["unindent", "outdent", "margin"],
  returns: "string",
  map: dedent,
  examples: [{ description: "Dedent code", example: '"  if x\\n    y" | str dedent', result: "if x\n  y" }],
});

export const layoutCommands: readonly Command[] = [
  widthCommand,
  padCommand,
  truncateCommand,
  sliceCommand,
  alignCommand,
  expandTabsCommand,
  indentCommand,
  dedentCommand,
];
