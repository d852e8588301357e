/** Reads and writes the backslash escapes of C, Rust and JSON. */
import { Fault, placeIn } from "../fault.ts";
import { inSlices } from "../output.ts";
import { isSurrogate, Unescaped } from "./unescaped.ts";

const LETTERS = "abefnrtv'\"\\/";
const MEANINGS = "\x07\b\x1b\f\n\r\t\v'\"\\/";

/** Matches a surrogate pair as in JSON, braces as in Rust, eight, four or two hex digits, or octal up to 377. */
const NUMERIC =
  /u([dD][89abAB]\p{AHex}{2})\\u([dD][c-fC-F]\p{AHex}{2})|u\{(\p{AHex}+)\}|U(\p{AHex}{8})|u(\p{AHex}{4})|x(\p{AHex}{2})|([0-3][0-7]{0,2}|[4-7][0-7]?)/uy;

function refusal(text: string, at: number, why: string): Error {
  return new Fault(`Invalid escape sequence at ${placeIn(text, at)}: ${why}`, "write a literal backslash as `\\\\`");
}

function whyUnknown(text: string, at: number): string {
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
function escapeAt(text: string, at: number): [meaning: string | number, length: number] {
  const letter = at + 1 < text.length ? LETTERS.indexOf(text.charAt(at + 1)) : -1;
  if (letter >= 0) return [MEANINGS.charAt(letter), 2];
  NUMERIC.lastIndex = at + 1;
  const match = NUMERIC.exec(text);
  if (!match) throw refusal(text, at, whyUnknown(text, at));
  const [{ length }, high, low = "", braced, eight, four, two, octal = ""] = match;
  if (high) return [String.fromCharCode(Number.parseInt(high, 16), Number.parseInt(low, 16)), length + 1];
  const hex = braced ?? eight ?? four;
  if (!hex) return [two ? Number.parseInt(two, 16) : Number.parseInt(octal, 8), length + 1];
  const point = Number.parseInt(hex, 16);
  if (point > 0x10ffff) throw refusal(text, at, "the highest code point is 10FFFF");
  if (isSurrogate(point)) throw refusal(text, at, `${point.toString(16).toUpperCase()} is an unpaired surrogate`);
  return [String.fromCodePoint(point), length + 1];
}

export function unescapeBackslashes(text: string, asBytes: boolean): string {
  const result = new Unescaped(text);
  let from = 0;
  for (let at = text.indexOf("\\"); at >= 0; at = text.indexOf("\\", from)) {
    const [meaning, length] = escapeAt(text, at);
    result.add(text.slice(from, at));
    if (typeof meaning === "string") result.add(meaning);
    else if (asBytes) result.addByte(meaning, at);
    else result.add(String.fromCharCode(meaning));
    from = at + length;
  }
  result.add(text.slice(from));
  return result.toString();
}

/** The control characters and line separators that `JSON.stringify` leaves unescaped. */
const UNSEEN = /[\x7f-\x9f\u2028\u2029]/g;

/** Writes JSON's escapes, because most languages can read them. */
export function escapeBackslashes(text: string): string {
  const inHex = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return inSlices(text, (slice) => JSON.stringify(slice).slice(1, -1).replace(UNSEEN, inHex));
}
