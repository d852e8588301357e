/** Separates the visible text from the escape sequences and overstrikes that tell a terminal how to display it. */
import { checkpoint, findEscapes, findOverstrikes } from "#text";
import { StringBuilder } from "../string-builder.ts";
import { TextStyle } from "./style.ts";

/** An escape sequence or an overstrike, at an offset of the plain text. */
export interface EscapeSequence {
  readonly at: number;
  readonly sequence: string;
  /** The length of plain text that the sequence replaces: that of the letter for an overstrike, and otherwise zero. */
  readonly coveredLength: number;
  /** False for a sequence such as "erase to end of line", which must be neither repeated nor dropped. */
  readonly isStyle: boolean;
  readonly styleAfter: TextStyle;
}

export interface ParsedText {
  readonly plain: string;
  readonly escapes: readonly EscapeSequence[];
}

export function parseEscapes(text: string): ParsedText {
  const escapes: EscapeSequence[] = [];
  const plain = new StringBuilder();
  let style = TextStyle.PLAIN;
  let at = 0;
  for (const { 0: sequence, index } of findEscapes(text)) {
    plain.add(text.slice(at, index));
    at = index + sequence.length;
    const styleAfter = style.styleAfter(sequence);
    style = styleAfter ?? style;
    escapes.push({
      at: plain.length,
      sequence,
      coveredLength: 0,
      isStyle: styleAfter !== undefined,
      styleAfter: style,
    });
    checkpoint(128);
  }
  const parsed = { plain: at === 0 ? text : plain.toString() + text.slice(at), escapes };
  return parsed.plain.includes("\b") ? extractOverstrikes(parsed) : parsed;
}

function extractOverstrikes({ plain: source, escapes: sequences }: ParsedText): ParsedText {
  const escapes: EscapeSequence[] = [];
  const plain = new StringBuilder();
  let styleAfter = TextStyle.PLAIN;
  let at = 0;
  let index = 0;
  const copy = (to: number): void => {
    for (let next = sequences[index]; next && next.at <= to; next = sequences[++index]) {
      escapes.push({ ...next, at: next.at - at + plain.length });
      styleAfter = next.styleAfter;
    }
    plain.add(source.slice(at, to));
    at = to;
  };
  for (const { start, end, letter } of findOverstrikes(source)) {
    copy(start);
    // `grep --color` puts sequences inside an overstrike. They stay there, since it is never split.
    let sequence = "";
    for (let next = sequences[index]; next && next.at < end; next = sequences[++index]) {
      sequence += source.slice(at, next.at) + next.sequence;
      ({ at, styleAfter } = next);
    }
    sequence += source.slice(at, end);
    escapes.push({ at: plain.length, sequence, coveredLength: letter.length, isStyle: false, styleAfter });
    plain.add(letter);
    at = end;
  }
  copy(source.length);
  return { plain: plain.toString(), escapes };
}
