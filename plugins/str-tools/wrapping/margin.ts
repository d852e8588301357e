/** What stands before a line's text: its indentation, the markers that every line repeats, and list markers. */
import { checkpoint, type Ruler } from "#text";
import type { Line } from "../layout/lines.ts";
import type { Styled } from "../layout/styled.ts";

interface Marker {
  readonly at: number;
  readonly text: string;
  readonly isRepeated: boolean;
}

export interface Margin {
  /** Where the text starts. */
  readonly size: number;
  readonly markers: readonly Marker[];
}

export interface MarkedLine extends Line {
  /** The line with its tabs as spaces, which the margin's offsets are of. */
  readonly spaced: Styled;
  readonly margin: Margin;
}

/** `#include` and `>=` are text, and so is the year that ends a sentence. */
export const REPEATED_MARKER = ">(?!=)|#{1,9}(?= |$)|/{2,9}!?";
export const LIST_MARKER: string = String.raw`(?:[-*+•]|\d{1,3}[.)])(?= |$)`;

const MARKER = new RegExp(`(${REPEATED_MARKER})|${LIST_MARKER}`, "y");
const SPACES = /\p{Zs}*/uy;

function afterSpaces(plain: string, from: number): number {
  SPACES.lastIndex = from;
  SPACES.test(plain);
  return SPACES.lastIndex;
}

function marginOf(plain: string, inBlockComment: boolean): Margin {
  const markers: Marker[] = [];
  for (let at = afterSpaces(plain, 0); ; ) {
    checkpoint(64);
    MARKER.lastIndex = at;
    const [text, repeated] = MARKER.exec(plain) ?? [];
    if (text === undefined) return { size: at, markers };
    const isStar = inBlockComment && text === "*" && markers.length === 0;
    markers.push({ at, text, isRepeated: isStar || repeated !== undefined });
    at = afterSpaces(plain, at + text.length);
  }
}

/** The stars down the side of a C comment are no list, so this follows where such comments open and close. */
export function* withMargins(lines: Iterable<Line>, ruler: Ruler): Generator<MarkedLine> {
  let inBlockComment = false;
  for (const line of lines) {
    const spaced = line.text.withoutTabs(ruler);
    const { plain } = spaced;
    yield { ...line, spaced, margin: marginOf(plain, inBlockComment) };
    inBlockComment = (inBlockComment || /^ *\/\*[*!]?(?: |$)/.test(plain)) && !plain.includes("*/");
  }
}

/** The margin for the lines that follow this one: as wide, with list markers cleared. */
export function hangingMargin({ spaced, margin }: MarkedLine, ruler: Ruler): string {
  let result = "";
  let from = 0;
  for (const { at, text, isRepeated } of margin.markers) {
    result += spaced.plain.slice(from, at);
    result += isRepeated ? spaced.styleAt(at).around(text) : " ".repeat(ruler.widest(text));
    from = at + text.length;
  }
  return result + spaced.plain.slice(from, margin.size);
}
