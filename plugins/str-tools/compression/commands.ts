import { type Command, mapCommand, NuError, textCommand } from "nu-evergreen";
import { invalid } from "../arguments.ts";
import { reporting } from "../reporting.ts";
import { compress } from "./compress.ts";
import { decompress, firstChanged } from "./decompress.ts";
import type { Format } from "./zlib.ts";

const category = "Strings";

const FORMATS = {
  "--brotli (-b)": "Brotli, the default",
  "--flate (-f)": "Raw deflate",
  "--zlib (-z)": "Deflate with zlib's header and checksum",
} as const;

function formatOf(flags: Readonly<Record<Format, boolean>>): Format {
  const given = (["brotli", "flate", "zlib"] as const).filter((format) => flags[format]);
  if (given.length > 1) throw invalid("Only one of --brotli, --flate and --zlib can be given", given);
  return given[0] ?? "brotli";
}

const compressCommand = textCommand({
  name: "str compress",
  description: "Compress text, as UTF-8, with Brotli, deflate or zlib",
  category,
  searchTerms: ["brotli", "deflate", "zlib", "pack"],
  params: {
    ...FORMATS,
    "--quality (-q): int = 3": "From 0 to 11 for Brotli, and to 9 for the others; more is smaller and slower",
    "--window-size (-w): int": "How far back Brotli looks, as a power of two from 10 to 24; 20 if not given",
  },
  returns: "binary",
  check(args) {
    const { quality, windowSize } = args;
    const format = formatOf(args);
    const best = format === "brotli" ? 11 : 9;
    if (quality < 0 || quality > best) {
      throw invalid(`The quality for ${format} must be from 0 to ${best}, not ${quality}`, "quality");
    }
    if (windowSize === undefined) return;
    if (format !== "brotli") throw invalid("A window size is only for brotli", "windowSize");
    if (windowSize < 10 || windowSize > 24) {
      throw invalid(`The window size must be from 10 to 24, not ${windowSize}`, "windowSize");
    }
  },
  map: (text, args) =>
    compress(text, { format: formatOf(args), quality: args.quality, windowSize: args.windowSize ?? 20 }),
  examples: [
    {
      description: "A thousand dots take little room",
      example: "('' | fill -w 1000 -c . | str compress | bytes length) < 20",
      result: true,
    },
    { description: "There and back", example: "'Zürich' | str compress -z | str decompress -z", result: "Zürich" },
  ],
});

function asText(bytes: Buffer): string {
  const text = bytes.toString();
  const fault = firstChanged(bytes, text);
  if (fault === undefined) return text;
  throw new NuError(`The decompressed data is not valid UTF-8 at byte offset ${fault}`, {
    label: "this does not hold text",
    code: "nu_evergreen::invalid_text",
  });
}

const decompressCommand = mapCommand({
  name: "str decompress",
  description: "Decompress Brotli, deflate or zlib data to text",
  category,
  searchTerms: ["brotli", "inflate", "zlib", "unpack"],
  params: FORMATS,
  takes: ["binary"],
  returns: "string",
  check: (args) => void formatOf(args),
  map: (bytes, args) => asText(reporting(() => decompress(bytes, formatOf(args)))),
  examples: [{ description: "Raw deflate", example: "0x[cb c8 04 00] | str decompress --flate", result: "hi" }],
});

export const compression: readonly Command[] = [compressCommand, decompressCommand];
