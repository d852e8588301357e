import { type Command, textCommand } from "nu-evergreen";
import { rulerFor } from "#text";
import { AMBIGUOUS, checkWidth, invalid } from "../arguments.ts";
import { align } from "./arrange.ts";
import { alignColumns, type Columns } from "./columns.ts";

interface Arguments {
  readonly delimiter: string | undefined;
  readonly separator: string | undefined;
  readonly padding: number | undefined;
  readonly minWidth: number | undefined;
  readonly alignment: Columns["alignment"] | undefined;
  readonly ambiguousWide: boolean;
}

/** These flags have no declared defaults, since giving one chooses the form. */
function hasColumnFlag({ separator, padding, minWidth, alignment }: Arguments): boolean {
  return (separator ?? padding ?? minWidth ?? alignment) !== undefined;
}

function checkDivider(text: string | undefined, name: string): void {
  if (text === undefined || (text !== "" && !/[\n\r\x1b]/.test(text))) return;
  throw invalid(`The ${name} cannot be empty, or hold a line feed, a carriage return or an escape`, name);
}

function alignAll(texts: readonly string[], args: Arguments): string[] {
  const { delimiter, separator = "\t", padding = 2, minWidth = 2, alignment = "left" } = args;
  const ruler = rulerFor(args.ambiguousWide);
  if (delimiter !== undefined && !hasColumnFlag(args)) return align(texts, delimiter, ruler);
  return alignColumns(texts, { separator, padding, minWidth, alignment }, ruler);
}

export const alignCommand: Command = textCommand({
  name: "str align",
  description:
    "Line up the first delimiter of each line, or with no delimiter, every column\nA list is taken as the lines of one text, so a stream is read to its end first.",
  category: "Strings",
  searchTerms: ["column", "tabulate", "delimiter", "table"],
  params: {
    "delimiter?: string": "What to line up; with one of the next four flags, the first cell path",
    "--separator (-s): string": "What divides the columns, and is replaced by spaces; a tab if not given",
    "--padding (-p): int": "The cells between columns; 2 if not given",
    "--min-width (-m): int": "The fewest cells in a column; 2 if not given",
    "--alignment (-a): string@[left right center numbers]": "Where a cell goes in its column; left if not given",
    ...AMBIGUOUS,
  },
  returns: "string",
  firstPath: (args) => (hasColumnFlag(args) ? args.delimiter : undefined),
  check(args) {
    const { delimiter, separator, padding = 0, minWidth = 0 } = args;
    if (delimiter !== undefined && hasColumnFlag(args) && !/[\p{L}\p{N}]/u.test(delimiter)) {
      const help = "drop the delimiter to line up every column, or the flags to line up only the delimiter";
      const flags = "--separator, --padding, --min-width or --alignment";
      throw invalid(`A delimiter cannot be given with ${flags}`, "delimiter", help);
    }
    checkDivider(delimiter, "delimiter");
    checkDivider(separator, "separator");
    checkWidth(padding, 0, "padding");
    checkWidth(minWidth, 0, "minWidth", "--min-width");
  },
  map: (text, args) => alignAll([text], args).join(""),
  mapTogether: alignAll,
  examples: [
    { description: "Settings", example: "['x=1' '名前=2'] | str align '='", result: ["x   =1", "名前=2"] },
    {
      description: "Every column",
      example: "['no,city,code' '1,東京都,TYO'] | str align --separator ','",
      result: ["no  city    code", "1   東京都  TYO"],
    },
    {
      description: "Numbers to the right",
      example: "['tea,g' 'sencha,80' 'assam,250'] | str align -s ',' --alignment numbers",
      result: ["tea       g", "sencha   80", "assam   250"],
    },
  ],
});
