import { checkpoint, stripStyling } from "#text";
import { isWord, segmentWords } from "../word-segments.ts";

/** ICU needs memory for all the text that it is given, so it gets one window at a time. */
const WINDOW_LENGTH = 1 << 14;

/** A boundary depends on the text after it, so those near the end of a window are found again in the next one. */
const LOOKAHEAD = 256;

export function* splitWords(styled: string): Generator<string> {
  const text = stripStyling(styled);
  for (let start = 0, length = WINDOW_LENGTH; start < text.length; ) {
    const limit = start + length >= text.length ? length : length - LOOKAHEAD;
    const window = text.slice(start, start + length);
    const segments = segmentWords(window);
    let consumed = 0;
    // An iterator would make a second copy of ICU's state, which the garbage collector is slow to free.
    while (consumed < window.length) {
      checkpoint(128);
      const found = segments.containing(consumed) as Intl.SegmentData;
      if (consumed + found.segment.length > limit) break;
      consumed += found.segment.length;
      if (isWord(found)) yield found.segment;
      // A dictionary splits a whole phrase at once, so the next window starts after a space or punctuation if it can.
      else if (consumed > length / 2) break;
    }
    start += consumed;
    length = consumed === 0 ? 2 * length : WINDOW_LENGTH;
  }
}
