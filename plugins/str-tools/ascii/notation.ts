/** Transliterates fractions, exponents and other notation. Character by character, `2½` would become `21/2`. */
import { checkpoint } from "#text";
import { TextRewriter } from "../cleaning/preserve-escapes.ts";
import { toAscii } from "./table.ts";

const NOTATION = new RegExp(
  [
    String.raw`(?<fraction>[⁰¹²³⁴-⁹]{1,9}[⁄/][₀-₉]+|⅟[₀-₉\d]*)`,
    "(?<power>[⁰¹²³⁴-⁾ⁱˣʸᵏⁿ]+)",
    "(?<squared>[㍸㍹㎟-㎦㎨㎯])",
    "(?<index>[₀-₉]+)",
    String.raw`(?<number>\p{No})`,
    String.raw`(?<negated>\p{Sm}\u0338)`,
    String.raw`(?<times>[·\u2062](?= ?\p{Nd})(?<=[\p{Nd}\p{No}] ?.))`,
    String.raw`(?<plus>\u2064)`,
  ].join("|"),
  "gu",
);

/** Every match of `NOTATION` contains one of these characters, so most texts can skip that slower pattern. */
const MAY_HAVE_NOTATION = /[\p{No}⁺-⁾ⁱˣʸᵏⁿ㍸㍹㎟-㎯·\u2062\u2064]|\u0338/u;

const DIGIT = /\p{Nd}/u;

function transliterate(text: string): string {
  return Array.from(text, toAscii).join("");
}

function transliteratePower(superscript: string, before: string, after: string, omitCaret: boolean): string {
  const exponent = transliterate(superscript);
  // Not every superscript is an exponent: a lone sign is a charge, and letters also write `2ⁿᵈ` and phonetic symbols.
  const isLetters = /^[a-z]+$/.test(exponent);
  const isExponent = isLetters ? /^[ⁿˣ]$/.test(superscript) || /[\d)]/.test(before) : /\w/.test(exponent);
  if (!isExponent || (isLetters && /\p{Lm}/u.test(before + after)) || (omitCaret && /\p{L}/u.test(before)))
    return exponent;
  return /\w[-+=]\w/.test(exponent) && !exponent.startsWith("(") ? `^(${exponent})` : `^${exponent}`;
}

function transliterateMatch(
  { 0: found, groups = {} }: RegExpExecArray,
  before: string,
  after: string,
  omitCaret: boolean,
): string {
  if (groups.negated) return `!${transliterate(found.slice(0, -1))}`;
  if (groups.squared) return omitCaret ? transliterate(found) : transliterate(found).replace(/\d$/, "^$&");
  if (groups.times) return "*";
  if (groups.plus) return " ";
  let text = transliterate(found);
  if (groups.power) text = transliteratePower(found, before, after, omitCaret);
  else if (groups.index) text = DIGIT.test(before) ? `_${text}` : text;
  // A space separates digits that would otherwise read as one number.
  else if (/^\d/.test(text) && /[\p{Nd}\p{No}]/u.test(before)) text = ` ${text}`;
  return /\d$/.test(text) && DIGIT.test(after) ? `${text} ` : text;
}

/** The text must be in NFC. With `omitCaret`, an exponent stays part of its word: `m2`, not `m^2`. */
export function transliterateNotation(text: string, omitCaret: boolean): string {
  if (!MAY_HAVE_NOTATION.test(text)) return text;
  const rewriter = new TextRewriter(text);
  const { plain } = rewriter;
  for (const match of plain.matchAll(NOTATION)) {
    checkpoint(256);
    const [start, end] = [match.index, match.index + match[0].length];
    const before = [...plain.slice(Math.max(start - 2, 0), start)].at(-1) ?? "";
    const [after = ""] = plain.slice(end, end + 2);
    rewriter.replace(start, end, transliterateMatch(match, before, after, omitCaret));
  }
  return rewriter.finish();
}
