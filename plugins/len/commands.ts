import { type Command, NuError, textCommand } from "nu-evergreen";
import { BYTES, CODE_POINTS, GRAPHEMES, TERMINAL_COLUMNS, UNICODE_10_GRAPHEMES, type Unit, UTF_16 } from "./units.ts";

const UNIT_FLAGS = ["utf8Bytes", "codePoints", "graphemeClusters", "utf16", "width"] as const;

type Flags = Readonly<Record<(typeof UNIT_FLAGS)[number] | "unicode10", boolean>>;

function selectUnit(flags: Flags): Unit {
  if (flags.graphemeClusters) return flags.unicode10 ? UNICODE_10_GRAPHEMES : GRAPHEMES;
  if (flags.codePoints) return CODE_POINTS;
  if (flags.utf16) return UTF_16;
  return flags.width ? TERMINAL_COLUMNS : BYTES;
}

function validateFlags(flags: Flags): void {
  const code = "nu_plugin_len::incompatible_args";
  if (UNIT_FLAGS.filter((flag) => flags[flag]).length > 1) {
    const help = "use only one of --utf-8-bytes, --code-points, --grapheme-clusters, --utf-16 and --width";
    throw new NuError("Only one unit can be counted at a time", { help, code, at: UNIT_FLAGS });
  }
  if (flags.unicode10 && !flags.graphemeClusters) {
    throw new NuError("--unicode-10 requires --grapheme-clusters", {
      help: "add --grapheme-clusters (-g)",
      code,
      at: "unicode10",
    });
  }
}

export const len: Command = textCommand({
  name: "len",
  description: "Return the length of a string",
  category: "Strings",
  searchTerms: ["length", "size", "count", "graphemes", "width"],
  params: {
    "--utf-8-bytes (-b)": "Count UTF-8 bytes (the default)",
    "--code-points (-c)": "Count Unicode code points",
    "--grapheme-clusters (-g)": "Count grapheme clusters (user-perceived characters)",
    "--utf-16 (-u)": "Count UTF-16 code units, as JavaScript and .NET do",
    "--width (-w)": "Count the terminal columns of the widest line",
    "--unicode-10": "With --grapheme-clusters, use the rules of Unicode 10",
  },
  returns: "int",
  listHint: "to count the items of a list, use `length`",
  check: validateFlags,
  map: (text, flags) => selectUnit(flags).count(text),
  mapUtf8: (bytes, start, end, flags) => selectUnit(flags).countUtf8?.(bytes, start, end),
  fold: (flags) => selectUnit(flags).createMeter(),
  examples: [
    { description: "Count bytes", example: "'four' | len", result: 4 },
    { description: "Count the grapheme clusters of each string", example: "['🇯🇵' 'नमस्ते'] | len -g", result: [1, 3] },
    {
      description: "Get the display width of a table column",
      example: "[[city]; [東京]] | len --width city",
      result: [{ city: 4 }],
    },
    { description: "Count the bytes of binary data", example: "0x[00 ff 10] | len", result: 3 },
  ],
});
