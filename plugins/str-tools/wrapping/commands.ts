import { type Command, textCommand } from "nu-evergreen";
import { rulerFor } from "#text";
import { AMBIGUOUS, checkWidth } from "../arguments.ts";
import { wrap } from "./wrap.ts";

const category = "Strings";

const wrapCommand = textCommand({
  name: "str wrap",
  description:
    "Break lines that are too wide, where Unicode allows\nA URL, path, e-mail address or command-line option that fits on a line is never broken.",
  category,
  searchTerms: ["fold", "reflow", "markdown", "comment", "fill", "line"],
  params: {
    "--width (-w): int = 80": "The most cells in a line",
    "--optimal-fit (-o)": "Even out the lines instead of filling each in turn",
    "--hang": "Start later lines under the first one's text, and repeat its quote or comment marker",
    "--refill": "Join the lines of each paragraph first",
    "--reflow": "Both of those, with meaning before width: break only at spaces, and leave all but prose alone",
    ...AMBIGUOUS,
  },
  returns: "string",
  check: ({ width }) => checkWidth(width, 1, "width"),
  map: (text, args) => wrap(text, args, rulerFor(args.ambiguousWide)),
  examples: [
    { description: "Fill each line", example: "'red or an orange' | str wrap -w 7", result: "red or\nan\norange" },
    { description: "Even them out", example: "'red or an orange' | str wrap -w 7 -o", result: "red\nor an\norange" },
    {
      description: "An item of a list",
      example: "'1. wash and dry' | str wrap -w 11 --hang",
      result: "1. wash and\n   dry",
    },
    {
      description: "Set a comment anew",
      example: '"# so\\n# it goes on" | str wrap -w 9 --hang --refill',
      result: "# so it\n# goes on",
    },
    {
      description: "Markdown keeps its heading and its link",
      example: '"# Green tea\n\nSee [how](https://example.org) to\nbrew" | str wrap -w 9 --reflow',
      result: "# Green tea\n\nSee\n[how](https://example.org)\nto brew",
    },
  ],
});

export const wrapping: readonly Command[] = [wrapCommand];
