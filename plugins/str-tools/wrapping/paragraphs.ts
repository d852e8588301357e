/** Groups lines of prose into paragraphs, and joins each paragraph into one line. */
import type { WidthMeasurer } from "#text";
import { type StyledText, StyledTextBuilder } from "../layout/styled-text.ts";
import { joinSeparator, strictJoinSeparator } from "./join.ts";
import type { LineWithMargin } from "./margin.ts";
import { describeLine, type LineInfo, ProseClassifier } from "./prose.ts";
import { makesPreviousLinesVerbatim } from "./structure.ts";
import type { TextSyntax } from "./syntax.ts";

/** A paragraph of prose as one line, or a line that is not prose. */
export interface Paragraph extends LineWithMargin {
  text: StyledText;
  /** `--reflow` must copy a `verbatim` line byte for byte. */
  readonly role: "prose" | "verbatim" | "other";
  /** Whether joining removed quote or comment markers, which wrapping must then restore even without `--hang`. */
  readonly mustHang: boolean;
  /** The extra indentation of continuation lines, in columns. */
  readonly indent: number;
  /** The offsets at which two lines were joined with no space. */
  readonly joinOffsets: readonly number[];
}

const NO_OFFSETS: readonly number[] = [];

function singleLine(line: LineWithMargin, role: Paragraph["role"]): Paragraph {
  const { text, ending, newline, isLine, sourceStart, sourceEnd, margin } = line;
  return {
    text,
    ending,
    newline,
    isLine,
    sourceStart,
    sourceEnd,
    margin,
    role,
    mustHang: false,
    indent: 0,
    joinOffsets: NO_OFFSETS,
  };
}

/** A manual page's heading or option, or a docstring's parameter, whose description is indented below it. */
const TERM = /^(?:--?\w|[A-Z][A-Z ]+$|\w+ : )/;
const SETTING = /^[\w-]{1,80}(?: \([^()]{0,80}\))? ?: /;
const HARD_BREAK = /(?: {2}|\\|<br ?\/?> ?)$/i;

/** A change of indentation ends the paragraph, except on the continuation lines of a list item or an entry. */
function hasCompatibleIndent(next: LineInfo, first: LineInfo): boolean {
  const step = next.depth - first.depth;
  if (first.isItem) return step < 4;
  return first.isEntry ? step >= 0 : Math.abs(step) < 2;
}

/** Returns what replaces the line break before `next`, or undefined if that line starts a new paragraph. */
function findSeparator(next: LineInfo, { first, last }: OpenParagraph, isStrict: boolean): string | undefined {
  if (next.isItem || next.prefixKey !== first.prefixKey || last.line.ending === "\r") return undefined;
  if (HARD_BREAK.test(last.body.slice(-8)) || next.isEntry) return undefined;
  if (SETTING.test(next.body) && SETTING.test(first.body)) return undefined;
  if (first.isField && next.depth <= first.depth) return undefined;
  if (isStrict) return hasCompatibleIndent(next, first) ? strictJoinSeparator(last.body, next.body) : undefined;
  return continuesLoosely(next, first, last) ? joinSeparator(last.body, next.body) : undefined;
}

function continuesLoosely(next: LineInfo, first: LineInfo, last: LineInfo): boolean {
  // Chinese and Japanese start a paragraph with a wide space, and no blank line.
  if (next.line.text.plain[0] === "\u3000" && last.line.text.plain[0] !== "\u3000") return false;
  if (next.depth >= last.depth + 2) return !(first === last && TERM.test(last.body));
  // The first line of a paragraph may be indented more than the rest.
  return first.isItem || next.depth > first.depth - 4 || (first === last && !TERM.test(next.body));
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
  if (step !== undefined) return first.isEntry ? step : 0;
  // A deeper line below a single line is not joined to it, but shows where that line's overflow belongs.
  const isHanging = following !== undefined && !following.isItem && following.prefixKey === first.prefixKey;
  return isHanging ? Math.max(following.depth - first.depth, 0) : 0;
}

/**
 * The line below a paragraph can still turn it into a heading or a table header, so its lines are kept. They take far
 * more memory than their text, so beyond this number the earlier ones are joined regardless.
 */
const MAX_KEPT_LINES = 1000;

class OpenParagraph {
  readonly first: LineInfo;
  last: LineInfo;
  private second: LineInfo | undefined;
  /** The lines that have not been joined, and what replaces the line break before each. */
  private kept: LineInfo[];
  private separators: string[] = [""];
  private joined: StyledTextBuilder | undefined;
  private lastJoined: LineInfo;
  private readonly joinOffsets: number[] = [];
  private readonly isStrict: boolean;

  constructor(first: LineInfo, isStrict: boolean) {
    this.first = first;
    this.last = first;
    this.lastJoined = first;
    this.kept = [first];
    this.isStrict = isStrict;
  }

  add(next: LineInfo, separator: string): void {
    if (this.kept.length === MAX_KEPT_LINES) this.joinKept(false);
    this.second ??= next;
    this.last = next;
    this.kept.push(next);
    this.separators.push(separator);
  }

  /** `following` is the line of prose directly below the paragraph, if there is one. */
  join(following?: LineInfo): Paragraph {
    if (this.second) this.joinKept(true);
    return this.joinedPart(following);
  }

  /** Returns the lines as they were written, as far as they have been kept. */
  unjoined(): Paragraph[] {
    const lines = this.kept.map(({ line }) => singleLine(line, "other"));
    return this.joined ? [this.joinedPart(), ...lines] : lines;
  }

  private joinKept(isFinal: boolean): void {
    this.joined ??= new StyledTextBuilder();
    const { joined, kept } = this;
    for (let index = 0; index < kept.length; index++) {
      const info = kept[index] as LineInfo;
      const { text, margin } = info.line;
      const separator = this.separators[index] as string;
      if (separator !== "") joined.plain.add(separator);
      else if (info !== this.first) this.joinOffsets.push(joined.plain.length);
      let to = text.plain.length;
      while (!(isFinal && info === this.last) && text.plain[to - 1] === " ") to--;
      joined.add(text, info === this.first ? 0 : margin.size, to);
    }
    this.lastJoined = this.last;
    this.kept = [];
    this.separators = [];
  }

  private joinedPart(following?: LineInfo): Paragraph {
    const { first, joined } = this;
    const { text, ending, newline, isLine, sourceStart, sourceEnd } = this.lastJoined.line;
    return {
      text: joined?.build() ?? text,
      ending,
      newline,
      isLine,
      sourceStart,
      sourceEnd,
      margin: first.line.margin,
      role: "prose",
      mustHang: joined !== undefined && first.prefixKey !== "",
      indent: hangingIndent(first, this.second, following, this.isStrict),
      joinOffsets: this.joinOffsets,
    };
  }
}

/** Yields each paragraph as one line, and other lines unchanged. With `isStrict`, ambiguous lines are not prose. */
export function* joinParagraphs(
  lines: Iterable<LineWithMargin>,
  syntax: TextSyntax,
  isStrict: boolean,
  measurer: WidthMeasurer,
): Generator<Paragraph> {
  const classifier = new ProseClassifier(syntax, isStrict);
  let open: OpenParagraph | undefined;
  for (const line of lines) {
    const next = describeLine(line, syntax, measurer);
    const role = classifier.classify(next);
    const isProse = role === "starts" || role === "continues";
    if (open) {
      const mayJoin = role === "continues" && (syntax.canJoin?.(open.last.body, next.body) ?? true);
      const separator = mayJoin ? findSeparator(next, open, isStrict) : undefined;
      if (separator !== undefined) {
        open.add(next, separator);
        continue;
      }
      const isComment = syntax.kind === "comment";
      const isCode = isComment && role === "verbatim";
      // In a comment, a deeper line may be code, which the overflow must not become part of.
      const mayHang = role === "continues" && (!isComment || open.last.isEntry);
      if (!isProse && !isCode && makesPreviousLinesVerbatim(next.body)) yield* open.unjoined();
      else yield open.join(mayHang ? next : undefined);
    }
    open = isProse ? new OpenParagraph(next, isStrict) : undefined;
    if (!isProse) yield singleLine(line, role);
  }
  if (open) yield open.join();
}
