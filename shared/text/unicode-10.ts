/** Grapheme clusters by the rules of Unicode 10, for predicting how a system that still uses them will count. */
import { checkpoint } from "../guard/checkpoint.ts";
import { ChunkBuffer, type ChunkCounter, isLowSurrogate } from "./chunks.ts";

/** The type declarations of `grapheme-splitter` omit this method. */
interface Splitter {
  nextBreak(text: string, index: number): number;
}

let splitter: Splitter | undefined;

/**
 * The library takes quadratic time in a cluster's length, so it gets only a long cluster's start and a sliding window.
 */
const WINDOW_STEP = 32;

function clusterEnd(text: string, start: number): number {
  splitter ??= new (require("grapheme-splitter") as new () => Splitter)();
  const alignToCodePoint = (at: number): number =>
    isLowSurrogate(text.charCodeAt(at)) ? at + 1 : Math.min(at, text.length);
  let head = "";
  for (let from = start; ; ) {
    checkpoint(1024);
    const to = alignToCodePoint(from + 2 * WINDOW_STEP);
    const end = from + splitter.nextBreak(head + text.slice(from, to), 0) - head.length;
    if (end < to || to === text.length) return end;
    head ||= text.slice(start, alignToCodePoint(start + WINDOW_STEP));
    from = alignToCodePoint(from + WINDOW_STEP);
  }
}

export function* splitUnicode10Graphemes(text: string): Generator<string> {
  for (let start = 0; start < text.length; ) {
    const end = clusterEnd(text, start);
    yield text.slice(start, end);
    start = end;
  }
}

export function createUnicode10Counter(): ChunkCounter {
  let count = 0;
  const buffer = new ChunkBuffer((text, isFinal) => {
    let consumed = 0;
    for (const cluster of splitUnicode10Graphemes(text)) {
      if (!isFinal && consumed + cluster.length === text.length) break;
      consumed += cluster.length;
      count++;
    }
    return consumed;
  });
  return buffer.toMeter(() => count);
}
