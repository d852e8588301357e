/** `str compress` and `str decompress`, which wrap `node:zlib` to add Ctrl-C, the size limit and clearer errors. */
import { type Command, NuError, textCommand } from "nu-evergreen";
import { SIZE_LIMIT, sizeLimitError } from "#text";
import { invalidArgument } from "../arguments.ts";
import { withNuErrors } from "../nu-errors.ts";
import { findInvalidUtf8 } from "../utf8.ts";
import { compress } from "./compress.ts";
import { decompress } from "./decompress.ts";
import { type CompressionFormat, FORMATS } from "./zlib.ts";

const category = "Strings";

const FORMAT_FLAGS = {
  "--brotli (-b)": "Use Brotli (default)",
  "--flate (-f)": "Use raw deflate",
  "--zlib (-z)": "Use zlib",
  "--gzip (-g)": "Use gzip",
} as const;

function selectFormat(flags: Readonly<Record<CompressionFormat, boolean>>): CompressionFormat {
  const given = FORMATS.filter((format) => flags[format]);
  if (given.length > 1) throw invalidArgument("Only one of --brotli, --flate, --zlib and --gzip can be given", given);
  return given[0] ?? "brotli";
}

const compressCommand = textCommand({
  name: "str compress",
  description: "Compress text with Brotli, deflate, zlib or gzip",
  category,
  searchTerms: ["brotli", "deflate", "zlib", "gzip", "pack"],
  params: {
    ...FORMAT_FLAGS,
    "--quality (-q): int = 3": "Compression level: 0 to 11 for Brotli, 0 to 9 for the others",
    "--window-size (-w): int": "Brotli window size in bits, 10 to 24 (default: 20)",
  },
  returns: "binary",
  check(args) {
    const { quality, windowSize } = args;
    const format = selectFormat(args);
    const maxQuality = format === "brotli" ? 11 : 9;
    if (quality < 0 || quality > maxQuality) {
      throw invalidArgument(`The quality for ${format} must be from 0 to ${maxQuality}, not ${quality}`, "quality");
    }
    if (windowSize === undefined) return;
    if (format !== "brotli") throw invalidArgument("--window-size is only for brotli", "windowSize");
    if (windowSize < 10 || windowSize > 24) {
      throw invalidArgument(`The window size must be from 10 to 24, not ${windowSize}`, "windowSize");
    }
  },
  map: (text, args) =>
    compress(text, { format: selectFormat(args), quality: args.quality, windowSize: args.windowSize ?? 20 }),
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

function decompressToText(data: Uint8Array, format: CompressionFormat): string {
  const bytes = withNuErrors(() => decompress(data, format));
  const text = bytes.toString();
  const invalidOffset = findInvalidUtf8(bytes, text);
  if (invalidOffset === undefined) return text;
  throw new NuError(`The decompressed data is not valid UTF-8 at byte offset ${invalidOffset}`, {
    label: "not compressed text",
    code: "nu_evergreen::invalid_text",
  });
}

const decompressCommand = textCommand({
  name: "str decompress",
  description: "Decompress Brotli, deflate, zlib or gzip data to text",
  category,
  searchTerms: ["brotli", "inflate", "zlib", "gunzip", "unpack"],
  params: FORMAT_FLAGS,
  returns: "string",
  check: (args) => void selectFormat(args),
  // Nushell turns any bytes that are valid UTF-8 into a string, so compressed data can arrive as one.
  map: (text, args) => decompressToText(Buffer.from(text), selectFormat(args)),
  // Collects a byte stream as bytes. Without `fold`, the core would decode it as text first.
  fold(args) {
    const chunks: Uint8Array[] = [];
    let size = 0;
    return {
      bytes(chunk) {
        size += chunk.length;
        if (size > SIZE_LIMIT) throw sizeLimitError("The collected input");
        chunks.push(chunk);
      },
      end: () => decompressToText(Buffer.concat(chunks), selectFormat(args)),
    };
  },
  examples: [
    { description: "Decompress raw deflate", example: "0x[cb c8 04 00] | str decompress --flate", result: "hi" },
  ],
});

export const compressionCommands: readonly Command[] = [compressCommand, decompressCommand];
