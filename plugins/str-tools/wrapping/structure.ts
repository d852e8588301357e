/**
 * Recognizes lines that CommonMark treats as prose, but a reader or another program does not. Each test takes a line
 * without its margin. Wrapping must not create such a line either, so the same patterns also rule out breaks.
 */
import { opensHtml } from "./block-parser.ts";

/** Punctuation that can start a word of prose: a bracket, code span, issue number, quotation, path or option. */
const PUNCTUATED_WORD = String.raw`[\[\(]|\x60(?!\x60\x60)|!\[|#\d|(?!\/[\/*]|\*\/|:::|\$\$|~~~)["'*_~<$@&\\.\/+:\-]\S{0,40}[^\0-\/:-@\[-\x60\{-\x7f]`;
/** Any other leading punctuation, including box drawing, may be a marker of a syntax that we do not know. */
const POSSIBLE_MARKER = String.raw`(?!${PUNCTUATED_WORD})[!-\/:-@\[-\x60\{-~⍝\u2500-\u259f]`;
/** A Markdown alert, a linter or compiler directive, or a comment whose marker is a word. */
const DIRECTIVE = String.raw`\[![A-Za-z]+\]|@[a-z]+-[a-z]|[a-z\-]{1,40}-(?:disable|enable|ignore)\b|(?:noqa|NOLINT|\+build|shellcheck|REM|dnl)\b`;
/** A commit's header or trailer, and a footnote that is an address. */
const TRAILER = String.raw`(?:[A-Z][A-Za-z]{0,20}(?:-[A-Za-z]{1,20}){1,4}|Fixes|Closes|Cc|Link|Refs|Author|Merge): |\[\d+\] \w+:\/\/`;

/** A docstring field such as `:param x:`, whose continuation lines must be indented. */
const FIELD = String.raw`:[A-Za-z][^:\x60]{0,80}:(?: |$)`;
const TAG = String.raw`@(?:param|returns?|throws|see|example|deprecated)\b`;
const COMMENT_TAG = String.raw`[@\\][a-z]+\b`;
/** A label such as `TODO:`, a lettered list item, or an item whose bullet is an emoji or another symbol. */
const LABEL = String.raw`(?:BREAKING CHANGE|[A-Z]{3,9}(?:\(\S{1,40}\))?): |\(?[a-z\d]\) |[[\p{S}\p{Pd}\p{Po}]--[\0-\x7f¿¡\p{Sc}]][^\p{L} ]{0,11} `;

/** The start of a link definition, a formula, a reStructuredText directive, or an example in a comment. */
const VERBATIM_START = String.raw`\[(?:[^\[\]\\]|\\.){1,999}\]:|\$\$|\\begin\{|\.\. |[@\\](?:example|code)\b|<code>$`;

function atStart(...patterns: string[]): RegExp {
  return new RegExp(`^(?:${patterns.join("|")})`, "v");
}

const STANDALONE = atStart(
  "$",
  POSSIBLE_MARKER,
  DIRECTIVE,
  // Tags or images alone, a section of a docstring, and a setting such as `type: ignore` or `go:build`
  String.raw`<\/?[A-Za-z][\w\-]*[ \/>].*(?<=>)$|\[?!\[.*(?<=[\)\]])$|[A-Z][a-z]+:$|[a-z]+(?:: \S+$|:[a-z])`,
  // An assignment
  String.raw`[\w.$]+ [\-+*\/:]?= `,
);
const HAS_CALL = /\w[([]/;
/**
 * A `--` comment with no space, a year that Markdown reads as a list number, or a tag that continues on the next line.
 */
const AMBIGUOUS_START = /^(?:--|\d{4,9}[.)]|<[a-z][^>]*$)/i;
const IS_TRAILER = atStart(TRAILER);
const IS_FIELD = atStart(FIELD);
const STARTS_ENTRY = atStart(TRAILER, FIELD, TAG, LABEL);
const IS_COMMENT_TAG = atStart(COMMENT_TAG);
const OPENS_VERBATIM_BLOCK = atStart(VERBATIM_START);
const STRUCTURE = atStart(
  POSSIBLE_MARKER,
  DIRECTIVE,
  TRAILER,
  FIELD,
  COMMENT_TAG,
  LABEL,
  VERBATIM_START,
  String.raw`\d{1,9}[.\)](?: |$)|•`,
);

/** Whether the line must never be joined to another. A tab inside a line is assumed to separate columns. */
export function isStandalone(body: string): boolean {
  const isCode = body.endsWith("{") || (body.endsWith(";") && /[)\]]/.test(body.at(-2) ?? "") && HAS_CALL.test(body));
  return isCode || STANDALONE.test(body) || body.includes("\t");
}

/** Whether the line could be prose, but could also be a trailer or aligned columns, which rewrapping would damage. */
export function isAmbiguous(body: string): boolean {
  return IS_TRAILER.test(body) || body.trimEnd().includes("   ");
}

/** Whether a paragraph that starts with this line is ambiguous as a whole. */
export function hasAmbiguousStart(body: string): boolean {
  return AMBIGUOUS_START.test(body);
}

export function startsEntry(body: string, inComment: boolean): boolean {
  return STARTS_ENTRY.test(body) || (inComment && IS_COMMENT_TAG.test(body));
}

export function isField(body: string): boolean {
  return IS_FIELD.test(body);
}

const TABLE_RULE = /^(?=[-: ]*\|)[|: ]*-[-|: ]*$/;
/** The end of a link definition's label that began on an earlier line. */
const ENDS_LABEL = /^[^[\]]*\]:/;

/** Whether this line and the rest of its paragraph must be left unchanged. */
export function opensVerbatimBlock(body: string): boolean {
  if (OPENS_VERBATIM_BLOCK.test(body) || TABLE_RULE.test(body)) return true;
  return /<pre|\]:/.test(body) && (/(?<!`)<pre[ >]/.test(body) || ENDS_LABEL.test(body));
}

/** Whether this line turns the lines above it into a heading, a table header or a link label. */
export function makesPreviousLinesVerbatim(body: string): boolean {
  return /^(?:=+|-+|~{4,}|\^{3,}) *$/.test(body) || TABLE_RULE.test(body) || ENDS_LABEL.test(body);
}

const MAX_LOOKAHEAD = 1024;

/** Whether a new line that started at this offset would no longer be read as part of its paragraph. */
export function looksLikeStructure(plain: string, at: number): boolean {
  const text = plain.slice(at, at + MAX_LOOKAHEAD);
  return STRUCTURE.test(text) || (text[0] === "<" && opensHtml(text));
}
