/** Converts a ULID to and from its three formats: Crockford's base 32, a UUID and 16 bytes. */

export interface Ulid {
  /** Unix milliseconds, 48 bits. */
  readonly time: number;
  /** 80 bits, which is more than a `number` can represent exactly. */
  readonly random: bigint;
}

export const MAX_TIME: number = 2 ** 48 - 1;
export const MAX_RANDOM: bigint = (1n << 80n) - 1n;

const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const LENGTH = 26;

/**
 * Why the input could not be parsed. It is returned rather than thrown, since `ulid validate` expects many failures.
 */
export interface ParseFailure {
  readonly reason: string;
  readonly hint?: string;
}

/** Every pair of base-32 digits. Encoding two digits at a time halves the number of divisions. */
let digitPairs: readonly string[] | undefined;

/** Encodes `value` as `count` digits. `count` must be even. */
function encodeBase32(value: number, count: number): string {
  digitPairs ??= Array.from({ length: 1024 }, (_, pair) => ALPHABET.charAt(pair >> 5) + ALPHABET.charAt(pair & 31));
  let text = "";
  let rest = value;
  for (let done = 0; done < count; done += 2) {
    const higher = Math.floor(rest / 1024);
    text = digitPairs[rest - higher * 1024] + text;
    rest = higher;
  }
  return text;
}

export function toText({ time, random }: Ulid): string {
  return (
    encodeBase32(time, 10) + encodeBase32(Number(random >> 40n), 8) + encodeBase32(Number(random & 0xff_ffff_ffffn), 8)
  );
}

const INVALID = -1;
const HYPHEN = -2;
/** Added to the value of I, L and O, which look like digits and are accepted only in lenient mode. */
const LOOKALIKE = 32;

/** The value of each ASCII code, in both cases. Upper-casing the text instead would turn `ſ` into S and `ı` into I. */
const DIGIT_VALUES = new Int8Array(128).fill(INVALID);
for (const [letters, value] of [
  ...[...ALPHABET].map((letter, index) => [letter + letter.toLowerCase(), index] as const),
  ["Oo", LOOKALIKE],
  ["IiLl", LOOKALIKE + 1],
  ["-", HYPHEN],
] as const) {
  for (const letter of letters) DIGIT_VALUES[letter.charCodeAt(0)] = value;
}

/** Parses `text` from `start` to `end`. Lenient mode reads I and L as 1 and O as 0, and skips hyphens. */
export function fromText(text: string, lenient: boolean, start = 0, end: number = text.length): Ulid | ParseFailure {
  let time = 0;
  let high = 0;
  let low = 0;
  let count = 0;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    const value = code < 128 ? (DIGIT_VALUES[code] as number) : INVALID;
    if (value === INVALID || (!lenient && (value === HYPHEN || value >= LOOKALIKE))) return invalidCharacter(text, at);
    if (value === HYPHEN) continue;
    if (count < 10) time = time * 32 + (value & 31);
    else if (count < 18) high = high * 32 + (value & 31);
    else low = low * 32 + (value & 31);
    count++;
  }
  if (count === 0)
    return { reason: "the string is blank", hint: "remove blank lines first with `str trim | compact --empty`" };
  if (count !== LENGTH) return { reason: `expected ${LENGTH} characters, found ${count}` };
  if (time > MAX_TIME) return { reason: `the value overflows 128 bits (the highest ULID is 7${"Z".repeat(25)})` };
  return { time, random: (BigInt(high) << 40n) | BigInt(low) };
}

/**
 * Like `fromText`, but ignores surrounding white space and a byte-order mark. Positions in errors still include them.
 */
export function fromPaddedText(text: string, lenient: boolean): Ulid | ParseFailure {
  return fromText(text, lenient, text.length - text.trimStart().length, text.trimEnd().length);
}

function invalidCharacter(text: string, at: number): ParseFailure {
  const codePoint = text.codePointAt(at) as number;
  const isVisible = codePoint > 0x20 && codePoint < 0x7f;
  const shown = isVisible ? `'${text[at]}'` : `U+${codePoint.toString(16).toUpperCase().padStart(4, "0")}`;
  return { reason: `invalid character ${shown} at position ${at + 1}`, hint: hintForCharacter(codePoint) };
}

function hintForCharacter(codePoint: number): string {
  // `lines` turns a UTF-16 file into text with NULs and replacement characters.
  if (codePoint === 0 || codePoint === 0xfffd)
    return "if this came from a file that is not UTF-8, `decode` it before `lines`";
  return "a ULID has 26 characters: digits, and the letters A to Z except I, L, O and U";
}

export function toHex({ time, random }: Ulid): string {
  return time.toString(16).padStart(12, "0") + random.toString(16).padStart(20, "0");
}

function fromHex(hex: string): Ulid {
  return { time: Number.parseInt(hex.slice(0, 12), 16), random: BigInt(`0x${hex.slice(12)}`) };
}

export function toUuid(id: Ulid): string {
  const hex = toHex(id);
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

/** Overwrites six random bits with the version and variant of RFC 9562. */
export function asVersion7({ time, random }: Ulid): Ulid {
  return { time, random: (random & ~((0xfn << 76n) | (0x3n << 62n))) | (0x7n << 76n) | (0x2n << 62n) };
}

/** Returns a failure unless the UUID is version 7, the only version whose first 48 bits are a Unix time. */
export function checkVersion7({ random }: Ulid): ParseFailure | undefined {
  const version = random >> 76n;
  const isRfcVariant = ((random >> 62n) & 0x3n) === 0x2n;
  if (isRfcVariant && version === 7n) return undefined;
  return {
    reason: isRfcVariant ? `the version is ${version}, not 7` : "the variant is not that of RFC 9562",
    hint: "only a UUIDv7 starts with a Unix time; remove --v7 to convert this UUID anyway",
  };
}

const UUID_PATTERN = /^[\da-f]{8}(-?)[\da-f]{4}\1[\da-f]{4}\1[\da-f]{4}\1[\da-f]{12}$/i;

export function fromUuid(text: string): Ulid | ParseFailure {
  const trimmed = text.trim();
  const bare =
    trimmed.startsWith("{") && trimmed.endsWith("}") ? trimmed.slice(1, -1) : trimmed.replace(/^urn:uuid:/i, "");
  if (UUID_PATTERN.test(bare)) return fromHex(bare.replaceAll("-", ""));
  return {
    reason: "expected 32 hexadecimal digits",
    hint: "the digits may be grouped 8-4-4-4-12, and may be in braces or follow `urn:uuid:`",
  };
}

export function toBytes(id: Ulid): Uint8Array {
  return Uint8Array.fromHex(toHex(id));
}

export function fromBytes(bytes: Uint8Array): Ulid | ParseFailure {
  return bytes.length === 16 ? fromHex(bytes.toHex()) : { reason: `expected 16 bytes, found ${bytes.length}` };
}
