import { CHINESE_OR_JAPANESE, SOUTHEAST_ASIAN, WIDE_PUNCTUATION } from "./scripts.ts";

const IDEOGRAPH = String.raw`[${CHINESE_OR_JAPANESE}\uff01-\uff60]`;
const QUOTE = "[“”‘’…—―]";

/** Each is of the end of a line, a line feed and the start of the next. */
const AFTER_DASH = [
  // A word that was broken at its hyphen, but not the first half of "pre- and post-war".
  String.raw`[\p{L}\p{M}\d][\-\u2010]\n(?!(?:and|or|to|und|oder) )[\p{L}\d]`,
  String.raw`\S[–—\u00ad\u200b]\n`,
].join("|");

const CLOSED = new RegExp(
  [
    String.raw`${IDEOGRAPH}\p{M}*${QUOTE}* *\n${QUOTE}*${IDEOGRAPH}`,
    String.raw`${WIDE_PUNCTUATION} *\n|\n${WIDE_PUNCTUATION}`,
    String.raw`${SOUTHEAST_ASIAN}\n${SOUTHEAST_ASIAN}`,
    AFTER_DASH,
  ].join("|"),
  "v",
);

const BETWEEN_IDEOGRAPHS = new RegExp(
  String.raw`[${IDEOGRAPH}${WIDE_PUNCTUATION}]\p{M}* *\n[${IDEOGRAPH}${WIDE_PUNCTUATION}]`,
  "v",
);
const IN_DOUBT = new RegExp(AFTER_DASH, "v");

const REACH = 8;

function around(line: string, next: string): string {
  return `${line.slice(-REACH)}\n${next.slice(0, REACH)}`;
}

/** What goes between two lines that are joined: a space, unless the break between them took the place of none. */
export function seam(line: string, next: string): string {
  return CLOSED.test(around(line, next)) ? "" : " ";
}

/** The same where meaning comes first. After a hyphen, a program reads a space and a person none, so the break stays. */
export function strictSeam(line: string, next: string): string | undefined {
  const both = around(line, next);
  if (BETWEEN_IDEOGRAPHS.test(both)) return "";
  return IN_DOUBT.test(both) ? undefined : " ";
}
