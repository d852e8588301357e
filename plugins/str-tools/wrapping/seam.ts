import { CHINESE_OR_JAPANESE, SOUTHEAST_ASIAN, WIDE_PUNCTUATION } from "./scripts.ts";

const IDEOGRAPH = String.raw`[${CHINESE_OR_JAPANESE}\uff01-\uff60]`;
const QUOTE = "[“”‘’…—―]";

/** Each is of the end of a line, a line feed and the start of the next. */
const CLOSED = new RegExp(
  [
    String.raw`${IDEOGRAPH}\p{M}*${QUOTE}* *\n${QUOTE}*${IDEOGRAPH}`,
    String.raw`${WIDE_PUNCTUATION} *\n|\n${WIDE_PUNCTUATION}`,
    String.raw`${SOUTHEAST_ASIAN}\n${SOUTHEAST_ASIAN}`,
    // A word that was broken at its hyphen, but not the first half of "pre- and post-war".
    String.raw`[\p{L}\p{M}\d][\-\u2010]\n(?!(?:and|or|to|und|oder) )[\p{L}\d]`,
    String.raw`\S[–—\u00ad\u200b]\n`,
  ].join("|"),
  "v",
);

const REACH = 8;

/** What goes between two lines that are joined: a space, unless the break between them took the place of none. */
export function seam(line: string, next: string): string {
  return CLOSED.test(`${line.slice(-REACH)}\n${next.slice(0, REACH)}`) ? "" : " ";
}
