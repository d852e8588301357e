/** Decides what replaces the line break when two lines are joined. */
import { CHINESE_OR_JAPANESE, SOUTHEAST_ASIAN, WIDE_PUNCTUATION } from "./scripts.ts";

const IDEOGRAPH = String.raw`[${CHINESE_OR_JAPANESE}\uff01-\uff60]`;
const QUOTE = "[“”‘’…—―]";

/** Like the patterns below, this is tested against the end of a line, a line feed and the start of the next line. */
const AFTER_DASH = [
  // A word that was broken at its hyphen, but not the first half of "pre- and post-war".
  String.raw`[\p{L}\p{M}\d][\-\u2010]\n(?!(?:and|or|to|und|oder) )[\p{L}\d]`,
  String.raw`\S[–—\u00ad\u200b]\n`,
].join("|");

const JOINS_WITHOUT_SPACE = new RegExp(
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
const ENDS_IN_DASH = new RegExp(AFTER_DASH, "v");

const CONTEXT_LENGTH = 8;

function breakContext(line: string, next: string): string {
  return `${line.slice(-CONTEXT_LENGTH)}\n${next.slice(0, CONTEXT_LENGTH)}`;
}

/** Returns a space, or an empty string if the original text would have had no space at the break. */
export function joinSeparator(line: string, next: string): string {
  return JOINS_WITHOUT_SPACE.test(breakContext(line, next)) ? "" : " ";
}

/**
 * The variant for `--reflow`. It returns undefined after a hyphen or dash, where the break must stay: a Markdown parser
 * reads a space there, but a person reads none.
 */
export function strictJoinSeparator(line: string, next: string): string | undefined {
  const last = line.charCodeAt(line.length - 1);
  if (last > 0x20 && last < 0x7f && last !== 0x2d) return " ";
  const context = breakContext(line, next);
  if (BETWEEN_IDEOGRAPHS.test(context)) return "";
  return ENDS_IN_DASH.test(context) ? undefined : " ";
}
