/** Reads and writes the backslash escapes of C, Rust and JSON. */
import { describeOffset, InputError } from "../input-error.ts";
import { mapSlices } from "../string-builder.ts";
import { isSurrogate, UnescapeBuffer } from "./unescape-buffer.ts";

const ESCAPE_LETTERS = "abefnrtv'\"\\/?";
const ESCAPE_VALUES = "\x07\b\x1b\f\n\r\t\v'\"\\/?";

/** Matches a surrogate pair as in JSON, braces as in Rust, eight, four or two hex digits, or octal up to 377. */
const NUMERIC =
  /u([dD][89abAB]\p{AHex}{2})\\u([dD][c-fC-F]\p{AHex}{2})|u\{(\p{AHex}+)\}|U(\p{AHex}{8})|u(\p{AHex}{4})|x(\p{AHex}{2})|([0-3][0-7]{0,2}|[4-7][0-7]?)/uy;

function invalidEscape(text: string, at: number, reason: string): Error {
  return new InputError(
    `Invalid escape sequence at ${describeOffset(text, at)}: ${reason}`,
    "write a literal backslash as `\\\\`",
  );
}

function explainUnknownEscape(text: string, at: number): string {
  const [letter] = text.slice(at + 1, at + 3);
  if (letter === undefined) return "the text ends in a backslash";
  if (letter === "x") return "\\x needs two hex digits";
  if (letter === "u") return "\\u needs four hex digits, or hex digits in braces";
  if (letter === "U") return "\\U needs eight hex digits";
  return `\\${letter} is not a known escape`;
}

/**
 * Returns the value and length of the escape whose backslash is at `at`. A hex or octal escape returns a number, which
 * the caller reads as a byte or as a code point.
 */
function parseEscape(text: string, at: number): [value: string | number, length: number] {
  const letter = at + 1 < text.length ? ESCAPE_LETTERS.indexOf(text.charAt(at + 1)) : -1;
  if (letter >= 0) return [ESCAPE_VALUES.charAt(letter), 2];
  // A backslash before a line ending continues the line.
  if (text.startsWith("\r\n", at + 1)) return ["", 3];
  if (text[at + 1] === "\n" || text[at + 1] === "\r") return ["", 2];
  NUMERIC.lastIndex = at + 1;
  const match = NUMERIC.exec(text);
  if (!match) throw invalidEscape(text, at, explainUnknownEscape(text, at));
  const [{ length }, high, low = "", braced, eight, four, two, octal = ""] = match;
  if (high) return [String.fromCharCode(Number.parseInt(high, 16), Number.parseInt(low, 16)), length + 1];
  const hex = braced ?? eight ?? four;
  if (!hex) return [two ? Number.parseInt(two, 16) : Number.parseInt(octal, 8), length + 1];
  const codePoint = Number.parseInt(hex, 16);
  if (codePoint > 0x10ffff) throw invalidEscape(text, at, "the highest code point is 10FFFF");
  if (isSurrogate(codePoint))
    throw invalidEscape(text, at, `${codePoint.toString(16).toUpperCase()} is an unpaired surrogate`);
  return [String.fromCodePoint(codePoint), length + 1];
}

export function unescapeBackslashes(text: string, asBytes: boolean): string {
  const result = new UnescapeBuffer(text);
  let from = 0;
  for (let at = text.indexOf("\\"); at >= 0; at = text.indexOf("\\", from)) {
    const [value, length] = parseEscape(text, at);
    result.add(text.slice(from, at));
    if (typeof value === "string") result.add(value);
    else if (asBytes) result.addByte(value, at);
    else result.add(String.fromCharCode(value));
    from = at + length;
  }
  result.add(text.slice(from));
  return result.toString();
}

/** The control characters and line separators that `JSON.stringify` leaves unescaped. */
const UNESCAPED_BY_JSON = /[\x7f-\x9f\u2028\u2029]/g;

/** Writes JSON's escapes, because most languages can read them. */
export function escapeBackslashes(text: string): string {
  const toUnicodeEscape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return mapSlices(text, (slice) => JSON.stringify(slice).slice(1, -1).replace(UNESCAPED_BY_JSON, toUnicodeEscape));
}
