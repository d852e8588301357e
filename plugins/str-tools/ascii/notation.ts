/** Transliterates fractions, exponents and other notation. Character by character, `2½` would become `21/2`. */
import { checkpoint } from "#text";
import { Rewrite } from "../cleaning/rewrite.ts";
import { spellingOf } from "./table.ts";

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
const SIGN = /[\p{No}⁺-⁾ⁱˣʸᵏⁿ㍸㍹㎟-㎯·\u2062\u2064]|\u0338/u;

const DIGIT = /\p{Nd}/u;

function spell(text: string): string {
  return Array.from(text, spellingOf).join("");
}

function power(raised: string, before: string, after: string, tight: boolean): string {
  const exponent = spell(raised);
  // Not every superscript is an exponent: a lone sign is a charge, and letters also write `2ⁿᵈ` and phonetic symbols.
  const isLetters = /^[a-z]+$/.test(exponent);
  const isExponent = isLetters ? /^[ⁿˣ]$/.test(raised) || /[\d)]/.test(before) : /\w/.test(exponent);
  if (!isExponent || (isLetters && /\p{Lm}/u.test(before + after)) || (tight && /\p{L}/u.test(before))) return exponent;
  return /\w[-+=]\w/.test(exponent) && !exponent.startsWith("(") ? `^(${exponent})` : `^${exponent}`;
}

function spellMatch({ 0: found, groups = {} }: RegExpExecArray, before: string, after: string, tight: boolean): string {
  if (groups.negated) return `!${spell(found.slice(0, -1))}`;
  if (groups.squared) return tight ? spell(found) : spell(found).replace(/\d$/, "^$&");
  if (groups.times) return "*";
  if (groups.plus) return " ";
  let text = spell(found);
  if (groups.power) text = power(found, before, after, tight);
  else if (groups.index) text = DIGIT.test(before) ? `_${text}` : text;
  // A space separates digits that would otherwise read as one number.
  else if (/^\d/.test(text) && /[\p{Nd}\p{No}]/u.test(before)) text = ` ${text}`;
  return /\d$/.test(text) && DIGIT.test(after) ? `${text} ` : text;
}

/** The text must be in NFC. With `omitCaret`, an exponent stays part of its word: `m2`, not `m^2`. */
export function spellNotation(text: string, tight: boolean): string {
  if (!SIGN.test(text)) return text;
  const rewrite = new Rewrite(text);
  const { plain } = rewrite;
  for (const match of plain.matchAll(NOTATION)) {
    checkpoint(256);
    const [start, end] = [match.index, match.index + match[0].length];
    const before = [...plain.slice(Math.max(start - 2, 0), start)].at(-1) ?? "";
    const [after = ""] = plain.slice(end, end + 2);
    rewrite.replace(start, end, spellMatch(match, before, after, tight));
  }
  return rewrite.finish();
}
