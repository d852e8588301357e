/** Decodes the contents of `$'…'`, as Bash does in a UTF-8 locale. */
import { describeOffset, InputError } from "../input-error.ts";
import { isSurrogate, type UnescapeBuffer } from "./unescape-buffer.ts";

const ESCAPE_LETTERS = "abeEfnrtv\\'\"?";
const ESCAPE_VALUES = "\x07\b\x1b\x1b\f\n\r\t\v\\'\"?";

/** The escapes that Bash recognizes. A backslash before any other character is kept. */
const ESCAPE =
  /\\(?:([abeEfnrtv\\'"?])|([0-7]{1,3})|x(\p{AHex}{1,2})|(u\p{AHex}{1,4}|U\p{AHex}{1,8})|c(\\\\|[\0-\x7f]))/gu;

function escapeValue([, letter, octal, hex, codePoint, control = ""]: RegExpExecArray): number {
  if (letter) return ESCAPE_VALUES.charCodeAt(ESCAPE_LETTERS.indexOf(letter));
  if (octal) return Number.parseInt(octal, 8) & 0xff;
  if (hex) return Number.parseInt(hex, 16);
  if (codePoint) return Number.parseInt(codePoint.slice(1), 16);
  return control === "?" ? 0x7f : control.charCodeAt(0) & 0x1f;
}

export function addDollarQuoted(line: string, start: number, end: number, word: UnescapeBuffer): void {
  let from = start;
  for (const match of line.slice(start, end).matchAll(ESCAPE)) {
    const at = start + match.index;
    word.add(line.slice(from, at));
    from = at + match[0].length;
    const value = escapeValue(match);
    // An argument cannot contain a NUL, so Bash drops it and the rest of the quoted string.
    if (value === 0) return;
    if (!/^\\u/i.test(match[0])) word.addByte(value, at);
    else if (value <= 0x10ffff && !isSurrogate(value)) word.add(String.fromCodePoint(value));
    else throw new InputError(`The ${match[0]} at ${describeOffset(line, at)} is not a valid Unicode character`);
  }
  word.add(line.slice(from, end));
}
