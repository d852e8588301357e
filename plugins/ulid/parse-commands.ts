/** The commands that parse ULIDs, and convert them to and from other formats. */
import { type Command, mapCommand, NuError, textCommand } from "nu-evergreen";
import {
  asVersion7,
  checkVersion7,
  fromBytes,
  fromPaddedText,
  fromText,
  fromUuid,
  type ParseFailure,
  toBytes,
  toHex,
  toText,
  toUuid,
  type Ulid,
} from "./ulid.ts";

const LENIENT_FLAG = { "--lenient": "Read I and L as 1 and O as 0, and skip hyphens" } as const;

function isUlid(result: Ulid | ParseFailure): result is Ulid {
  return !("reason" in result);
}

/** Returns the parsed ULID, or throws the failure as an error for the user. */
function unwrap(result: Ulid | ParseFailure, format: "ULID" | "UUID" | "UUIDv7" = "ULID"): Ulid {
  if (isUlid(result)) return result;
  throw new NuError(`Not a ${format}: ${result.reason}`, {
    label: result.reason,
    help: result.hint,
    code: `nu_plugin_ulid::invalid_${format === "ULID" ? "ulid" : "uuid"}`,
  });
}

/** Names another command or flag in the failure, but only one that is known to accept `text`. */
function suggestAlternative(text: string, failure: ParseFailure): ParseFailure {
  if (isUlid(fromUuid(text))) return { reason: "found a UUID", hint: "convert it to a ULID with `ulid from-uuid`" };
  if (!isUlid(fromPaddedText(text, true))) return failure;
  const hint = "use `ulid normalize` or `parse ulid --lenient`, which read I and L as 1 and O as 0, and skip hyphens";
  return { ...failure, hint };
}

function parseUlid(text: string, lenient = false): Ulid {
  const result = fromPaddedText(text, lenient);
  return isUlid(result) ? result : unwrap(suggestAlternative(text, result));
}

const EXAMPLE_ULID = "01Q3DCBD0004HMASW9NF6YY093";
const EXAMPLE_UUID = "01b8dac5-b400-0123-4567-89abcdef0123";
const EXAMPLE_BYTES = Uint8Array.fromHex(EXAMPLE_UUID.replaceAll("-", ""));
const EXAMPLE_PARTS = { timestamp: new Date(Date.UTC(2030, 0)), random: "5373003642731685151011" };

const parseCommand = textCommand({
  name: "parse ulid",
  description: "Split a ULID into its timestamp and its random part",
  category: "Strings",
  searchTerms: ["parse", "ulid", "date", "decode"],
  params: LENIENT_FLAG,
  returns: "record<timestamp: datetime, random: string>",
  map(text, { lenient }) {
    const { time, random } = parseUlid(text, lenient);
    return { timestamp: new Date(time), random: random.toString() };
  },
  examples: [
    {
      description: "Find out when a ULID was generated",
      example: `'${EXAMPLE_ULID}' | parse ulid`,
      result: EXAMPLE_PARTS,
    },
  ],
});

const validateCommand = textCommand({
  name: "ulid validate",
  description: "Check whether a string is a valid ULID",
  category: "Strings",
  searchTerms: ["ulid", "check", "valid"],
  params: LENIENT_FLAG,
  returns: "bool",
  map: (text, { lenient }) => isUlid(fromText(text, lenient)),
  examples: [
    {
      description: "Check two strings, of which the second overflows 128 bits",
      example: `['${EXAMPLE_ULID}' '8${EXAMPLE_ULID.slice(1)}'] | ulid validate`,
      result: [true, false],
    },
  ],
});

const normalizeCommand = textCommand({
  name: "ulid normalize",
  description: "Convert a ULID to its canonical upper-case form\nReads I and L as 1 and O as 0, and skips hyphens.",
  category: "Strings",
  searchTerms: ["ulid", "canonical", "uppercase"],
  returns: "string",
  map: (text) => toText(parseUlid(text, true)),
  examples: [
    {
      description: "Correct a ULID that was typed by hand",
      example: "'olq3dcbd00-04hmasw9-nf6yyo93' | ulid normalize",
      result: EXAMPLE_ULID,
    },
  ],
});

const inspectCommand = textCommand({
  name: "ulid inspect",
  description: "Show the parts of a ULID in several formats",
  category: "Strings",
  searchTerms: ["ulid", "details", "hex", "uuid"],
  returns: "record<ulid: string, timestamp: datetime, unix_ms: int, random: string, random_hex: string, uuid: string>",
  map(text) {
    const id = parseUlid(text);
    return {
      ulid: toText(id),
      timestamp: new Date(id.time),
      unix_ms: id.time,
      random: id.random.toString(),
      random_hex: toHex(id).slice(12),
      uuid: toUuid(id),
    };
  },
  examples: [
    {
      description: "Get the timestamp and the random part as numbers",
      example: `'${EXAMPLE_ULID}' | ulid inspect | select unix_ms random_hex`,
      result: { unix_ms: 1893456000000, random_hex: "0123456789abcdef0123" },
    },
  ],
});

const toUuidCommand = textCommand({
  name: "ulid to-uuid",
  description: "Convert a ULID to the UUID with the same 128 bits",
  category: "Conversions",
  searchTerms: ["ulid", "uuid", "guid", "convert"],
  params: { "--v7": "Set the version and variant bits of a UUIDv7, overwriting six random bits" },
  returns: "string",
  map: (text, { v7 }) => toUuid(v7 ? asVersion7(parseUlid(text)) : parseUlid(text)),
  examples: [
    { description: "Convert a ULID to a UUID", example: `'${EXAMPLE_ULID}' | ulid to-uuid`, result: EXAMPLE_UUID },
    {
      description: "Convert a ULID to a valid UUIDv7",
      example: `'${EXAMPLE_ULID}' | ulid to-uuid --v7`,
      result: "01b8dac5-b400-7123-8567-89abcdef0123",
    },
  ],
});

const fromUuidCommand = textCommand({
  name: "ulid from-uuid",
  description:
    "Convert a UUID to the ULID with the same 128 bits\nAccepts upper or lower case, with or without hyphens, braces or a `urn:uuid:` prefix.",
  category: "Conversions",
  searchTerms: ["ulid", "uuid", "guid", "convert"],
  params: { "--v7": "Accept only a UUIDv7, the version that starts with a Unix time" },
  returns: "string",
  map(text, { v7 }) {
    const id = unwrap(fromUuid(text), "UUID");
    return toText(v7 ? unwrap(checkVersion7(id) ?? id, "UUIDv7") : id);
  },
  examples: [
    { description: "Convert a UUID to a ULID", example: `'${EXAMPLE_UUID}' | ulid from-uuid`, result: EXAMPLE_ULID },
  ],
});

const toBytesCommand = textCommand({
  name: "ulid to-bytes",
  description: "Convert a ULID to 16 big-endian bytes",
  category: "Conversions",
  searchTerms: ["ulid", "binary", "convert"],
  returns: "binary",
  map: (text) => toBytes(parseUlid(text)),
  examples: [
    { description: "Convert a ULID to binary", example: `'${EXAMPLE_ULID}' | ulid to-bytes`, result: EXAMPLE_BYTES },
  ],
});

const fromBytesCommand = mapCommand({
  name: "ulid from-bytes",
  description: "Convert 16 big-endian bytes to a ULID",
  category: "Conversions",
  searchTerms: ["ulid", "binary", "convert"],
  takes: ["binary"],
  returns: "string",
  map: (bytes) => toText(unwrap(fromBytes(bytes))),
  examples: [
    {
      description: "Convert binary to a ULID",
      example: `0x[${EXAMPLE_BYTES.toHex()}] | ulid from-bytes`,
      result: EXAMPLE_ULID,
    },
  ],
});

export const parseCommands: readonly Command[] = [
  parseCommand,
  validateCommand,
  normalizeCommand,
  inspectCommand,
  toUuidCommand,
  fromUuidCommand,
  toBytesCommand,
  fromBytesCommand,
];
