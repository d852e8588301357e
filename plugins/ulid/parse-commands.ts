/** The commands that read ids and convert them. */
import { type Command, mapCommand, NuError, textCommand } from "nu-evergreen";
import {
  asVersion7,
  type Flaw,
  flawAsVersion7,
  fromBytes,
  fromPaddedText,
  fromText,
  fromUuid,
  type Id,
  toBytes,
  toHex,
  toText,
  toUuid,
} from "./ulid.ts";

const LENIENT = { "--lenient": "Read I and L as 1 and O as 0, and skip hyphens" } as const;

function sound(result: Id | Flaw, form: "ULID" | "UUID" | "UUIDv7" = "ULID"): Id {
  if (!("flaw" in result)) return result;
  throw new NuError(`Not a ${form}: ${result.flaw}`, {
    label: result.flaw,
    help: result.hint,
    code: `nu_plugin_ulid::invalid_${form === "ULID" ? "ulid" : "uuid"}`,
  });
}

function read(text: string, lenient = false): Id {
  return sound(fromPaddedText(text, lenient));
}

const ID = "01Q3DCBD0004HMASW9NF6YY093";
const UUID = "01b8dac5-b400-0123-4567-89abcdef0123";
const BYTES = Uint8Array.fromHex(UUID.replaceAll("-", ""));
const PARTS = { timestamp: new Date(Date.UTC(2030, 0)), random: "5373003642731685151011" };

const parse = textCommand({
  name: "parse ulid",
  description: "Split a ULID into its timestamp and its random part",
  category: "Strings",
  searchTerms: ["parse", "ulid", "date", "decode"],
  params: LENIENT,
  returns: "record<timestamp: datetime, random: string>",
  map(text, { lenient }) {
    const { time, random } = read(text, lenient);
    return { timestamp: new Date(time), random: random.toString() };
  },
  examples: [{ description: "When an id was made", example: `'${ID}' | parse ulid`, result: PARTS }],
});

const validate = textCommand({
  name: "ulid validate",
  description: "Tell whether a string is exactly one ULID",
  category: "Strings",
  searchTerms: ["ulid", "check", "valid"],
  params: LENIENT,
  returns: "bool",
  map: (text, { lenient }) => !("flaw" in fromText(text, lenient)),
  examples: [
    {
      description: "The second overflows 128 bits",
      example: `['${ID}' '8${ID.slice(1)}'] | ulid validate`,
      result: [true, false],
    },
  ],
});

const normalize = textCommand({
  name: "ulid normalize",
  description: "Write a ULID in its canonical form, reading it leniently",
  category: "Strings",
  searchTerms: ["ulid", "canonical", "uppercase"],
  returns: "string",
  map: (text) => toText(read(text, true)),
  examples: [
    { description: "An id copied from paper", example: "'olq3dcbd00-04hmasw9-nf6yyo93' | ulid normalize", result: ID },
  ],
});

const inspect = textCommand({
  name: "ulid inspect",
  description: "Show a ULID's parts in every form",
  category: "Strings",
  searchTerms: ["ulid", "details", "hex", "uuid"],
  returns: "record<ulid: string, timestamp: datetime, unix_ms: int, random: string, random_hex: string, uuid: string>",
  map(text) {
    const id = read(text);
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
      description: "The parts as numbers",
      example: `'${ID}' | ulid inspect | select unix_ms random_hex`,
      result: { unix_ms: 1893456000000, random_hex: "0123456789abcdef0123" },
    },
  ],
});

const toUuidCommand = textCommand({
  name: "ulid to-uuid",
  description: "Write a ULID's 128 bits as a UUID",
  category: "Conversions",
  searchTerms: ["ulid", "uuid", "guid", "convert"],
  params: { "--v7": "Set the version and variant bits of a UUIDv7, which loses six random bits" },
  returns: "string",
  map: (text, { v7 }) => toUuid(v7 ? asVersion7(read(text)) : read(text)),
  examples: [
    { description: "The same bits", example: `'${ID}' | ulid to-uuid`, result: UUID },
    { description: "A UUIDv7", example: `'${ID}' | ulid to-uuid --v7`, result: "01b8dac5-b400-7123-8567-89abcdef0123" },
  ],
});

const fromUuidCommand = textCommand({
  name: "ulid from-uuid",
  description:
    "Write a UUID's 128 bits as a ULID\nThe UUID may be in either case, without hyphens, in braces or after `urn:uuid:`.",
  category: "Conversions",
  searchTerms: ["ulid", "uuid", "guid", "convert"],
  params: { "--v7": "Refuse a UUID of another version, whose first bits are no time" },
  returns: "string",
  map(text, { v7 }) {
    const id = sound(fromUuid(text), "UUID");
    return toText(v7 ? sound(flawAsVersion7(id) ?? id, "UUIDv7") : id);
  },
  examples: [{ description: "The same bits", example: `'${UUID}' | ulid from-uuid`, result: ID }],
});

const toBytesCommand = textCommand({
  name: "ulid to-bytes",
  description: "Write a ULID as 16 bytes, big-endian",
  category: "Conversions",
  searchTerms: ["ulid", "binary", "convert"],
  returns: "binary",
  map: (text) => toBytes(read(text)),
  examples: [{ description: "For a binary column", example: `'${ID}' | ulid to-bytes`, result: BYTES }],
});

const fromBytesCommand = mapCommand({
  name: "ulid from-bytes",
  description: "Read a ULID from 16 bytes, big-endian",
  category: "Conversions",
  searchTerms: ["ulid", "binary", "convert"],
  takes: ["binary"],
  returns: "string",
  map: (bytes) => toText(sound(fromBytes(bytes))),
  examples: [{ description: "From a binary column", example: `0x[${BYTES.toHex()}] | ulid from-bytes`, result: ID }],
});

export const reading: readonly Command[] = [
  parse,
  validate,
  normalize,
  inspect,
  toUuidCommand,
  fromUuidCommand,
  toBytesCommand,
  fromBytesCommand,
];
