/** The text model that every layout command uses: the visible text, with its escape sequences stored beside it. */
import { checkpoint, findRunEnd, splitGraphemes, TAB_SIZE, tabWidth, type WidthMeasurer } from "#text";
import { repeat, StringBuilder } from "../string-builder.ts";
import { type EscapeSequence, parseEscapes } from "./parse.ts";
import { TextStyle } from "./style.ts";

/** For each grapheme cluster, and for the end of the text: its offset in the plain text and its starting column. */
export interface ClusterGrid {
  readonly count: number;
  readonly offsets: Int32Array;
  readonly columns: Int32Array;
}

/** A range of a line, and the text to put between it and the next excerpt. */
export interface Excerpt {
  readonly source: StyledText;
  readonly from: number;
  readonly to: number;
  readonly gap: string;
}

/** Returns the first index below `count` that passes the test, or `count`. All later indexes must pass it too. */
export function binarySearch(count: number, test: (index: number) => boolean): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export class StyledText {
  readonly plain: string;
  readonly escapes: readonly EscapeSequence[];
  /** The style that earlier lines left open. */
  private readonly inherited: TextStyle;

  constructor(plain: string, escapes: readonly EscapeSequence[] = [], inherited: TextStyle = TextStyle.PLAIN) {
    this.plain = plain;
    this.escapes = escapes;
    this.inherited = inherited;
  }

  static parse(text: string): StyledText {
    const { plain, escapes } = parseEscapes(text);
    return new StyledText(plain, escapes);
  }

  /** Joins excerpts of consecutive lines. Escape sequences in the omitted parts are kept, so styles are preserved. */
  static join(excerpts: readonly Excerpt[]): StyledText {
    const plain = new StringBuilder();
    const escapes: EscapeSequence[] = [];
    for (const { source: line, from, to, gap } of excerpts) {
      for (const each of line.escapes) {
        const at = Math.min(Math.max(each.at, from), to);
        const isOmitted = each.at < from || each.at >= to;
        if (each.coveredLength === 0 || !isOmitted) escapes.push({ ...each, at: at - from + plain.length });
      }
      plain.add(line.plain.slice(from, to) + gap);
    }
    return new StyledText(plain.toString(), escapes, excerpts[0]?.source.inherited);
  }

  styleAt(offset: number): TextStyle {
    const { escapes } = this;
    return (
      escapes[binarySearch(escapes.length, (i) => (escapes[i] as EscapeSequence).at > offset) - 1]?.styleAfter ??
      this.inherited
    );
  }

  /** Line endings have zero width, so column numbers keep increasing through a text of several lines. */
  grid(measurer: WidthMeasurer): ClusterGrid {
    const { plain } = this;
    const offsets = new Int32Array(plain.length + 1);
    // Fast path: in printable ASCII, each code unit is one cluster and one column.
    if (!/[^ -~]/.test(plain)) {
      for (let at = 0; at < offsets.length; at++) offsets[at] = at;
      return { count: plain.length, offsets, columns: offsets };
    }
    const columns = new Int32Array(plain.length + 1);
    let count = 0;
    let lineStart = 0;
    for (let at = 0; at < plain.length; at = offsets[count] as number) {
      const code = plain.charCodeAt(at);
      const column = columns[count] as number;
      const end = findRunEnd(plain, at);
      if (end === at + 1) {
        offsets[++count] = end;
        columns[count] = column + (code === 0x09 ? tabWidth(column - lineStart) : measurer.codeUnitWidth(code));
        if (code === 0x0a || code === 0x0d) lineStart = column;
      } else {
        for (const cluster of splitGraphemes(plain.slice(at, end))) {
          const before = columns[count] as number;
          offsets[count + 1] = (offsets[count] as number) + cluster.length;
          columns[++count] = before + (cluster === "\t" ? tabWidth(before - lineStart) : measurer.runWidth(cluster));
          if (cluster === "\r" || cluster.endsWith("\n")) lineStart = before;
          checkpoint();
        }
      }
      if ((count & 0xfff) === 0) checkpoint(0xfff);
    }
    return { count, offsets, columns };
  }

  /**
   * Returns a range with its escape sequences. It opens the style active at its start and closes the one at its end.
   */
  render(from = 0, to: number = this.plain.length): string {
    const { plain, escapes, inherited } = this;
    if (escapes.length === 0 && inherited === TextStyle.PLAIN) return plain.slice(from, to);
    if (from === to && plain !== "") return "";

    let index = binarySearch(escapes.length, (i) => (escapes[i] as EscapeSequence).at >= from);
    let style = escapes[index - 1]?.styleAfter ?? inherited;
    let text = "";
    // Styles set exactly at a cut merge into the opening sequence. At the start of the text they stay as written.
    if (from > 0 || inherited !== TextStyle.PLAIN) {
      for (let next = escapes[index]; next?.at === from && next.coveredLength === 0; next = escapes[++index]) {
        if (!next.isStyle) text += next.sequence;
        style = next.styleAfter;
      }
      if (plain === "") return text;
      text = style.openSequence + text;
    }
    let at = from;
    for (let next = escapes[index]; next && (next.at < to || to === plain.length); next = escapes[++index]) {
      text += plain.slice(at, next.at) + next.sequence;
      at = next.at + next.coveredLength;
      style = next.styleAfter;
    }
    return text + plain.slice(at, to) + style.closeSequence;
  }

  /** Returns the non-style sequences in a range, which must be kept even when the range's text is dropped. */
  controlsIn(from: number, to: number): string {
    const { escapes, plain } = this;
    let text = "";
    if (from === to) return text;
    let index = binarySearch(escapes.length, (i) => (escapes[i] as EscapeSequence).at >= from);
    for (let next = escapes[index]; next && (next.at < to || to === plain.length); next = escapes[++index]) {
      if (!next.isStyle && next.coveredLength === 0) text += next.sequence;
    }
    return text;
  }

  /** Replaces tabs with spaces, except at the offsets for which `shouldKeep` returns true. */
  expandTabs(measurer: WidthMeasurer, size: number = TAB_SIZE, shouldKeep?: (offset: number) => boolean): StyledText {
    const { plain } = this;
    if (!plain.includes("\t")) return this;
    const output = new StringBuilder();
    const escapes: EscapeSequence[] = [];
    let at = 0;
    const copy = (to: number): string => {
      for (let next = this.escapes[escapes.length]; next && next.at <= to; next = this.escapes[escapes.length]) {
        escapes.push({ ...next, at: next.at - at + output.length });
      }
      const text = plain.slice(at, to);
      output.add(text);
      at = to + 1;
      return text;
    };
    for (let tab = plain.indexOf("\t"); tab >= 0; tab = plain.indexOf("\t", at)) {
      const text = copy(tab);
      // The copied text starts at a tab stop or the start of a line, so its width alone determines the tab's.
      const width = measurer.maxLineWidth(text.slice(Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1));
      output.add(shouldKeep?.(tab) ? "\t" : repeat(" ", tabWidth(width, size)));
    }
    copy(plain.length);
    return new StyledText(output.toString(), escapes, this.inherited);
  }
}
