/**
 * `str wrap`. A text passes through these stages, which `wrap.ts` connects:
 *
 * 1. `margin.ts` finds each line's indentation and its list, quote and comment markers.
 * 2. `prose.ts` decides which lines are prose, and `paragraphs.ts` joins those into one line per paragraph.
 * 3. `chunks.ts`, or `reflow-chunks.ts` for `--reflow`, finds where a line may break.
 * 4. `fit.ts` chooses among those breaks, and `render.ts` writes the lines.
 *
 * Plain wrapping uses only the last two stages, and `--hang` skips the second.
 */
import { type Command, textCommand } from "nu-evergreen";
import { rulerFor } from "#text";
import { AMBIGUOUS_WIDE_FLAG, checkWidth } from "../arguments.ts";
import { wrap } from "./wrap.ts";

const category = "Strings";

const wrapCommand = textCommand({
  name: "str wrap",
  description: "Wrap lines to a display width",
  category,
  searchTerms: ["fold", "reflow", "markdown", "comment", "fill", "line"],
  params: {
    "--width (-w): int = 80": "Maximum line width",
    "--optimal-fit (-o)": "Balance line lengths instead of filling each line",
    "--hang": "Indent continuation lines, and repeat quote and comment markers",
    "--refill": "Join the lines of each paragraph first",
    "--reflow": "Rewrap prose only, guessing what is Markdown or code (implies --hang --refill)",
    ...AMBIGUOUS_WIDE_FLAG,
  },
  returns: "string",
  check: ({ width }) => checkWidth(width, 1, "width"),
  map: (text, args) => wrap(text, args, rulerFor(args.ambiguousWide)),
  examples: [
    { description: "Fill each line", example: "'red or an orange' | str wrap -w 7", result: "red or\nan\norange" },
    {
      description: "Balance the lines",
      example: "'red or an orange' | str wrap -w 7 -o",
      result: "red\nor an\norange",
    },
    {
      description: "Wrap a list item",
      example: "'1. wash and dry' | str wrap -w 11 --hang",
      result: "1. wash and\n   dry",
    },
    {
      description: "Rewrap a comment",
      example: '"# so\\n# it goes on" | str wrap -w 9 --hang --refill',
      result: "# so it\n# goes on",
    },
    {
      description: "Rewrap Markdown",
      example: '"# Green tea\n\nSee [how](https://example.org) to\nbrew" | str wrap -w 9 --reflow',
      result: "# Green tea\n\nSee\n[how](https://example.org)\nto brew",
    },
  ],
});

export const wrappingCommands: readonly Command[] = [wrapCommand];
