/**
 * `str wrap`. A text passes through these stages, which `wrap.ts` and `reflow.ts` connect:
 *
 * 1. `margin.ts` finds each line's indentation and its list, quote and comment markers.
 * 2. `prose.ts` decides which lines are prose, and `paragraphs.ts` joins those into one line per paragraph.
 * 3. `chunks.ts`, or `reflow-chunks.ts` for `--reflow`, finds where a line may break.
 * 4. `fit.ts` asks for the breaks that it needs and chooses among them, and `render.ts` writes the lines.
 *
 * Plain wrapping uses only the last two stages, and `--hang` skips the second. The stages learn what kind of text they
 * have from a `TextSyntax`, which the user names or `syntax-guess.ts` guesses.
 */
import { type Command, textCommand } from "nu-evergreen";
import { getWidthMeasurer } from "#text";
import { AMBIGUOUS_WIDE_FLAG, checkWidth, invalidArgument } from "../arguments.ts";
import { wrap } from "./wrap.ts";

const category = "Strings";

const wrapCommand = textCommand({
  name: "str wrap",
  description: "Wrap lines to a display width",
  category,
  searchTerms: ["fold", "reflow", "markdown", "comment", "commit", "fill", "line"],
  params: {
    "--width (-w): int = 80": "Maximum line width",
    "--optimal-fit (-o)": "Balance line lengths instead of filling each line",
    "--hang": "Indent continuation lines, and repeat quote and comment markers",
    "--refill": "Join the lines of each paragraph first",
    "--syntax: string@[markdown commit]": "Rewrap only the prose of Markdown or a commit message",
    "--comment: string": "Split only the long line comments that start with this marker; --refill joins them too",
    "--reflow": "Rewrap only prose, guessing the syntax; not safe on source files",
    ...AMBIGUOUS_WIDE_FLAG,
  },
  returns: "string",
  check({ width, syntax, comment }) {
    checkWidth(width, 1, "width");
    if (comment === undefined) return;
    if (syntax !== undefined)
      throw invalidArgument("--syntax and --comment cannot both be given", ["syntax", "comment"]);
    if (/^[^\s\p{Cc}]+$/u.test(comment.trim())) return;
    const problem = comment.trim() === "" ? "be empty" : "contain spaces or control characters";
    const help = "give the characters that start a line comment, in quotes, such as `--comment '#'`";
    throw invalidArgument(`The comment marker cannot ${problem}`, "comment", help);
  },
  map: (text, args) => wrap(text, args, getWidthMeasurer(args.ambiguousWide)),
  examples: [
    { description: "Fill each line", example: "'red or an orange' | str wrap -w 7", result: "red or\nan\norange" },
    {
      description: "Rewrap Markdown",
      example: '"# Green tea\\n\\nSteep it\\nfor two minutes" | str wrap -w 12 --syntax markdown',
      result: "# Green tea\n\nSteep it for\ntwo minutes",
    },
    {
      description: "Rewrap a commit message",
      example: '"Fix the timer\\n\\nIt rang early.\\nCloses #12" | str wrap -w 10 --syntax commit',
      result: "Fix the timer\n\nIt rang\nearly.\nCloses #12",
    },
    {
      description: "Split long comments",
      example: `"# Wait for it\\nsleep 2min" | str wrap -w 8 --comment '#'`,
      result: "# Wait\n# for it\nsleep 2min",
    },
    {
      description: "Wrap a list item",
      example: "'1. wash and dry' | str wrap -w 11 --hang",
      result: "1. wash and\n   dry",
    },
  ],
});

export const wrappingCommands: readonly Command[] = [wrapCommand];
