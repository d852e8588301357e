/** Groups lines of prose into paragraphs, and joins each paragraph into one line. */
import type { WidthMeasurer } from "#text";
import { type Excerpt, StyledText } from "../layout/styled-text.ts";
import { joinSeparator, strictJoinSeparator } from "./join.ts";
import type { LineWithMargin } from "./margin.ts";
import { describeLine, type LineInfo, ProseClassifier } from "./prose.ts";
import { makesPreviousLinesVerbatim, startsEntry } from "./structure.ts";
import type { TextSyntax } from "./syntax.ts";

export interface Paragraph extends LineWithMargin {
  /** Whether joining removed quote or comment markers, which wrapping must then restore even without `--hang`. */
  readonly mustHang: boolean;
  /** The extra indentation of continuation lines, in columns. */
  readonly indent: number;
  /** The offsets at which two lines were joined with no space. */
  readonly joinOffsets: readonly number[];
}

/** A line that `--reflow` must copy byte for byte. */
export interface VerbatimLine extends LineWithMargin {
  readonly isVerbatim: true;
}

/** A manual page's heading or option, or a docstring's parameter, whose description is indented below it. */
const TERM = /^(?:--?\w|[A-Z][A-Z ]+$|\w+ : )/;
const SETTING = /^[\w-]{1,80}(?: \([^()]{0,80}\))? ?: /;
const HARD_BREAK = /(?: {2}|\\|<br ?\/?> ?)$/i;

function isEntry({ body, line }: LineInfo): boolean {
  return startsEntry(body, line.margin.comment !== undefined);
}

/** A change of indentation ends the paragraph, except on the continuation lines of a list item or an entry. */
function hasCompatibleIndent(next: LineInfo, first: LineInfo): boolean {
  const step = next.depth - first.depth;
  if (first.isItem) return step < 4;
  return isEntry(first) ? step >= 0 : Math.abs(step) < 2;
}

function continuesParagraph(next: LineInfo, lines: readonly LineInfo[], isStrict: boolean): boolean {
  const [first, last] = [lines[0] as LineInfo, lines.at(-1) as LineInfo];
  if (next.isItem || next.prefixKey !== first.prefixKey || last.line.ending === "\r") return false;
  if (HARD_BREAK.test(last.body.slice(-8)) || isEntry(next)) return false;
  if (SETTING.test(first.body) && SETTING.test(next.body)) return false;
  if (first.isField && next.depth <= first.depth) return false;
  if (isStrict) return hasCompatibleIndent(next, first) && strictJoinSeparator(last.body, next.body) !== undefined;
  // Chinese and Japanese start a paragraph with a wide space, and no blank line.
  if (next.line.text.plain[0] === "\u3000" && last.line.text.plain[0] !== "\u3000") return false;
  if (next.depth >= last.depth + 2) return !(lines.length === 1 && TERM.test(last.body));
  // The first line of a paragraph may be indented more than the rest.
  return first.isItem || next.depth > first.depth - 4 || (lines.length === 1 && !TERM.test(next.body));
}

function hangingIndent(
  first: LineInfo,
  second: LineInfo | undefined,
  following: LineInfo | undefined,
  isStrict: boolean,
): number {
  const step = second && Math.max(second.depth - first.depth, 0);
  if (first.isField) return step ?? 4;
  if (!isStrict) return 0;
  if (step !== undefined) return isEntry(first) ? step : 0;
  // A deeper line below a single line is not joined to it, but shows where that line's overflow belongs.
  const isHanging = following !== undefined && !following.isItem && following.prefixKey === first.prefixKey;
  return isHanging ? Math.max(following.depth - first.depth, 0) : 0;
}

/** `following` is the line of prose directly below the paragraph, if there is one. */
function joinParagraph(lines: readonly LineInfo[], isStrict: boolean, following?: LineInfo): Paragraph {
  const [first, last] = [lines[0] as LineInfo, lines.at(-1) as LineInfo];
  const indent = hangingIndent(first, lines[1], following, isStrict);
  if (first === last) return { ...first.line, mustHang: false, indent, joinOffsets: [] };
  const joinOffsets: number[] = [];
  let length = 0;
  const excerpts = lines.map(({ line, body }, index): Excerpt => {
    const next = lines[index + 1];
    const from = index === 0 ? 0 : line.margin.size;
    let to = line.text.plain.length;
    while (next && line.text.plain[to - 1] === " ") to--;
    const gap = next ? ((isStrict ? strictJoinSeparator : joinSeparator)(body, next.body) ?? "") : "";
    length += to - from + gap.length;
    if (next && gap === "") joinOffsets.push(length);
    return { source: line.text, from, to, gap };
  });
  const { margin } = first.line;
  return {
    ...last.line,
    text: StyledText.join(excerpts),
    margin,
    mustHang: first.prefixKey !== "",
    indent,
    joinOffsets,
  };
}

/** Yields each paragraph as one line, and other lines unchanged. With `isStrict`, ambiguous lines are not prose. */
export function* joinParagraphs(
  lines: Iterable<LineWithMargin>,
  syntax: TextSyntax,
  isStrict: boolean,
  measurer: WidthMeasurer,
): Generator<Paragraph | VerbatimLine | LineWithMargin> {
  const classifier = new ProseClassifier(syntax, isStrict);
  let pending: LineInfo[] = [];
  for (const line of lines) {
    const next = describeLine(line, syntax, measurer);
    const role = classifier.classify(next);
    const isProse = role === "starts" || role === "continues";
    const last = pending.at(-1);
    const mayJoin = last && role === "continues" && (syntax.canJoin?.(last.body, next.body) ?? true);
    if (last && !(mayJoin && continuesParagraph(next, pending, isStrict))) {
      const isCode = syntax.kind === "comment" && role === "verbatim";
      if (!isProse && !isCode && makesPreviousLinesVerbatim(next.body)) for (const each of pending) yield each.line;
      else {
        // In a comment, a deeper line may be code, which the overflow must not become part of.
        const mayHang = role === "continues" && (syntax.kind !== "comment" || isEntry(last));
        yield joinParagraph(pending, isStrict, mayHang ? next : undefined);
      }
      pending = [];
    }
    if (isProse) pending.push(next);
    else yield role === "verbatim" ? { ...line, isVerbatim: true } : line;
  }
  if (pending.length > 0) yield joinParagraph(pending, isStrict);
}
