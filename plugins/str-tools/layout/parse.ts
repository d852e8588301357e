/** Separates the visible text from the escape sequences and overstrikes that tell a terminal how to display it. */
import { checkpoint, findEscapes, findOverstrikes } from "#text";
import { Output } from "../output.ts";
import { Style } from "./style.ts";

/** An escape sequence or an overstrike, at an offset of the plain text. */
export interface Escape {
  readonly at: number;
  readonly sequence: string;
  /** The length of plain text that the sequence replaces: that of the letter for an overstrike, and otherwise zero. */
  readonly covers: number;
  /** False for a sequence such as "erase to end of line", which must be neither repeated nor dropped. */
  readonly isStyle: boolean;
  readonly after: Style;
}

export interface Parsed {
  readonly plain: string;
  readonly escapes: readonly Escape[];
}

export function parse(text: string): Parsed {
  const escapes: Escape[] = [];
  const plain = new Output();
  let style = Style.PLAIN;
  let at = 0;
  for (const { 0: sequence, index } of findEscapes(text)) {
    plain.add(text.slice(at, index));
    at = index + sequence.length;
    const after = style.after(sequence);
    style = after ?? style;
    escapes.push({ at: plain.length, sequence, covers: 0, isStyle: after !== undefined, after: style });
    checkpoint(128);
  }
  const parsed = { plain: at === 0 ? text : plain.toString() + text.slice(at), escapes };
  return parsed.plain.includes("\b") ? liftOverstrikes(parsed) : parsed;
}

function liftOverstrikes({ plain: struck, escapes: sequences }: Parsed): Parsed {
  const escapes: Escape[] = [];
  const plain = new Output();
  let after = Style.PLAIN;
  let at = 0;
  let index = 0;
  const copy = (to: number): void => {
    for (let next = sequences[index]; next && next.at <= to; next = sequences[++index]) {
      escapes.push({ ...next, at: next.at - at + plain.length });
      after = next.after;
    }
    plain.add(struck.slice(at, to));
    at = to;
  };
  for (const { start, end, letter } of findOverstrikes(struck)) {
    copy(start);
    // `grep --color` puts sequences inside an overstrike. They stay there, since it is never split.
    let sequence = "";
    for (let next = sequences[index]; next && next.at < end; next = sequences[++index]) {
      sequence += struck.slice(at, next.at) + next.sequence;
      ({ at, after } = next);
    }
    sequence += struck.slice(at, end);
    escapes.push({ at: plain.length, sequence, covers: letter.length, isStyle: false, after });
    plain.add(letter);
    at = end;
  }
  copy(struck.length);
  return { plain: plain.toString(), escapes };
}
