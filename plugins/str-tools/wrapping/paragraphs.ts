/** Finds the paragraphs of prose in a text, and makes one line of each. */
import { type Excerpt, Styled } from "../layout/styled.ts";
import { LIST_MARKER, type MarkedLine, REPEATED_MARKER } from "./margin.ts";
import { seam } from "./seam.ts";

export interface Paragraph extends MarkedLine {
  /** Its lines each had a `>`, `#` or `//`, which the joining took away and the wrapping must put back. */
  readonly mustHang?: boolean;
}

/** A code fence, a table's row, a shell prompt, the ends of a C comment, a link's definition. */
const UNJOINED = String.raw`\x60{3}|~{3}|[|│]|\$ |/\*|\*/|\[[^\]]{1,99}\]: \S+$`;
/** A commit's header or trailer, a footnote, a documentation tag. */
const ENTRY = String.raw`(?:[A-Z][a-z]*(?:-[A-Za-z]+){1,4}|BREAKING CHANGE|Fixes|Closes|Cc|Link|Refs|Author|Merge): |\[[^\]]{1,99}\]: |\[\d+\] \w+://|@(?:param|returns?|throws|see|example|deprecated)\b`;

const STANDS_ALONE = new RegExp(
  String.raw`^(?:${UNJOINED}|[-=_~*+#^:\u2500-\u259f ]*$|<(?:!--|/?[a-z]+[ />]).*(?<=>)$)`,
);
const STARTS_ENTRY = new RegExp(`^(?:${ENTRY})`);
/** A heading or an option in a manual page, with its description set in below it. */
const TERM = /^(?:--?\w|[A-Z][A-Z ]+$)/;
const FIELD = /^[\w-]+: /;
const FENCE = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const HARD_BREAK = /(?: {2}|\\)$/;

const STRUCTURE = new RegExp(`${REPEATED_MARKER}|${LIST_MARKER}|${UNJOINED}|${ENTRY}|[-=]{1,80}$`, "y");

/** Whether a line that started here would no longer be read as part of its paragraph. */
export function looksLikeStructure(plain: string, at: number): boolean {
  STRUCTURE.lastIndex = at;
  return STRUCTURE.test(plain);
}

interface Reading {
  readonly line: MarkedLine;
  /** What follows the margin. */
  readonly body: string;
  readonly depth: number;
  /** Its repeated markers, which all the lines of a paragraph share. */
  readonly leader: string;
  readonly isItem: boolean;
}

function read(line: MarkedLine): Reading {
  const { size, markers } = line.margin;
  return {
    line,
    body: line.spaced.plain.slice(size),
    depth: size,
    leader: markers.map(({ text, isRepeated }) => (isRepeated ? text : "")).join(""),
    isItem: markers.some(({ isRepeated }) => !isRepeated),
  };
}

/** Code is set in by four, or by less after a colon. */
function isSetIn(line: Reading, prose: Reading): boolean {
  return line.leader === prose.leader && line.depth >= prose.depth + (prose.body.endsWith(":") ? 2 : 4);
}

function continues(next: Reading, lines: readonly Reading[]): boolean {
  const [first, last] = [lines[0] as Reading, lines.at(-1) as Reading];
  if (next.isItem || next.leader !== first.leader || last.line.ending === "\r") return false;
  if (HARD_BREAK.test(last.body) || STARTS_ENTRY.test(next.body)) return false;
  if (FIELD.test(first.body) && FIELD.test(next.body)) return false;
  // Chinese and Japanese start a paragraph with a wide space, and no blank line.
  if (next.line.spaced.plain[0] === "\u3000" && last.line.spaced.plain[0] !== "\u3000") return false;
  if (next.depth >= last.depth + 2) return !(lines.length === 1 && TERM.test(last.body));
  // A paragraph's first line may be set in by itself.
  return first.isItem || next.depth > first.depth - 4 || (lines.length === 1 && !TERM.test(next.body));
}

function joined(lines: readonly Reading[]): Paragraph {
  const [first, last] = [lines[0] as Reading, lines.at(-1) as Reading];
  if (first === last) return first.line;
  const excerpts = lines.map(({ line, body, depth }, index): Excerpt => {
    const next = lines[index + 1];
    let size = body.length;
    while (next && body[size - 1] === " ") size--;
    return { of: line.spaced, from: index === 0 ? 0 : depth, to: depth + size, gap: next ? seam(body, next.body) : "" };
  });
  const text = Styled.join(excerpts);
  return { ...last.line, text, spaced: text, margin: first.line.margin, mustHang: first.leader !== "" };
}

/** Follows fenced and indented code, whose lines are never joined. */
class Code {
  private fence: { readonly text: string; readonly leader: string } | undefined;
  /** The last line of prose, which code is set in from. */
  private prose: Reading | undefined;
  private mayStart = false;
  private indented = false;

  holds(line: Reading): boolean {
    const { body, leader } = line;
    const fence = FENCE.exec(body)?.[0];
    if (this.fence && leader.startsWith(this.fence.leader)) {
      if (fence?.startsWith(this.fence.text) && body.trimEnd() === fence) this.fence = undefined;
      return true;
    }
    // Tildes right under a line of text underline a title.
    const underlines = /^~+$/.test(body) && body.length === this.prose?.body.length && !this.mayStart;
    this.fence = fence && !underlines ? { text: fence, leader } : undefined;
    if (body === "") {
      this.mayStart = true;
      return false;
    }
    const { prose } = this;
    this.indented = prose !== undefined && (this.indented || (this.mayStart && !line.isItem)) && isSetIn(line, prose);
    if (this.indented) return true;
    this.prose = line;
    this.mayStart = body.endsWith(":");
    return false;
  }
}

export function* paragraphsOf(lines: Iterable<MarkedLine>): Generator<Paragraph> {
  const code = new Code();
  let open: Reading[] = [];
  for (const line of lines) {
    const next = read(line);
    const isProse = !code.holds(next) && !STANDS_ALONE.test(next.body);
    if (open.length > 0 && !(isProse && continues(next, open))) {
      yield joined(open);
      open = [];
    }
    if (isProse) open.push(next);
    else yield line;
  }
  if (open.length > 0) yield joined(open);
}
