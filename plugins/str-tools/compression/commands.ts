/**
 * Commands that wrap `node:zlib` to add Ctrl-C, the size limit and clearer errors. The `str` pair follows
 * `nu_plugin_strutils`, and the `bytes` pair restores any file.
 */
import { type ArgsOf, type Command, NuError, textCommand } from "nu-evergreen";
import { decodeUtf8, FileDecoder, SIZE_LIMIT, sizeLimitError } from "#text";
import { invalidArgument } from "../arguments.ts";
import { withNuErrors } from "../nu-errors.ts";
import { compress } from "./compress.ts";
import { decompress, looksLike } from "./decompress.ts";
import { type CompressionFormat, FORMATS } from "./zlib.ts";

const FORMAT_FLAGS = {
  "--brotli (-b)": "Use Brotli",
  "--flate (-f)": "Use raw deflate",
  "--zlib (-z)": "Use zlib",
  "--gzip (-g)": "Use gzip",
} as const;

const COMPRESS_FLAGS = {
  ...FORMAT_FLAGS,
  "--quality (-q): int = 3": "Compression level: 0 to 11 for Brotli, 0 to 9 for the others",
  "--window-size (-w): int": "Brotli window size in bits, 10 to 24 (default: 20)",
} as const;

type FormatFlags = ArgsOf<typeof FORMAT_FLAGS>;
type CompressFlags = ArgsOf<typeof COMPRESS_FLAGS>;

function givenFormat(flags: FormatFlags): CompressionFormat | undefined {
  const given = FORMATS.filter((format) => flags[format]);
  if (given.length > 1) throw invalidArgument("Only one of --brotli, --flate, --zlib and --gzip can be given", given);
  return given[0];
}

function checkCompressFlags(flags: CompressFlags, defaultFormat: CompressionFormat): void {
  const { quality, windowSize } = flags;
  const format = givenFormat(flags) ?? defaultFormat;
  const maxQuality = format === "brotli" ? 11 : 9;
  if (quality < 0 || quality > maxQuality) {
    throw invalidArgument(`The quality for ${format} must be from 0 to ${maxQuality}, not ${quality}`, "quality");
  }
  if (windowSize === undefined) return;
  if (format !== "brotli") throw invalidArgument("--window-size is only for brotli", "windowSize");
  if (windowSize < 10 || windowSize > 24) {
    throw invalidArgument(`The window size must be from 10 to 24, not ${windowSize}`, "windowSize");
  }
}

function compressWith(bytes: Uint8Array, flags: CompressFlags, defaultFormat: CompressionFormat): Uint8Array {
  const { quality, windowSize = 20 } = flags;
  return compress(bytes, { format: givenFormat(flags) ?? defaultFormat, quality, windowSize });
}

/**
 * Without a flag, the data is in the format `recognised` if it has that header, and otherwise in `fallback`. The header
 * alone is not proof: valid Brotli data can start with the same two bytes as gzip.
 */
function selectFormat(
  data: Uint8Array,
  flags: FormatFlags,
  recognised: CompressionFormat,
  fallback: CompressionFormat,
): CompressionFormat {
  return givenFormat(flags) ?? (looksLike(data, recognised) && !looksLike(data, fallback) ? recognised : fallback);
}

/** UTF-8 keeps a byte-order mark, so that every string comes back as it was. Other bytes are read as a file is. */
function decompressToText(data: Uint8Array, flags: FormatFlags): string {
  const format = selectFormat(data, flags, "gzip", "brotli");
  const bytes = withNuErrors(() => decompress(data, format));
  try {
    return decodeUtf8(bytes) ?? new FileDecoder().end(bytes);
  } catch {
    throw new NuError("The decompressed data is neither UTF-8 nor UTF-16", {
      label: "not compressed text",
      help: `to get the bytes, use \`bytes decompress --${format}\``,
      code: "nu_evergreen::invalid_text",
    });
  }
}

interface BytesHandlers<Flags, Result> {
  map(text: string, flags: Flags): Result;
  fold(flags: Flags): { bytes(chunk: Uint8Array): void; end(): Result };
}

/**
 * Passes a string, binary or file to `convert` as bytes. Without `fold`, the core would decode a file as text. Strings
 * are accepted because Nushell turns any bytes that are valid UTF-8 into one.
 */
function onBytes<Flags, Result>(convert: (bytes: Uint8Array, flags: Flags) => Result): BytesHandlers<Flags, Result> {
  return {
    map: (text, flags) => convert(Buffer.from(text), flags),
    fold(flags) {
      const chunks: Uint8Array[] = [];
      let size = 0;
      return {
        bytes(chunk) {
          size += chunk.length;
          if (size > SIZE_LIMIT) throw sizeLimitError("The collected input");
          chunks.push(chunk);
        },
        end: () => convert(Buffer.concat(chunks.splice(0)), flags),
      };
    },
  };
}

const strCompressCommand = textCommand({
  name: "str compress",
  description:
    "Compress text with Brotli, deflate, zlib or gzip\nThe default is Brotli. A file's bytes are compressed as they are.",
  category: "Strings",
  searchTerms: ["brotli", "deflate", "zlib", "gzip", "pack"],
  params: COMPRESS_FLAGS,
  returns: "binary",
  check: (flags) => checkCompressFlags(flags, "brotli"),
  ...onBytes((bytes, flags: CompressFlags) => compressWith(bytes, flags, "brotli")),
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

const strDecompressCommand = textCommand({
  name: "str decompress",
  description: "Decompress Brotli, deflate, zlib or gzip data to text\nBrotli and gzip need no flag.",
  category: "Strings",
  searchTerms: ["brotli", "inflate", "zlib", "gunzip", "unpack"],
  params: FORMAT_FLAGS,
  returns: "string",
  check: (flags) => void givenFormat(flags),
  ...onBytes(decompressToText),
  examples: [
    { description: "Decompress raw deflate", example: "0x[cb c8 04 00] | str decompress --flate", result: "hi" },
  ],
});

const bytesCompressCommand = textCommand({
  name: "bytes compress",
  description:
    "Compress bytes with gzip, zlib, deflate or Brotli\nThe default is gzip, whose checksum detects damage. Brotli and raw deflate have none.",
  category: "Bytes",
  searchTerms: ["gzip", "zlib", "deflate", "brotli", "pack"],
  params: COMPRESS_FLAGS,
  returns: "binary",
  check: (flags) => checkCompressFlags(flags, "gzip"),
  ...onBytes((bytes, flags: CompressFlags) => compressWith(bytes, flags, "gzip")),
  examples: [
    {
      description: "Compress with gzip",
      example: "0x[00 ff fe] | bytes compress | bytes starts-with 0x[1f 8b]",
      result: true,
    },
  ],
});

const bytesDecompressCommand = textCommand({
  name: "bytes decompress",
  description: "Decompress gzip, zlib, deflate or Brotli data to bytes\nThe first two need no flag.",
  category: "Bytes",
  searchTerms: ["gunzip", "zlib", "inflate", "brotli", "unpack"],
  params: FORMAT_FLAGS,
  returns: "binary",
  check: (flags) => void givenFormat(flags),
  ...onBytes((data, flags: FormatFlags) =>
    withNuErrors(() => decompress(data, selectFormat(data, flags, "zlib", "gzip"))),
  ),
  examples: [
    {
      description: "Restore bytes that are not text",
      example: "0x[00 ff fe] | bytes compress --zlib | bytes decompress",
      result: Uint8Array.of(0x00, 0xff, 0xfe),
    },
  ],
});

export const compressionCommands: readonly Command[] = [
  strCompressCommand,
  strDecompressCommand,
  bytesCompressCommand,
  bytesDecompressCommand,
];
