/** Grapheme cluster boundaries, and a substring search that never matches part of a cluster. */
import { checkpoint, findRunEnd, splitGraphemes } from "#text";

/** Returns an array with 1 at each offset that lies between two clusters or at either end of the text. */
export function graphemeBoundaries(text: string): Uint8Array {
  const isBoundary = new Uint8Array(text.length + 1);
  isBoundary[0] = 1;
  for (let at = 0; at < text.length; ) {
    const end = findRunEnd(text, at);
    checkpoint(end - at);
    if (end === at + 1) isBoundary[++at] = 1;
    else {
      for (const { length } of splitGraphemes(text.slice(at, end))) {
        at += length;
        isBoundary[at] = 1;
      }
    }
  }
  return isBoundary;
}

/** Yields the offset of each non-overlapping match that starts and ends on a cluster boundary. */
export function* findMatches(text: string, needle: string): Generator<number, undefined> {
  let isBoundary: Uint8Array | undefined;
  for (let at = text.indexOf(needle); at >= 0; ) {
    isBoundary ??= graphemeBoundaries(text);
    const isWhole = isBoundary[at] === 1 && isBoundary[at + needle.length] === 1;
    if (isWhole) yield at;
    checkpoint(needle.length);
    const next = isWhole ? at + needle.length : isBoundary.indexOf(1, at + 1);
    at = text.indexOf(needle, next);
  }
}
