/** The text model that every layout command uses: the visible text, with its escape sequences stored beside it. */
import { TAB_SIZE, tabWidth, type WidthMeasurer } from "#text";
import { checkResultSize, StringBuilder } from "../string-builder.ts";
import { EscapeList, NO_ESCAPES } from "./escapes.ts";
import { closeStyle, PLAIN, type TextStyle } from "./style.ts";

export function countTabs(text: string): number {
  let tabs = 0;
  for (let tab = text.indexOf("\t"); tab >= 0; tab = text.indexOf("\t", tab + 1)) tabs++;
  return tabs;
}

export class StyledText {
  readonly plain: string;
  readonly escapes: EscapeList;
  /** The style that earlier lines left open. */
  readonly inherited: TextStyle;

  constructor(plain: string, escapes: EscapeList = NO_ESCAPES, inherited: TextStyle = PLAIN) {
    this.plain = plain;
    this.escapes = escapes;
    this.inherited = inherited;
  }

  /** Returns the style that is active before the sequence with this index. */
  styleBefore(index: number): TextStyle {
    return index > 0 ? this.escapes.get(index - 1).styleAfter : this.inherited;
  }

  /** Gives another text the style that is active at an offset. */
  applyStyleAt(offset: number, text: string): string {
    const style = this.styleBefore(this.escapes.indexFrom(offset + 1));
    return style + text + closeStyle(style);
  }

  /**
   * Returns a range with its escape sequences. It opens the style active at its start and closes the one at its end.
   */
  render(from = 0, to: number = this.plain.length): string {
    const { plain, escapes, inherited } = this;
    if (escapes.length === 0 && inherited === PLAIN) return plain.slice(from, to);
    if (from === to && plain !== "") return "";

    const output = new StringBuilder();
    let index = escapes.indexFrom(from);
    // Styles set exactly at a cut merge into the opening sequence. At the start of the text they stay as written.
    if (from > 0 || inherited !== PLAIN) {
      let controls = "";
      for (; escapes.offsetOf(index) === from && escapes.get(index).coveredLength === 0; index++) {
        if (!escapes.get(index).isStyle) controls += escapes.get(index).sequence;
      }
      if (plain === "") return controls;
      output.add(this.styleBefore(index) + controls);
    }
    let at = from;
    for (const end = this.endIndex(to); index < end; index++) {
      const { sequence, coveredLength } = escapes.get(index);
      output.add(plain.slice(at, escapes.offsetOf(index)));
      output.add(sequence);
      at = escapes.offsetOf(index) + coveredLength;
    }
    return output.toString() + plain.slice(at, to) + closeStyle(this.styleBefore(index));
  }

  /** Returns the non-style sequences in a range, which must be kept even when the range's text is dropped. */
  controlsIn(from: number, to: number): string {
    const { escapes } = this;
    let text = "";
    if (from === to || escapes.length === 0) return text;
    for (let index = escapes.indexFrom(from), end = this.endIndex(to); index < end; index++) {
      const { isStyle, coveredLength, sequence } = escapes.get(index);
      if (!isStyle && coveredLength === 0) text += sequence;
    }
    return text;
  }

  /** Returns the index after a range's last sequence. Those at the very end of the text belong to the last range. */
  private endIndex(to: number): number {
    return to === this.plain.length ? this.escapes.length : this.escapes.indexFrom(to);
  }

  /** Replaces tabs with spaces, except where `replace` returns something else for a tab's offset. */
  expandTabs(
    measurer: WidthMeasurer,
    size: number = TAB_SIZE,
    replace?: (offset: number) => string | undefined,
  ): StyledText {
    const { plain } = this;
    const tabs = countTabs(plain);
    if (tabs === 0) return this;
    // Each tab reaches a new tab stop, and a code unit fills at most two of the columns before it.
    checkResultSize(tabs * size - 2 * (plain.length - tabs));
    const output = new StringBuilder();
    const escapes = new EscapeList();
    let at = 0;
    const copy = (to: number): string => {
      for (let index = escapes.length; this.escapes.offsetOf(index) <= to; index++)
        escapes.add(this.escapes.offsetOf(index) - at + output.length, this.escapes.get(index));
      const text = plain.slice(at, to);
      output.add(text);
      at = to + 1;
      return text;
    };
    for (let tab = plain.indexOf("\t"); tab >= 0; tab = plain.indexOf("\t", at)) {
      const text = copy(tab);
      // The copied text starts at a tab stop or the start of a line, so its width alone determines the tab's.
      const width = measurer.maxLineWidth(text.slice(Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1));
      output.add(replace?.(tab) ?? " ".repeat(tabWidth(width, size)));
    }
    copy(plain.length);
    return new StyledText(output.toString(), escapes, this.inherited);
  }
}

/** Joins ranges of consecutive lines. Escape sequences in the omitted parts are kept, so styles are preserved. */
export class StyledTextBuilder {
  readonly plain: StringBuilder = new StringBuilder();
  private readonly escapes = new EscapeList();
  private inherited: TextStyle | undefined;

  add({ plain, escapes, inherited }: StyledText, from: number, to: number): void {
    this.inherited ??= inherited;
    for (let index = 0; index < escapes.length; index++) {
      const at = escapes.offsetOf(index);
      const isOmitted = at < from || at >= to;
      if (isOmitted && escapes.get(index).coveredLength > 0) continue;
      this.escapes.add(Math.min(Math.max(at, from), to) - from + this.plain.length, escapes.get(index));
    }
    this.plain.add(plain.slice(from, to));
  }

  build(): StyledText {
    return new StyledText(this.plain.toString(), this.escapes, this.inherited);
  }
}
