/** The width of a text as a program printed it, escapes and overstrikes included. */

import { Holdback, type Meter, measureInPieces, PIECE } from "./chunks.ts";
import { rulerFor, WidestLine } from "./columns.ts";
import { stripEscapes, unfinishedEscapeStart } from "./escapes.ts";
import { lastClusterStart } from "./graphemes.ts";
import { plainOf, stripOverstrikes, unfinishedOverstrikeStart } from "./overstrikes.ts";

/** The cells of the widest line. */
export function widthOf(text: string, ambiguousWide = false): number {
  if (text.length > PIECE) return measureInPieces(widthMeter(ambiguousWide), text);
  return rulerFor(ambiguousWide).widest(plainOf(text));
}

function stage(unfinishedStart: (text: string) => number, pass: (text: string) => void): Holdback {
  return new Holdback((text, last) => {
    const end = last ? text.length : unfinishedStart(text);
    pass(text.slice(0, end));
    return end;
  });
}

export function widthMeter(ambiguousWide = false): Meter {
  const lines = new WidestLine(rulerFor(ambiguousWide));
  const clusters = stage(lastClusterStart, (text) => lines.add(text));
  const overstrikes = stage(unfinishedOverstrikeStart, (text) => clusters.push(stripOverstrikes(text)));
  const escapes = stage(unfinishedEscapeStart, (text) => overstrikes.push(stripEscapes(text)));
  return escapes.meter(() => {
    overstrikes.end();
    clusters.end();
    return lines.width;
  });
}
