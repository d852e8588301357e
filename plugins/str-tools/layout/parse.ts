/** Separates the visible text from the escape sequences and overstrikes that tell a terminal how to display it. */
import { checkpoint, findEscapes, findOverstrikes } from "#text";
import { StringBuilder } from "../string-builder.ts";
import { describeEscape, EscapeList, NO_ESCAPES } from "./escapes.ts";
import { PLAIN } from "./style.ts";
import { StyledText } from "./styled-text.ts";

/** Parses a text piece by piece. Each piece inherits the style that the pieces before it left open. */
export class EscapeParser {
  /** The offset of the text that has not been read. */
  at = 0;
  private readonly text: string;
  private readonly hasBackspaces: boolean;
  private readonly matches: Iterator<RegExpExecArray, undefined>;
  private next: RegExpExecArray | undefined;
  private style = PLAIN;

  constructor(text: string) {
    this.text = text;
    this.hasBackspaces = text.includes("\b");
    this.matches = findEscapes(text)[Symbol.iterator]();
    this.next = this.matches.next().value;
  }

  /** Reads up to the next line feed outside a sequence, or else to the end of the text. */
  read(stopsAtLineFeed: boolean): StyledText {
    const { text, style: inherited } = this;
    let end = stopsAtLineFeed ? indexOrEnd(text, "\n", this.at) : text.length;
    let plain: string;
    let escapes = NO_ESCAPES;
    if (this.next && this.next.index < end) {
      const output = new StringBuilder();
      escapes = new EscapeList();
      for (; this.next && this.next.index < end; this.next = this.matches.next().value) {
        const item = describeEscape(this.next[0], this.style);
        output.add(text.slice(this.at, this.next.index));
        escapes.add(output.length, item);
        this.style = item.styleAfter;
        this.at = this.next.index + item.sequence.length;
        if (this.at > end) end = indexOrEnd(text, "\n", this.at);
        checkpoint(128);
      }
      output.add(text.slice(this.at, end));
      plain = output.toString();
    } else plain = text.slice(this.at, end);
    this.at = end + 1;
    const styled = new StyledText(plain, escapes, inherited);
    return this.hasBackspaces && plain.includes("\b") ? extractOverstrikes(styled) : styled;
  }
}

export function indexOrEnd(text: string, search: string, from: number): number {
  const at = text.indexOf(search, from);
  return at < 0 ? text.length : at;
}

export function parseStyled(text: string): StyledText {
  return new EscapeParser(text).read(false);
}

function extractOverstrikes(text: StyledText): StyledText {
  const { plain: source, escapes: sequences } = text;
  const escapes = new EscapeList();
  const plain = new StringBuilder();
  let at = 0;
  let index = 0;
  const copy = (to: number): void => {
    for (; sequences.offsetOf(index) <= to; index++)
      escapes.add(sequences.offsetOf(index) - at + plain.length, sequences.get(index));
    plain.add(source.slice(at, to));
    at = to;
  };
  for (const { start, end, letter } of findOverstrikes(source)) {
    copy(start);
    // `grep --color` puts sequences inside an overstrike. They stay there, since it is never split.
    let sequence = "";
    for (; sequences.offsetOf(index) < end; index++) {
      sequence += source.slice(at, sequences.offsetOf(index)) + sequences.get(index).sequence;
      at = sequences.offsetOf(index);
    }
    const style = text.styleBefore(index);
    escapes.add(plain.length, describeEscape(sequence + source.slice(at, end), style, letter.length));
    plain.add(letter);
    at = end;
  }
  copy(source.length);
  return new StyledText(plain.toString(), escapes, text.inherited);
}
