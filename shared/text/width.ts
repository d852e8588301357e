/** The display width of a program's output, which may contain escape sequences and overstrikes. */

import { CHUNK_LENGTH, ChunkBuffer, type ChunkCounter, measureInChunks } from "./chunks.ts";
import { getWidthMeasurer, MaxLineWidth } from "./columns.ts";
import { stripEscapes, unfinishedEscapeStart } from "./escapes.ts";
import { lastClusterStart } from "./graphemes.ts";
import { stripOverstrikes, stripStyling, unfinishedOverstrikeStart } from "./overstrikes.ts";

/** Returns the number of terminal columns in the widest line. */
export function displayWidth(text: string, ambiguousWide = false): number {
  if (text.length > CHUNK_LENGTH) return measureInChunks(createWidthCounter(ambiguousWide), text);
  return getWidthMeasurer(ambiguousWide).maxLineWidth(stripStyling(text));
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
 * The streaming form of `displayWidth`. Text passes through the stages from last to first: escapes, overstrikes, clusters.
 */
export function createWidthCounter(ambiguousWide = false): ChunkCounter {
  const lines = new MaxLineWidth(getWidthMeasurer(ambiguousWide));
  const clusters = createStage(lastClusterStart, (text) => lines.add(text));
  const overstrikes = createStage(unfinishedOverstrikeStart, (text) => clusters.push(stripOverstrikes(text)));
  const escapes = createStage(unfinishedEscapeStart, (text) => overstrikes.push(stripEscapes(text)));
  return escapes.toMeter(() => {
    overstrikes.end();
    clusters.end();
    return lines.width;
  });
}
