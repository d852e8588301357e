/** `str compress` and `str decompress`, which wrap `node:zlib` to add Ctrl-C, the size limit and clearer errors. */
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
  "--brotli (-b)": "Use Brotli (default)",
  "--flate (-f)": "Use raw deflate",
  "--zlib (-z)": "Use zlib",
  "--gzip (-g)": "Use gzip",
} as const;

function formatOf(flags: Readonly<Record<Format, boolean>>): Format {
  const given = FORMATS.filter((format) => flags[format]);
  if (given.length > 1) throw invalid("Only one of --brotli, --flate, --zlib and --gzip can be given", given);
  return given[0] ?? "brotli";
}

const compressCommand = textCommand({
  name: "str compress",
  description: "Compress text with Brotli, deflate, zlib or gzip",
  category,
  searchTerms: ["brotli", "deflate", "zlib", "gzip", "pack"],
  params: {
    ...FLAGS,
    "--quality (-q): int = 3": "Compression level: 0 to 11 for Brotli, 0 to 9 for the others",
    "--window-size (-w): int": "Brotli window size in bits, 10 to 24 (default: 20)",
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
    if (format !== "brotli") throw invalid("--window-size is only for brotli", "windowSize");
    if (windowSize < 10 || windowSize > 24) {
      throw invalid(`The window size must be from 10 to 24, not ${windowSize}`, "windowSize");
    }
  },
  map: (text, args) =>
    compress(text, { format: formatOf(args), quality: args.quality, windowSize: args.windowSize ?? 20 }),
  examples: [
    {
      description: "Compress a thousand dots",
      example: "('' | fill -w 1000 -c . | str compress | bytes length) < 20",
      result: true,
    },
    {
      description: "Compress and decompress",
      example: "'Zürich' | str compress -z | str decompress -z",
      result: "Zürich",
    },
  ],
});

function textIn(data: Uint8Array, format: Format): string {
  const bytes = reporting(() => decompress(data, format));
  const text = bytes.toString();
  const fault = firstChanged(bytes, text);
  if (fault === undefined) return text;
  throw new NuError(`The decompressed data is not valid UTF-8 at byte offset ${fault}`, {
    label: "not compressed text",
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
  // Nushell turns any bytes that are valid UTF-8 into a string, so compressed data can arrive as one.
  map: (text, args) => textIn(Buffer.from(text), formatOf(args)),
  // Collects a byte stream as bytes. Without `fold`, the core would decode it as text first.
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
  examples: [
    { description: "Decompress raw deflate", example: "0x[cb c8 04 00] | str decompress --flate", result: "hi" },
  ],
});

export const compression: readonly Command[] = [compressCommand, decompressCommand];
