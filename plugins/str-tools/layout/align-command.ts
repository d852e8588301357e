import { type Command, textCommand } from "nu-evergreen";
import { getWidthMeasurer } from "#text";
import { AMBIGUOUS_WIDE_FLAG, checkWidth, invalidArgument } from "../arguments.ts";
import { alignColumns, type ColumnOptions } from "./columns.ts";
import { align } from "./spacing.ts";

interface AlignArguments {
  readonly delimiter: string | undefined;
  readonly separator: string | undefined;
  readonly padding: number | undefined;
  readonly minWidth: number | undefined;
  readonly alignment: ColumnOptions["alignment"] | undefined;
  readonly ambiguousWide: boolean;
}

/** Any of these flags selects the form that aligns every column, which is why they declare no defaults. */
function hasColumnFlag({ separator, padding, minWidth, alignment }: AlignArguments): boolean {
  return (separator ?? padding ?? minWidth ?? alignment) !== undefined;
}

function checkSeparator(text: string | undefined, name: string): void {
  if (text === undefined || (text !== "" && !/[\n\r\x1b]/.test(text))) return;
  throw invalidArgument(
    `The ${name} cannot be empty, or contain a line feed, a carriage return or an escape sequence`,
    name,
  );
}

function alignAll(texts: readonly string[], args: AlignArguments): string[] {
  const { delimiter, separator = "\t", padding = 2, minWidth = 2, alignment = "left" } = args;
  const measurer = getWidthMeasurer(args.ambiguousWide);
  if (delimiter !== undefined && !hasColumnFlag(args)) return align(texts, delimiter, measurer);
  return alignColumns(texts, { separator, padding, minWidth, alignment }, measurer);
}

export const alignCommand: Command = textCommand({
  name: "str align",
  description:
    "Align lines on their first delimiter, or align every column if no delimiter is given\nThe items of a list or a column are aligned with each other, so a stream is collected first.",
  category: "Strings",
  searchTerms: ["column", "tabulate", "delimiter", "table"],
  params: {
    "delimiter?: string": "Text to align on; with any of the next four flags, the first cell path",
    "--separator (-s): string": "Column separator to replace with spaces (default: tab)",
    "--padding (-p): int": "Spaces between columns (default: 2)",
    "--min-width (-m): int": "Minimum column width (default: 2)",
    "--alignment (-a): string@[left right center numbers]": "Alignment within each column, left by default",
    ...AMBIGUOUS_WIDE_FLAG,
  },
  returns: "string",
  firstPath: (args) => (hasColumnFlag(args) ? args.delimiter : undefined),
  check(args) {
    const { delimiter, separator, padding = 0, minWidth = 0 } = args;
    if (delimiter !== undefined && hasColumnFlag(args) && !/[\p{L}\p{N}]/u.test(delimiter)) {
      const help = "remove the delimiter to align every column, or remove the flags to align on the delimiter";
      const flags = "--separator, --padding, --min-width or --alignment";
      throw invalidArgument(`A delimiter cannot be given with ${flags}`, "delimiter", help);
    }
    checkSeparator(delimiter, "delimiter");
    checkSeparator(separator, "separator");
    checkWidth(padding, 0, "padding");
    checkWidth(minWidth, 0, "minWidth", "--min-width");
  },
  map: (text, args) => alignAll([text], args).join(""),
  mapTogether: alignAll,
  examples: [
    { description: "Align settings", example: "['x=1' '名前=2'] | str align '='", result: ["x   =1", "名前=2"] },
    {
      description: "Align every column",
      example: "['no,city,code' '1,東京都,TYO'] | str align --separator ','",
      result: ["no  city    code", "1   東京都  TYO"],
    },
    {
      description: "Right-align numbers",
      example: "['tea,g' 'sencha,80' 'assam,250'] | str align -s ',' --alignment numbers",
      result: ["tea       g", "sencha   80", "assam   250"],
    },
  ],
});
