/** What a reader will copy or click, and a break would spoil: URLs, paths, e-mail addresses and command-line options. */
import { checkpoint } from "#text";
import { CHINESE_OR_JAPANESE, SOUTHEAST_ASIAN, WIDE_PUNCTUATION } from "./scripts.ts";

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Korean has spaces, but sets its particles right after a word. */
const DENSE = String.raw`[[${CHINESE_OR_JAPANESE}${SOUTHEAST_ASIAN}\p{sc=Hangul}]--${WIDE_PUNCTUATION}]`;
const SPARSE = String.raw`[^\s"“”«»–—…\u200b${DENSE}${WIDE_PUNCTUATION}]`;

/** Dense text belongs to a literal only as one of its parts, as in `/wiki/東京`. Otherwise it is the sentence going on. */
const CANDIDATE = new RegExp(String.raw`${SPARSE}+(?:(?<=[\/\\=#_\-])${DENSE}+${SPARSE}*){0,32}`, "gv");
const STARTS_DENSE = new RegExp(`^${DENSE}`, "v");

const SCHEME = String.raw`[a-z][a-z\d+.\-]{0,30}:\/\/`;
const BRACKETS = String.raw`'\(\)\[\]\{\}<>\x60`;

/**
 * Ever finer ways to find a literal within a longer one: in brackets, then as the path in `--output=/tmp/out`.
 * The `](` of a Markdown link counts as one.
 */
const PARTS = [
  String.raw`${SCHEME}[^<>]+|\]\(|[^${BRACKETS}]+`,
  String.raw`${SCHEME}[^<>${DENSE}]+|[^=,;\|${DENSE}]+`,
].map((pattern) => new RegExp(pattern, "giv"));

/** Every literal has one of these, so most words are never looked at. */
const SIGN = /[/\\@]|[-\u2010\u2212](?<![a-z].)|\.(?=\w)/g;

const KINDS = new RegExp(
  [
    // Manual pages may set an option with hyphens or minus signs
    String.raw`(?:^|[|=([])[-\u2010\u2212]{1,2}[\p{L}\d?]|^--$`,
    String.raw`[^\/\\][\/\\]|[\/\\][^\/\\]`,
    String.raw`.@[\p{L}\d]`,
    // A file's or a host's name
    String.raw`(?:^|[|=([])\.\w|[\p{L}\d]\.[a-z][a-z\d]{0,11}(?::\d+){0,2}\)?$`,
  ].join("|"),
  "u",
);

const OPENERS = "([{<'‘`*_";
const CLOSERS = ")]}>'’`*_.,;:!?";

/** Less the punctuation of the sentence around it. */
function core(text: string, { start, end }: Span): Span {
  let [from, to] = [start, end];
  while (from < to && OPENERS.includes(text.charAt(from))) from++;
  while (to > from && CLOSERS.includes(text.charAt(to - 1))) to--;
  // The bracket of `/wiki/Tea_(meal)` is its own.
  const inner = text.slice(from, to);
  if (to < end && text[to] === ")" && inner.lastIndexOf("(") > inner.lastIndexOf(")")) to++;
  return { start: from, end: to };
}

function* matchesWithin(text: string, { start, end }: Span, pattern: RegExp): Generator<Span> {
  for (const { 0: found, index } of text.slice(start, end).matchAll(pattern)) {
    checkpoint(found.length + 64);
    yield { start: start + index, end: start + index + found.length };
  }
}

/**
 * The stretches to keep on one line, in order. Each is the most of a literal that `fits`: with its punctuation, without
 * it, or its parts. Of one that is too long, the first characters stay together, so that `--` is never left by itself.
 */
export function literalsIn(text: string, fits: (stretch: string) => boolean): Span[] {
  const spans: Span[] = [];
  const read = ({ start, end }: Span): string => text.slice(start, end);
  const keep = (span: Span): boolean => fits(read(span)) && spans.push(span) > 0;
  const consider = (whole: Span, depth: number): void => {
    const inner = core(text, whole);
    if (!KINDS.test(read(inner)) && read(whole) !== "](") return;
    if (keep(whole) || keep(inner)) return;
    const pattern = PARTS[depth];
    if (pattern) for (const part of matchesWithin(text, whole, pattern)) consider(part, depth + 1);
    else {
      const head = /^[-\u2010\u2212./~]+\w/.exec(read(inner))?.[0];
      if (head) keep({ start: inner.start, end: inner.start + head.length });
    }
  };

  SIGN.lastIndex = 0;
  for (let sign = SIGN.exec(text); sign; sign = SIGN.exec(text)) {
    const at = sign.index;
    const space = text.indexOf(" ", at);
    const word = { start: text.lastIndexOf(" ", at) + 1, end: space < 0 ? text.length : space };
    SIGN.lastIndex = word.end;
    checkpoint(64);
    if (isDensePath(read(core(text, word))) && fits(read(word))) spans.push(word);
    else for (const found of matchesWithin(text, word, CANDIDATE)) if (!isOr(text, found)) consider(found, 0);
  }
  return spans;
}

/** Such as `資料/報告.txt`, which only the spaces around it and its extension tell from a sentence. */
function isDensePath(word: string): boolean {
  return STARTS_DENSE.test(word) && word.includes("/") && /\.[a-z\d]{1,5}$/.test(word);
}

/** A slash between two stretches of dense text means "or". */
function isOr(text: string, { start, end }: Span): boolean {
  return STARTS_DENSE.test(text.charAt(start - 1)) && !/[a-z\d]/i.test(text.slice(start, end));
}
