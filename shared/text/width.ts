/** The display width of a program's output, which may contain escape sequences and overstrikes. */

import { CHUNK_LENGTH, ChunkBuffer, type Meter, measureInPieces } from "./chunks.ts";
import { MaxLineWidth, rulerFor } from "./columns.ts";
import { stripEscapes, unfinishedEscapeStart } from "./escapes.ts";
import { lastClusterStart } from "./graphemes.ts";
import { plainOf, stripOverstrikes, unfinishedOverstrikeStart } from "./overstrikes.ts";

/** Returns the number of terminal columns in the widest line. */
export function widthOf(text: string, ambiguousWide = false): number {
  if (text.length > CHUNK_LENGTH) return measureInPieces(widthMeter(ambiguousWide), text);
  return rulerFor(ambiguousWide).widest(plainOf(text));
}

/** Creates a pipeline stage that forwards text up to `unfinishedStart`, and buffers the rest for the next chunk. */
function createStage(unfinishedStart: (text: string) => number, forward: (text: string) => void): ChunkBuffer {
  return new ChunkBuffer((text, isFinal) => {
    const end = isFinal ? text.length : unfinishedStart(text);
    forward(text.slice(0, end));
    return end;
  });
}

/**
 * The streaming form of `widthOf`. Text passes through the stages from last to first: escapes, overstrikes, clusters.
 */
export function widthMeter(ambiguousWide = false): Meter {
  const lines = new MaxLineWidth(rulerFor(ambiguousWide));
  const clusters = createStage(lastClusterStart, (text) => lines.add(text));
  const overstrikes = createStage(unfinishedOverstrikeStart, (text) => clusters.push(stripOverstrikes(text)));
  const escapes = createStage(unfinishedEscapeStart, (text) => overstrikes.push(stripEscapes(text)));
  return escapes.toMeter(() => {
    overstrikes.end();
    clusters.end();
    return lines.width;
  });
}
