import { type Command, NuError, textCommand } from "nu-evergreen";
import { SIZE_LIMIT, tooLarge } from "#text";
import { invalid } from "../arguments.ts";
import { reporting } from "../reporting.ts";
import { firstChanged } from "../utf8.ts";
import { compress } from "./compress.ts";
import { decompress } from "./decompress.ts";
import { FORMATS, type Format } from "./zlib.ts";

const category = "Strings";

const FLAGS = {
  "--brotli (-b)": "Brotli, the default",
  "--flate (-f)": "Raw deflate",
  "--zlib (-z)": "Deflate with zlib's header and checksum",
  "--gzip (-g)": "The format of .gz files",
} as const;

function formatOf(flags: Readonly<Record<Format, boolean>>): Format {
  const given = FORMATS.filter((format) => flags[format]);
  if (given.length > 1) throw invalid("Only one of --brotli, --flate, --zlib and --gzip can be given", given);
  return given[0] ?? "brotli";
}

const compressCommand = textCommand({
  name: "str compress",
  description: "Compress text, as UTF-8, with Brotli, deflate, zlib or gzip",
  category,
  searchTerms: ["brotli", "deflate", "zlib", "gzip", "pack"],
  params: {
    ...FLAGS,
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

function textIn(data: Uint8Array, format: Format): string {
  const bytes = reporting(() => decompress(data, format));
  const text = bytes.toString();
  const fault = firstChanged(bytes, text);
  if (fault === undefined) return text;
  throw new NuError(`The decompressed data is not valid UTF-8 at byte offset ${fault}`, {
    label: "this does not hold text",
    code: "nu_evergreen::invalid_text",
  });
}

const decompressCommand = textCommand({
  name: "str decompress",
  description: "Decompress Brotli, deflate, zlib or gzip data to text",
  category,
  searchTerms: ["brotli", "inflate", "zlib", "gunzip", "unpack"],
  params: FLAGS,
  returns: "string",
  check: (args) => void formatOf(args),
  // Nushell makes a string of any bytes that happen to be UTF-8.
  map: (text, args) => textIn(Buffer.from(text), formatOf(args)),
  // Without this, a file would be decoded as text first.
  fold(args) {
    const chunks: Uint8Array[] = [];
    let size = 0;
    return {
      bytes(chunk) {
        size += chunk.length;
        if (size > SIZE_LIMIT) throw tooLarge("The collected input");
        chunks.push(chunk);
      },
      end: () => textIn(Buffer.concat(chunks), formatOf(args)),
    };
  },
  examples: [{ description: "Raw deflate", example: "0x[cb c8 04 00] | str decompress --flate", result: "hi" }],
});

export const compression: readonly Command[] = [compressCommand, decompressCommand];
