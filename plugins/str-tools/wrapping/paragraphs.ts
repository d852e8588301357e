/** Groups lines of prose into paragraphs, and joins each paragraph into one line. */
import type { Ruler } from "#text";
import { type Excerpt, Styled } from "../layout/styled.ts";
import type { Comments } from "./comments.ts";
import type { MarkedLine } from "./margin.ts";
import { ProseFinder, type Reading, read } from "./prose.ts";
import { seam, strictSeam } from "./seam.ts";
import { claimsLinesAbove, isField, startsEntry } from "./structure.ts";

export interface Paragraph extends MarkedLine {
  /** Whether joining removed quote or comment markers, which wrapping must then restore even without `--hang`. */
  readonly mustHang: boolean;
  /** The extra indentation of continuation lines, in columns. */
  readonly indent: number;
  /** The offsets at which two lines were joined with no space. */
  readonly seams: readonly number[];
}

/** A manual page's heading or option, or a docstring's parameter, whose description is indented below it. */
const TERM = /^(?:--?\w|[A-Z][A-Z ]+$|\w+ : )/;
const SETTING = /^[\w-]{1,80}(?: \([^()]{0,80}\))? ?: /;
const HARD_BREAK = /(?: {2}|\\|<br ?\/?> ?)$/i;

function isEntry({ body, line }: Reading): boolean {
  return startsEntry(body, line.margin.comment !== undefined);
}

/** A change of indentation ends the paragraph, except on the continuation lines of a list item or an entry. */
function keepsDepth(next: Reading, first: Reading): boolean {
  const step = next.depth - first.depth;
  if (first.isItem) return step < 4;
  return isEntry(first) ? step >= 0 : Math.abs(step) < 2;
}

function continues(next: Reading, lines: readonly Reading[], strict: boolean): boolean {
  const [first, last] = [lines[0] as Reading, lines.at(-1) as Reading];
  if (next.isItem || next.leader !== first.leader || last.line.ending === "\r") return false;
  if (HARD_BREAK.test(last.body.slice(-8)) || isEntry(next)) return false;
  if (SETTING.test(first.body) && SETTING.test(next.body)) return false;
  if (isField(first.body) && next.depth <= first.depth) return false;
  if (strict) return keepsDepth(next, first) && strictSeam(last.body, next.body) !== undefined;
  // Chinese and Japanese start a paragraph with a wide space, and no blank line.
  if (next.line.text.plain[0] === "\u3000" && last.line.text.plain[0] !== "\u3000") return false;
  if (next.depth >= last.depth + 2) return !(lines.length === 1 && TERM.test(last.body));
  // The first line of a paragraph may be indented more than the rest.
  return first.isItem || next.depth > first.depth - 4 || (lines.length === 1 && !TERM.test(next.body));
}

function indentOf([first, second]: readonly [Reading, ...Reading[]], strict: boolean): number {
  const step = second && Math.max(second.depth - first.depth, 0);
  if (isField(first.body)) return step ?? 4;
  return strict && isEntry(first) ? (step ?? 0) : 0;
}

function joined(lines: readonly Reading[], strict: boolean): Paragraph {
  const [first, last] = [lines[0] as Reading, lines.at(-1) as Reading];
  const indent = indentOf([first, ...lines.slice(1, 2)], strict);
  if (first === last) return { ...first.line, mustHang: false, indent, seams: [] };
  const seams: number[] = [];
  let length = 0;
  const excerpts = lines.map(({ line, body }, index): Excerpt => {
    const next = lines[index + 1];
    const from = index === 0 ? 0 : line.margin.size;
    let to = line.text.plain.length;
    while (next && line.text.plain[to - 1] === " ") to--;
    const gap = next ? ((strict ? strictSeam : seam)(body, next.body) ?? "") : "";
    length += to - from + gap.length;
    if (next && gap === "") seams.push(length);
    return { of: line.text, from, to, gap };
  });
  const { margin } = first.line;
  return { ...last.line, text: Styled.join(excerpts), margin, mustHang: first.leader !== "", indent, seams };
}

/** Yields each paragraph as one line, and other lines unchanged. With `isStrict`, ambiguous lines are not prose. */
export function* paragraphsOf(
  lines: Iterable<MarkedLine>,
  comments: Comments,
  strict: boolean,
  ruler: Ruler,
): Generator<Paragraph | MarkedLine> {
  const finder = new ProseFinder(comments, strict);
  let open: Reading[] = [];
  for (const line of lines) {
    const next = read(line, ruler);
    const prose = finder.find(next);
    if (open.length > 0 && !(prose === "continues" && continues(next, open, strict))) {
      if (!prose && claimsLinesAbove(next.body)) for (const each of open) yield each.line;
      else yield joined(open, strict);
      open = [];
    }
    if (prose) open.push(next);
    else yield line;
  }
  if (open.length > 0) yield joined(open, strict);
}
