/**
 * Finds text that a reader will copy or click, and that a break would spoil: URLs, paths, e-mail addresses and options.
 */
import { checkpoint } from "#text";
import { CHINESE_OR_JAPANESE, SOUTHEAST_ASIAN, WIDE_PUNCTUATION } from "./scripts.ts";

export interface UnbreakableSpan {
  readonly start: number;
  readonly end: number;
}

/** Scripts that put no space after a URL or path. Korean uses spaces, but attaches particles directly to a word. */
const UNSPACED = String.raw`[[${CHINESE_OR_JAPANESE}${SOUTHEAST_ASIAN}\p{sc=Hangul}]--${WIDE_PUNCTUATION}]`;
const SPACED = String.raw`[^\s"“”«»–—…\u200b${UNSPACED}${WIDE_PUNCTUATION}]`;

/** Unspaced text is part of a span only after a separator, as in `/wiki/東京`. Otherwise it continues the sentence. */
const CANDIDATE = new RegExp(String.raw`${SPACED}+(?:(?<=[\/\\=#_\-])${UNSPACED}+${SPACED}*){0,32}`, "gv");
const STARTS_UNSPACED = new RegExp(`^${UNSPACED}`, "v");

const SCHEME = String.raw`[a-z][a-z\d+.\-]{0,30}:\/\/`;
const BRACKETS = String.raw`'\(\)\[\]\{\}<>\x60`;

/**
 * Successively finer patterns for splitting a span that does not fit: first at brackets, then at separators, as for the
 * path in `--output=/tmp/out`. The `](` of a Markdown link is a span of its own.
 */
const SUBDIVISIONS = [
  String.raw`${SCHEME}[^<>]+|\]\(|[^${BRACKETS}]+`,
  String.raw`${SCHEME}[^<>${UNSPACED}]+|[^=,;\|${UNSPACED}]+`,
].map((pattern) => new RegExp(pattern, "giv"));

/** Every unbreakable span contains one of these characters, so most words need no further checks. */
const TRIGGER = /[/\\@]|[-\u2010\u2212](?<![a-z].)|\.(?=\w)/g;

const UNBREAKABLE = new RegExp(
  [
    // A command-line option, which a manual page may print with Unicode hyphens or minus signs
    String.raw`(?:^|[|=([])[-\u2010\u2212]{1,2}[\p{L}\d?]|^--$`,
    String.raw`[^\/\\][\/\\]|[\/\\][^\/\\]`,
    String.raw`.@[\p{L}\d]`,
    // A file name or host name
    String.raw`(?:^|[|=([])\.\w|[\p{L}\d]\.[a-z][a-z\d]{0,11}(?::\d+){0,2}\)?$`,
  ].join("|"),
  "u",
);

const OPENERS = "([{<'‘`*_";
const CLOSERS = ")]}>'’`*_.,;:!?";

/** Shrinks a span to exclude the punctuation of the surrounding sentence. */
function trimPunctuation(text: string, { start, end }: UnbreakableSpan): UnbreakableSpan {
  let [from, to] = [start, end];
  while (from < to && OPENERS.includes(text.charAt(from))) from++;
  while (to > from && CLOSERS.includes(text.charAt(to - 1))) to--;
  // The closing bracket of `/wiki/Tea_(meal)` belongs to the URL.
  const inner = text.slice(from, to);
  if (to < end && text[to] === ")" && inner.lastIndexOf("(") > inner.lastIndexOf(")")) to++;
  return { start: from, end: to };
}

function* matchesWithin(text: string, { start, end }: UnbreakableSpan, pattern: RegExp): Generator<UnbreakableSpan> {
  for (const { 0: found, index } of text.slice(start, end).matchAll(pattern)) {
    checkpoint(found.length + 64);
    yield { start: start + index, end: start + index + found.length };
  }
}

/**
 * Reports the spans to keep on one line, in order. Each is the largest form that `fits`: with its punctuation, without
 * it, or in parts. If none fits, the first characters stay together, so that `--` is never left alone on a line.
 */
export function findUnbreakableSpans(
  text: string,
  fits: (candidate: string) => boolean,
  report: (span: UnbreakableSpan) => void,
): void {
  const textOf = ({ start, end }: UnbreakableSpan): string => text.slice(start, end);
  const keepIfFits = (span: UnbreakableSpan): boolean => {
    const isKept = fits(textOf(span));
    if (isKept) report(span);
    return isKept;
  };
  const consider = (whole: UnbreakableSpan, depth: number): void => {
    const inner = trimPunctuation(text, whole);
    if (!UNBREAKABLE.test(textOf(inner)) && textOf(whole) !== "](") return;
    if (keepIfFits(whole) || keepIfFits(inner)) return;
    const pattern = SUBDIVISIONS[depth];
    if (pattern) for (const part of matchesWithin(text, whole, pattern)) consider(part, depth + 1);
    else {
      const head = /^[-\u2010\u2212./~]+\w/.exec(textOf(inner))?.[0];
      if (head) keepIfFits({ start: inner.start, end: inner.start + head.length });
    }
  };

  TRIGGER.lastIndex = 0;
  for (let trigger = TRIGGER.exec(text); trigger; trigger = TRIGGER.exec(text)) {
    const at = trigger.index;
    const space = text.indexOf(" ", at);
    const word = { start: text.lastIndexOf(" ", at) + 1, end: space < 0 ? text.length : space };
    TRIGGER.lastIndex = word.end;
    checkpoint(64);
    if (isUnspacedPath(textOf(trimPunctuation(text, word))) && keepIfFits(word)) continue;
    for (const found of matchesWithin(text, word, CANDIDATE)) if (!isAlternativeSlash(text, found)) consider(found, 0);
  }
}

/**
 * Recognizes a path such as `資料/報告.txt`, which differs from a sentence only by its extension and surrounding spaces.
 */
function isUnspacedPath(word: string): boolean {
  return STARTS_UNSPACED.test(word) && word.includes("/") && /\.[a-z\d]{1,5}$/.test(word);
}

/** A slash between two runs of unspaced text means "or", and is not a path. */
function isAlternativeSlash(text: string, { start, end }: UnbreakableSpan): boolean {
  return STARTS_UNSPACED.test(text.charAt(start - 1)) && !/[a-z\d]/i.test(text.slice(start, end));
}
