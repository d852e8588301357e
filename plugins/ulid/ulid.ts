/** A ULID and its written forms. */

/** 48 bits of Unix milliseconds, and 80 random bits, which no double could hold. */
export interface Id {
  readonly time: number;
  readonly random: bigint;
}

export const MAX_TIME: number = 2 ** 48 - 1;
export const MAX_RANDOM: bigint = (1n << 80n) - 1n;

const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const LENGTH = 26;

/** Why a text is not an id. */
export interface Flaw {
  readonly flaw: string;
  readonly hint?: string;
}

/** Two digits at a time, which halves the work of writing an id. */
let pairs: readonly string[] | undefined;

function digits(value: number, count: number): string {
  pairs ??= Array.from({ length: 1024 }, (_, pair) => ALPHABET.charAt(pair >> 5) + ALPHABET.charAt(pair & 31));
  let text = "";
  let rest = value;
  for (let done = 0; done < count; done += 2) {
    const higher = Math.floor(rest / 1024);
    text = pairs[rest - higher * 1024] + text;
    rest = higher;
  }
  return text;
}

export function toText({ time, random }: Id): string {
  return digits(time, 10) + digits(Number(random >> 40n), 8) + digits(Number(random & 0xff_ffff_ffffn), 8);
}

const INVALID = -1;
const HYPHEN = -2;
const LOOKALIKE = 32;

/** By ASCII code. Upper-casing the text instead would turn `ſ` into S and `ı` into I. */
const VALUES = new Int8Array(128).fill(INVALID);
for (const [letters, value] of [
  ...[...ALPHABET].map((letter, index) => [letter + letter.toLowerCase(), index] as const),
  ["Oo", LOOKALIKE],
  ["IiLl", LOOKALIKE + 1],
  ["-", HYPHEN],
] as const) {
  for (const letter of letters) VALUES[letter.charCodeAt(0)] = value;
}

/** Reads `text` from `start` to `end`. `lenient` takes I and L as 1 and O as 0, and skips hyphens. */
export function fromText(text: string, lenient: boolean, start = 0, end: number = text.length): Id | Flaw {
  let time = 0;
  let high = 0;
  let low = 0;
  let count = 0;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    const value = code < 128 ? (VALUES[code] as number) : INVALID;
    if (value === INVALID || (!lenient && (value === HYPHEN || value >= LOOKALIKE)))
      return badCharacter(text, at, value);
    if (value === HYPHEN) continue;
    if (count < 10) time = time * 32 + (value & 31);
    else if (count < 18) high = high * 32 + (value & 31);
    else low = low * 32 + (value & 31);
    count++;
  }
  if (count === 0)
    return { flaw: "it is blank", hint: "leave blank lines out first, as with `str trim | compact --empty`" };
  if (count !== LENGTH) return { flaw: `its length is ${count} characters, not ${LENGTH}` };
  if (time > MAX_TIME) return { flaw: `it overflows 128 bits: the highest ULID is 7${"Z".repeat(25)}` };
  return { time, random: (BigInt(high) << 40n) | BigInt(low) };
}

/** Like `fromText`, less the white space and byte-order mark around it. Positions still count from the very start. */
export function fromPaddedText(text: string, lenient: boolean): Id | Flaw {
  return fromText(text, lenient, text.length - text.trimStart().length, text.trimEnd().length);
}

function badCharacter(text: string, at: number, value: number): Flaw {
  const point = text.codePointAt(at) as number;
  const isVisible = point > 0x20 && point < 0x7f;
  const shown = isVisible ? `'${text[at]}'` : `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
  return { flaw: `invalid character ${shown} at position ${at + 1}`, hint: hintFor(point, value) };
}

function hintFor(point: number, value: number): string {
  if (value !== INVALID)
    return "`parse ulid --lenient` and `ulid normalize` read I and L as 1 and O as 0, and skip hyphens";
  // What `lines` makes of UTF-16.
  if (point === 0 || point === 0xfffd) return "if this came from a file that is not UTF-8, `decode` it before `lines`";
  return "a ULID holds only digits and the letters A to Z, without I, L, O and U";
}

export function toHex({ time, random }: Id): string {
  return time.toString(16).padStart(12, "0") + random.toString(16).padStart(20, "0");
}

function fromHex(hex: string): Id {
  return { time: Number.parseInt(hex.slice(0, 12), 16), random: BigInt(`0x${hex.slice(12)}`) };
}

export function toUuid(id: Id): string {
  const hex = toHex(id);
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

/** Overwrites six random bits with the version and variant of RFC 9562. */
export function asVersion7({ time, random }: Id): Id {
  return { time, random: (random & ~((0xfn << 76n) | (0x3n << 62n))) | (0x7n << 76n) | (0x2n << 62n) };
}

/** Only in version 7 are the first 48 bits a Unix time. Nothing if the UUID is of that version. */
export function flawAsVersion7({ random }: Id): Flaw | undefined {
  const version = random >> 76n;
  const isStandard = ((random >> 62n) & 0x3n) === 0x2n;
  if (isStandard && version === 7n) return undefined;
  return {
    flaw: isStandard ? `its version is ${version}, not 7` : "its variant has no version 7",
    hint: "its first bits are no Unix time; leave out --v7 to convert them all the same",
  };
}

const UUID = /^[\da-f]{8}(-?)[\da-f]{4}\1[\da-f]{4}\1[\da-f]{4}\1[\da-f]{12}$/i;

export function fromUuid(text: string): Id | Flaw {
  const trimmed = text.trim();
  const bare =
    trimmed.startsWith("{") && trimmed.endsWith("}") ? trimmed.slice(1, -1) : trimmed.replace(/^urn:uuid:/i, "");
  if (UUID.test(bare)) return fromHex(bare.replaceAll("-", ""));
  return {
    flaw: "it is not 32 hexadecimal digits",
    hint: "they may be in groups of 8-4-4-4-12, and in braces or after `urn:uuid:`",
  };
}

export function toBytes(id: Id): Uint8Array {
  return Uint8Array.fromHex(toHex(id));
}

export function fromBytes(bytes: Uint8Array): Id | Flaw {
  return bytes.length === 16 ? fromHex(bytes.toHex()) : { flaw: `its length is ${bytes.length} bytes, not 16` };
}
