/** Decodes the contents of `$'…'`, as Bash does in a UTF-8 locale. */
import { Fault, placeIn } from "../fault.ts";
import { isSurrogate, type Unescaped } from "./unescaped.ts";

const LETTERS = "abeEfnrtv\\'\"?";
const MEANINGS = "\x07\b\x1b\x1b\f\n\r\t\v\\'\"?";

/** The escapes that Bash recognizes. A backslash before any other character is kept. */
const ESCAPE =
  /\\(?:([abeEfnrtv\\'"?])|([0-7]{1,3})|x(\p{AHex}{1,2})|(u\p{AHex}{1,4}|U\p{AHex}{1,8})|c(\\\\|[\0-\x7f]))/gu;

function numberOf([, letter, octal, hex, point, control = ""]: RegExpExecArray): number {
  if (letter) return MEANINGS.charCodeAt(LETTERS.indexOf(letter));
  if (octal) return Number.parseInt(octal, 8) & 0xff;
  if (hex) return Number.parseInt(hex, 16);
  if (point) return Number.parseInt(point.slice(1), 16);
  return control === "?" ? 0x7f : control.charCodeAt(0) & 0x1f;
}

export function addDollarQuoted(line: string, start: number, end: number, word: Unescaped): void {
  let from = start;
  for (const match of line.slice(start, end).matchAll(ESCAPE)) {
    const at = start + match.index;
    word.add(line.slice(from, at));
    from = at + match[0].length;
    const number = numberOf(match);
    // An argument cannot contain a NUL, so Bash drops it and the rest of the quoted string.
    if (number === 0) return;
    if (!/^\\u/i.test(match[0])) word.addByte(number, at);
    else if (number <= 0x10ffff && !isSurrogate(number)) word.add(String.fromCodePoint(number));
    else throw new Fault(`The ${match[0]} at ${placeIn(line, at)} is not a valid Unicode character`);
  }
  word.add(line.slice(from, end));
}
