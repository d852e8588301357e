/**
 * What CommonMark takes for prose, but a reader or another program does not. Each test is of a line less its margin.
 * Whatever is known by its start alone must never come to start a line, so the same patterns choose the breaks.
 */
import { opensHtml } from "./markdown.ts";

/** How a word of prose may start with signs: a bracket, a code span, an issue, or a quote, a path or an option. */
const SIGNED_WORD = String.raw`[\[\(]|\x60(?!\x60\x60)|!\[|#\d|(?!\/[\/*]|\*\/|:::|\$\$|~~~)["'*_~<$@&\\.\/+:\-]\S{0,40}[^\0-\/:-@\[-\x60\{-\x7f]`;
/** Any other sign may be a marker that nobody told us of, as may a drawn line. */
const SIGN = String.raw`(?!${SIGNED_WORD})[!-\/:-@\[-\x60\{-~⍝\u2500-\u259f]`;
/** A Markdown alert, an order to a linter or a compiler, and a comment whose marker is a word. */
const DIRECTIVE = String.raw`\[![A-Za-z]+\]|@[a-z]+-[a-z]|[a-z\-]{1,40}-(?:disable|enable|ignore)\b|(?:noqa|NOLINT|\+build|shellcheck|REM|dnl)\b`;
/** A commit's header or trailer, and a footnote that is an address. */
const TRAILER = String.raw`(?:[A-Z][A-Za-z]{0,20}(?:-[A-Za-z]{1,20}){1,4}|Fixes|Closes|Cc|Link|Refs|Author|Merge): |\[\d+\] \w+:\/\/`;

/** A field of a docstring, whose later lines must be set in. */
const FIELD = String.raw`:[A-Za-z][^:\x60]{0,80}:(?: |$)`;
const TAG = String.raw`@(?:param|returns?|throws|see|example|deprecated)\b`;
const COMMENT_TAG = String.raw`[@\\][a-z]+\b`;
/** `TODO:` and the like, a lettered item, and an item whose bullet is an emoji or another sign. */
const LABEL = String.raw`(?:BREAKING CHANGE|[A-Z]{3,9}(?:\(\S{1,40}\))?): |\(?[a-z\d]\) |[[\p{S}\p{Pd}\p{Po}]--[\0-\x7f¿¡\p{Sc}]][^\p{L} ]{0,11} `;

/** A link's definition, a formula, a directive of reStructuredText, or an example in a comment. */
const PASSAGE = String.raw`\[(?:[^\[\]\\]|\\.){1,999}\]:|\$\$|\\begin\{|\.\. |[@\\](?:example|code)\b|<code>$`;

function atStart(...patterns: string[]): RegExp {
  return new RegExp(`^(?:${patterns.join("|")})`, "v");
}

const STANDS_ALONE = atStart(
  "$",
  SIGN,
  DIRECTIVE,
  // Tags or images alone, a section of a docstring, and a setting such as `type: ignore` or `go:build`
  String.raw`<\/?[A-Za-z][\w\-]*[ \/>].*(?<=>)$|\[?!\[.*(?<=[\)\]])$|[A-Z][a-z]+:$|[a-z]+(?:: \S+$|:[a-z])`,
  // An assignment
  String.raw`[\w.$]+ [\-+*\/:]?= `,
);
const HAS_CALL = /\w[([]/;
/** A comment with no space after `--`, a year that Markdown takes for an item's number, or a tag that goes on below. */
const DOUBTFUL_START = /^(?:--|\d{4,9}[.)]|<[a-z][^>]*$)/i;
const IS_TRAILER = atStart(TRAILER);
const IS_FIELD = atStart(FIELD);
const STARTS_ENTRY = atStart(TRAILER, FIELD, TAG, LABEL);
const IS_COMMENT_TAG = atStart(COMMENT_TAG);
const OPENS_PASSAGE = atStart(PASSAGE);
const STRUCTURE = atStart(
  SIGN,
  DIRECTIVE,
  TRAILER,
  FIELD,
  COMMENT_TAG,
  LABEL,
  PASSAGE,
  String.raw`\d{1,9}[.\)](?: |$)|•`,
);

/** It is joined to no other line. A tab inside it parts columns. */
export function standsAlone(body: string): boolean {
  const isCode = body.endsWith("{") || (body.endsWith(";") && /[)\]]/.test(body.at(-2) ?? "") && HAS_CALL.test(body));
  return isCode || STANDS_ALONE.test(body) || body.includes("\t");
}

/** It might be prose, but would be spoilt if it were not: a trailer or columns, for example. */
export function isDoubtful(body: string): boolean {
  return IS_TRAILER.test(body) || body.trimEnd().includes("   ");
}

/** The same of a whole paragraph that starts so. */
export function startsInDoubt(body: string): boolean {
  return DOUBTFUL_START.test(body);
}

export function startsEntry(body: string, inComment: boolean): boolean {
  return STARTS_ENTRY.test(body) || (inComment && IS_COMMENT_TAG.test(body));
}

export function isField(body: string): boolean {
  return IS_FIELD.test(body);
}

const TABLE_RULE = /^(?=.*\|)[|: ]*-[-|: ]*$/;
/** The end of a definition's label that began on an earlier line. */
const ENDS_LABEL = /^[^[\]]*\]:/;

/** No line from here to the end of the paragraph is prose. */
export function opensPassage(body: string): boolean {
  return OPENS_PASSAGE.test(body) || /(?<!`)<pre[ >]/.test(body) || TABLE_RULE.test(body) || ENDS_LABEL.test(body);
}

/** The lines above it are no prose either, but a title, a table's head or a label. */
export function claimsLinesAbove(body: string): boolean {
  return /^(?:=+|-+|~{4,}|\^{3,}) *$/.test(body) || TABLE_RULE.test(body) || ENDS_LABEL.test(body);
}

const REACH = 1024;

/** Whether a line that started here would no longer be read as part of its paragraph. */
export function looksLikeStructure(plain: string, at: number): boolean {
  const text = plain.slice(at, at + REACH);
  return STRUCTURE.test(text) || (text[0] === "<" && opensHtml(text));
}
