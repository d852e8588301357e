import {
  type ChunkCounter,
  countCodePoints,
  countGraphemes,
  countGraphemesUtf8,
  createGraphemeCounter,
  createUnicode10Counter,
  createWidthCounter,
  displayWidth,
  displayWidthUtf8,
  measureInChunks,
} from "#text";

/** A unit of length, with a way to count it for each form that the input can have. */
export interface Unit {
  count(text: string): number;
  /** A fast path that skips decoding. It returns undefined for text that must go through `count`. */
  countUtf8?(bytes: Uint8Array, start: number, end: number): number | undefined;
  /** Counts a byte stream chunk by chunk, in constant memory. */
  createMeter(): ChunkCounter | { bytes(chunk: Uint8Array): void; end(): number };
}

/** Creates a unit whose count for a text is the sum of the counts for its chunks. */
function createAdditiveUnit(count: (text: string) => number): Unit {
  const createMeter = (): ChunkCounter => {
    let total = 0;
    return {
      text: (chunk) => {
        total += count(chunk);
      },
      end: () => total,
    };
  };
  return { count, createMeter };
}

export const BYTES: Unit = {
  count: (text) => Buffer.byteLength(text),
  countUtf8: (_, start, end) => end - start,
  // The stream is not decoded, so bytes that are not valid UTF-8 count too, as in `wc -c`.
  createMeter: () => {
    let total = 0;
    return {
      bytes: (chunk) => {
        total += chunk.length;
      },
      end: () => total,
    };
  },
};

export const CODE_POINTS: Unit = createAdditiveUnit(countCodePoints);
export const UTF_16: Unit = createAdditiveUnit((text) => text.length);
export const GRAPHEMES: Unit = {
  count: countGraphemes,
  countUtf8: countGraphemesUtf8,
  createMeter: createGraphemeCounter,
};
export const UNICODE_10_GRAPHEMES: Unit = {
  count: (text) => measureInChunks(createUnicode10Counter(), text),
  createMeter: createUnicode10Counter,
};
export const TERMINAL_COLUMNS: Unit = {
  count: displayWidth,
  countUtf8: displayWidthUtf8,
  createMeter: createWidthCounter,
};
